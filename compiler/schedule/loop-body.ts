/**
 * A loop of one block, restated for overlapping. Its branch becomes one bit, `stay`. An iteration may start before the
 * one ahead of it has decided to stay, so a new loop-carried bit says whether all older iterations did, and every
 * effect is predicated on it.
 */
import { livenessOf } from '../analysis/liveness.js';
import type { Loop } from '../analysis/loops.js';
import { Emitter } from '../ir/emitter.js';
import { type Instruction, isEvent, operandsOf } from '../ir/instruction.js';
import { type Operand, TRUE, type Value } from '../ir/operand.js';
import type { Branch } from '../ir/program.js';
import { edgesOf, terminatorOperands } from '../ir/traverse.js';
import { byName } from '../support/collections.js';
import { conditionsOf, type Setting } from './block-plan.js';
import { type Dependence, dependencesAcross, dependencesWithin } from './dependences.js';
import { momentNeeding, type Operation } from './operation.js';

export interface LoopBody {
  /** The instructions, then a moment for each carried variable, then the moment of leaving. */
  readonly operations: readonly Operation[];
  readonly dependences: readonly Dependence[];
  readonly carried: readonly Carried[];
  /** The new loop-carried bit, where the loop has both effects and exits. */
  readonly alive?: Value;
  readonly stay: Operand;
  /** Where an iteration that does not stay goes; absent from an endless loop. */
  readonly exits?: Branch;
}

export interface Carried {
  readonly variable: Value;
  readonly next: Operand;
  /** The operation at the end of whose cycle the variable takes its next value. */
  readonly moment: number;
}

export function hasEffect(instruction: Instruction): instruction is Extract<Instruction, { predicate: Operand }> {
  return 'predicate' in instruction && (instruction.kind === 'write' || isEvent(instruction));
}

/** For a loop whose one block ends in `branch` and has no call. */
export function loopBodyOf(loop: Loop, branch: Branch, { fn, program, names, catalogue, delays }: Setting): LoopBody {
  const { header } = loop;
  const emitter = new Emitter(names);
  emitter.location = branch.location;
  const exits = exitsOf(branch, header.name);
  const alive = exits && header.instructions.some(hasEffect) ? emitter.fresh(1, 'alive') : undefined;
  for (const instruction of header.instructions) {
    const guarded = alive && hasEffect(instruction);
    emitter.emit(guarded ? { ...instruction, predicate: emitter.both(alive, instruction.predicate) } : instruction);
  }
  const { stay, args } = mergeBackEdges(branch, header.name, emitter);
  const used = byName(
    [...header.instructions.flatMap(operandsOf), ...terminatorOperands(branch)].filter(
      (operand) => operand.kind === 'value',
    ),
  );
  const pairs = header.parameters
    .map((variable, position) => ({ variable, next: args[position] }))
    .filter(({ variable: { name } }) => used.has(name) || livenessOf(fn).liveOut(header.name).has(name));
  if (alive) pairs.push({ variable: alive, next: emitter.both(alive, stay) });

  const work = catalogue.operationsOf(emitter.take());
  const carried = pairs.map((pair, position) => ({ ...pair, moment: work.length + position }));
  const decisive = [stay, ...(exits ? conditionsOf(exits) : [])];
  const operations = [
    ...work,
    ...carried.map(({ next }) => momentNeeding([next], 0)),
    momentNeeding(decisive, delays.controlSetup),
  ];
  const end = operations.length - 1;
  const moments = new Map(carried.map(({ variable, moment }) => [variable.name, moment]));
  const dependences = [
    ...dependencesWithin(work, fn, program, true),
    ...dependencesAcross(work, fn, program, loop),
    ...operations.slice(0, end).map(({ latency }, from) => ({ from, to: end, latency, distance: 0 })),
    ...operations.flatMap(({ inputs }, to) =>
      inputs.flatMap((input) => {
        const from = input.kind === 'value' ? moments.get(input.name) : undefined;
        return from === undefined ? [] : { from, to, latency: 1, distance: 1 };
      }),
    ),
  ];
  return { operations, dependences, carried, alive, stay: exits ? stay : TRUE, exits };
}

function exitsOf(branch: Branch, header: string): Branch | undefined {
  const arms = [...branch.cases, { condition: TRUE, edge: branch.otherwise }].filter(
    ({ edge }) => edge.target !== header,
  );
  const last = arms.pop();
  return last && { ...branch, cases: arms, otherwise: last.edge };
}

/** Whether the branch leads back to the header, and with which arguments if it does. */
function mergeBackEdges(branch: Branch, header: string, emitter: Emitter): { stay: Operand; args: readonly Operand[] } {
  const edges = edgesOf(branch);
  const last = edges.findLastIndex(({ target }) => target === header);
  let stay = last < branch.cases.length ? branch.cases[last].condition : TRUE;
  let { args } = edges[last];
  for (const { condition, edge } of branch.cases.slice(0, last).reverse()) {
    if (edge.target !== header) {
      stay = emitter.both(emitter.not(condition), stay);
      continue;
    }
    stay = emitter.binary('or', condition, stay);
    args = args.map((later, position) => emitter.select(condition, edge.args[position], later));
  }
  return { stay, args };
}
