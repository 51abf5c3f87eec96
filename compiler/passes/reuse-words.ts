/**
 * Keeps in registers the words that later trips of a loop read again: the window of a filter, or the element that a
 * recurrence has just written. Each reach is tried, and the one stays whose shorter interval pays best for its
 * registers and for the reads that fill them before the loop.
 *
 *     loop(%i):                                   loop(%i, %x):
 *       %x = read @a[%i]                            %y = read @a[%i + 1]
 *       %y = read @a[%i + 1]             ⟹          jump loop(%i + 1, %y)
 */
import { expectedTrips, frequencyOf, profitOf } from '../analysis/forecast.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import { loopTiming, type Setting } from '../analysis/timing.js';
import type { Formula } from '../fsmd/hints.js';
import { Emitter } from '../ir/emitter.js';
import { assign, type Instruction } from '../ir/instruction.js';
import { constant, type Operand } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { mapBlocks, namesFor } from '../ir/traverse.js';
import {
  entryEvaluator,
  extendLoops,
  type Extension,
  formulaAtHeader,
  hintsFor,
  type NewParameter,
  soleEntry,
} from './extend-loops.js';
import type { FunctionPass } from './pass.js';
import { type Window, windowsOf } from './reuse-windows.js';

/** The gaps, in trips, that are worth bridging on trial. */
const REACHES = [1, 2, 5, 8, 16];

export const reuseWords: FunctionPass = {
  scope: 'function',
  name: 'reuse-words',
  run(fn, program, goals) {
    const setting = { fn, program, goals };
    const best = new Map<Loop, { windows: Window[]; profit: number }>();
    const registersTried = new Map<Loop, number>();
    for (const reach of REACHES) {
      const trials = new Map<Loop, Window[]>();
      for (const loop of loopsOf(fn).loops) {
        const windows = windowsOf(fn, program, loop, reach);
        const registers = windows.reduce((sum, { slots }) => sum + slots.length - 1, 0);
        if (registers > (registersTried.get(loop) ?? 0)) trials.set(loop, windows);
        registersTried.set(loop, registers);
      }
      const trial = withWindows(fn, program, trials);
      for (const extension of trial.extensions) {
        const { loop } = extension;
        const profit = profitOfReuse(setting, extension, trial.fn);
        if (profit > (best.get(loop)?.profit ?? 0)) best.set(loop, { windows: trials.get(loop) ?? [], profit });
      }
    }
    const result = withWindows(fn, program, new Map([...best].map(([loop, { windows }]) => [loop, windows])));
    return { fn: result.fn, hints: hintsFor(result.extensions) };
  },
};

function profitOfReuse(setting: Setting, { loop, carried }: Extension, trial: SsaFunction): number {
  const { fn } = setting;
  const before = loopTiming(setting, loop);
  const after = loopTiming({ ...setting, fn: trial }, loopsOf(trial).innermostAt(loop.header.name) ?? loop);
  const filling = Math.ceil(carried.length / 2) + after.depth - before.depth;
  const savedEachTrip = before.interval - after.interval - filling / expectedTrips(fn, loop);
  const areaAdded = carried.reduce((sum, { parameter }) => sum + parameter.width / 2, 0);
  return profitOf(setting, { cyclesSaved: savedEachTrip * frequencyOf(fn, loop.header), areaAdded });
}

function withWindows(
  fn: SsaFunction,
  program: Program,
  windows: ReadonlyMap<Loop, readonly Window[]>,
): { fn: SsaFunction; extensions: Extension[] } {
  if (windows.size === 0) return { fn, extensions: [] };
  const emitter = new Emitter(namesFor(fn));
  const replacements = new Map<Instruction, Instruction>();
  const extensions: Extension[] = [];
  for (const [loop, ofLoop] of windows) {
    const entry = soleEntry(loop);
    if (!entry) continue;
    const onEntry = entryEvaluator(loop, entry, program, emitter);
    const carried = ofLoop.flatMap((window): NewParameter[] => {
      const [oldest] = window.slots[0];
      const base = formulaAtHeader(fn, loop, oldest.index);
      if (!base || oldest.kind !== 'read') return [];
      emitter.location = oldest.location;
      const parameters = window.slots.slice(1).map(() => emitter.fresh(oldest.result.width, oldest.object));
      const atEnd = window.slots.map((accesses, slot) => contentsAfter(accesses, parameters.at(slot), replacements));
      return parameters.map((parameter, slot) => {
        const { width } = oldest.index;
        const args = [base, constant(window.step * BigInt(slot), width)];
        const meaning: Formula = {
          kind: 'word',
          object: oldest.object,
          index: { kind: 'apply', operator: 'add', args, width },
        };
        return { parameter, initial: onEntry(meaning), next: atEnd[slot + 1] ?? parameter, meaning };
      });
    });
    if (carried.length > 0) extensions.push({ loop, setup: emitter.take(), carried });
  }
  const reused = mapBlocks(fn, (block) => ({
    ...block,
    instructions: block.instructions.map((old) => replacements.get(old) ?? old),
  }));
  return { fn: extensions.length > 0 ? extendLoops(reused, extensions, emitter.names) : fn, extensions };
}

/** Follows one word through a trip, and replaces the reads that find its contents at hand. */
function contentsAfter(
  accesses: Window['slots'][number],
  atStart: Operand | undefined,
  replacements: Map<Instruction, Instruction>,
): Operand | undefined {
  let contents = atStart;
  for (const access of accesses) {
    if (access.kind === 'write') contents = access.value;
    else if (contents) replacements.set(access, assign(access.result, contents, access.location));
    else contents = access.result;
  }
  return contents;
}
