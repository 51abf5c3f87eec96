/** Makes one mutant, and puts it to the validator's search, to a longer run, and to the prover. */
import type { System } from '../../compiler/fsmd/fsmd.js';
import { printState } from '../../compiler/fsmd/text/printer.js';
import { groupBy } from '../../compiler/support/collections.js';
import { Random } from '../../compiler/support/random.js';
import { Refuter, SHORT } from '../../compiler/validate/refutation/index.js';
import type { Mutant, Step } from './steps.js';

/**
 * `refuted`: the validator's own search found inputs. `missed`: only the longer run did. `runaway`: no difference was
 * seen, but the mutant did not finish where the original did. `alike`: execution could not tell the two apart.
 */
export type Behaviour = 'refuted' | 'missed' | 'runaway' | 'alike';

export interface Result {
  readonly stage: string;
  readonly fault: string;
  readonly behaviour: Behaviour;
  readonly proved: boolean;
  /** The lines of the machine that the fault changed. */
  readonly change: readonly string[];
}

const LONGER_RUN = { work: 3 * SHORT.work };
const MOST_DRAWS = 1000;
const MOST_LINES_SHOWN = 8;

/** Every stage is as likely as any other, however many steps it has. */
export function drawMutant(steps: readonly Step[], seed: number): { step: Step; mutant: Mutant } {
  const random = new Random(seed);
  const stages = [...groupBy(steps, ({ stage }) => stage).values()];
  for (let draw = 0, stage = random.pick(stages); draw < MOST_DRAWS; draw++) {
    if (draw % 100 === 99) stage = random.pick(stages);
    const step = random.pick(stage);
    const mutant = step.mutate(random);
    if (mutant && changeBetween(step.after, mutant.system).length > 0) return { step, mutant };
  }
  throw new Error('no fault fits this program');
}

export async function judgeMutant(step: Step, mutant: Mutant, isThorough: boolean): Promise<Result> {
  const refuter = new Refuter({ before: step.before, after: mutant.system });
  let behaviour: Behaviour = 'refuted';
  if (!(await refuter.search(SHORT)))
    behaviour = (await refuter.search(LONGER_RUN)) ? 'missed' : refuter.sawRunaway ? 'runaway' : 'alike';
  const proved = (await mutant.prove(isThorough)).verdict === 'proved';
  return {
    stage: step.stage,
    fault: mutant.fault,
    behaviour,
    proved,
    change: changeBetween(step.after, mutant.system),
  };
}

export function changesBehaviour({ behaviour }: Result): boolean {
  return behaviour === 'refuted' || behaviour === 'missed';
}

export function isWronglyProved({ proved, behaviour }: Result): boolean {
  return proved && behaviour !== 'alike';
}

function changeBetween(original: System, mutant: System): string[] {
  const lines = original.machines.flatMap((machine) => {
    const other = mutant.machines.find(({ name }) => name === machine.name);
    return machine.states.flatMap((state, position) => {
      const changed = other?.states.at(position);
      if (changed === state || !changed) return [];
      const [old, fresh] = [state, changed].map((version) => printState(version).split('\n'));
      let [start, end] = [0, 0];
      while (start < old.length && old[start] === fresh[start]) start++;
      if (start === old.length) return [];
      while (end < Math.min(old.length, fresh.length) - start && old.at(-1 - end) === fresh.at(-1 - end)) end++;
      const marked = (mark: string, version: readonly string[]): string[] =>
        version
          .slice(start, version.length - end)
          .slice(0, MOST_LINES_SHOWN / 2)
          .map((line) => mark + line);
      return [`@${machine.name}, ${state.name}:`, ...marked('-', old), ...marked('+', fresh)];
    });
  });
  const objects = original.objects.filter((object, position) => mutant.objects.at(position) !== object);
  return [...objects.map(({ name }) => `the contents of @${name}`), ...lines].slice(0, MOST_LINES_SHOWN + 1);
}
