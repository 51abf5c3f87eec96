/** How values change from one trip around a loop to the next. */
import { resultOf } from '../ir/instruction.js';
import { type Operand, sameOperand } from '../ir/operand.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { edgesOf } from '../ir/traverse.js';
import { trailingZeros } from '../support/bits.js';
import { memoize } from '../support/collections.js';
import { addScaled, type Affine, affineOf, constantForm } from './affine.js';
import type { Loop } from './loops.js';

/** A parameter of a loop's header. */
export interface Carried {
  /** Absent where the ways into the loop disagree. */
  readonly initial?: Operand;
  /** Absent where the back edges disagree. */
  readonly next?: Operand;
}

/** By name. */
export const carriedValues = memoize((loop: Loop): ReadonlyMap<string, Carried> => {
  const passedBy = (sources: readonly Block[], position: number): Operand | undefined => {
    const edges = sources.flatMap((block) => edgesOf(block.terminator));
    const args = edges.filter(({ target }) => target === loop.header.name).map((edge) => edge.args[position]);
    return args.every((arg) => sameOperand(arg, args[0])) ? args[0] : undefined;
  };
  return new Map(
    loop.header.parameters.map(({ name }, position) => [
      name,
      { initial: passedBy(loop.entries, position), next: passedBy(loop.latches, position) },
    ]),
  );
});

/** The names of the values that the loop defines. */
export const definedIn = memoize(
  (loop: Loop): ReadonlySet<string> =>
    new Set(
      loop.blocks
        .flatMap((block) => [...block.parameters, ...block.instructions.flatMap((i) => resultOf(i) ?? [])])
        .map(({ name }) => name),
    ),
);

export function isInvariant(loop: Loop, operand: Operand): boolean {
  return operand.kind !== 'value' || !definedIn(loop).has(operand.name);
}

/** What every trip adds to `form`, as a sum of invariants; nothing where that is not the same each time. */
export function stepOf(fn: SsaFunction, loop: Loop, form: Affine): Affine | undefined {
  let step = constantForm(0n, form.bits);
  for (const { atom, coefficient } of form.terms.values()) {
    if (atom.kind !== 'value' || isInvariant(loop, atom)) continue;
    const next = carriedValues(loop).get(atom.name)?.next;
    const bits = form.bits - trailingZeros(coefficient);
    // A counter narrower than the sum jumps back when it wraps.
    if (!next || bits > atom.width) return undefined;
    const increment = addScaled(affineOf(fn, next, bits), affineOf(fn, atom, bits), -1n);
    if (![...increment.terms.values()].every((term) => isInvariant(loop, term.atom))) return undefined;
    step = addScaled(step, increment, coefficient);
  }
  return step;
}

/** What every trip adds to the operand, where that is a constant. */
export function constantStepOf(fn: SsaFunction, loop: Loop, operand: Operand): bigint | undefined {
  const step = stepOf(fn, loop, affineOf(fn, operand));
  return step?.terms.size === 0 ? step.offset : undefined;
}
