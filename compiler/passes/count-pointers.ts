/**
 * A pointer that goes from one known address to another becomes a small counter, and comparisons of the pointer
 * with constants become comparisons of the counter. This is the first step of index-pointers.
 *
 *     jump loop(0xf0000200)                     jump loop(0)
 *   loop(%p):                                 loop(%p.count):
 *     %more = ne %p, 0xf0000390         ⇒       %p = 0xf0000200 + 4 × %p.count; %more = ne %p.count, 100
 *     … jump loop(%p + 4)                       … jump loop(%p.count + 1)
 */
import { affineOf } from '../analysis/affine.js';
import { carriedValues, constantStepOf } from '../analysis/induction.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { Formula, Invariant } from '../fsmd/hints.js';
import { Emitter } from '../ir/emitter.js';
import type { Instruction } from '../ir/instruction.js';
import { INSIDE_BASE } from '../ir/memory-object.js';
import { constant, type Operand, operandKey, POINTER_WIDTH, type Value } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { mapBlocks, mapEdges, namesFor } from '../ir/traverse.js';
import { ones, signed, trailingZeros } from '../support/bits.js';
import { groupBy } from '../support/collections.js';
import { stemOf } from '../support/names.js';

/** At the loop's header, `pointer` is `least` + (`count` << `shift`), and at most `greatest`. */
interface Walk {
  readonly loop: Loop;
  readonly pointer: Value;
  readonly count: Value;
  readonly first: bigint;
  readonly step: bigint;
  readonly least: bigint;
  readonly greatest: bigint;
  readonly shift: bigint;
}

interface CountedPointers {
  readonly fn: SsaFunction;
  /** By loop header. */
  readonly invariants: ReadonlyMap<string, readonly Invariant[]>;
  readonly counters: readonly string[];
}

export function countPointers(fn: SsaFunction): CountedPointers {
  const emitter = new Emitter(namesFor(fn));
  const walks = loopsOf(fn).loops.flatMap((loop) =>
    loop.header.parameters.flatMap((pointer) => walkOf(fn, loop, pointer, emitter) ?? []),
  );
  const byPointer = new Map(walks.map((walk) => [operandKey(walk.pointer), walk]));
  const byHeader = groupBy(walks, ({ loop }) => loop.header.name);
  const rewrite = (block: Block): Block => {
    for (const { pointer, count, least, shift } of byHeader.get(block.name) ?? []) {
      const args = [emitter.binary('shl', count, shift), constant(least, POINTER_WIDTH)];
      emitter.emit({ kind: 'compute', result: pointer, operator: 'add', args });
    }
    for (const instruction of block.instructions) emitter.emit(onCounters(instruction, fn, byPointer));
    const terminator = mapEdges(block.terminator, (edge) => {
      const args = [...edge.args];
      for (const { loop, pointer, count, first, step, least, shift } of byHeader.get(edge.target) ?? [])
        args[loop.header.parameters.indexOf(pointer)] = loop.contains(block.name)
          ? emitter.binary('add', count, step >> shift)
          : constant((first - least) >> shift, POINTER_WIDTH);
      return { ...edge, args };
    });
    const parameters = block.parameters.map((old) => byPointer.get(operandKey(old))?.count ?? old);
    return { ...block, parameters, instructions: emitter.take(), terminator };
  };
  return {
    fn: walks.length === 0 ? fn : mapBlocks(fn, rewrite),
    invariants: new Map([...byHeader].map(([header, held]) => [header, held.flatMap(invariantsOf)])),
    counters: walks.map(({ count }) => count.name),
  };
}

function walkOf(fn: SsaFunction, loop: Loop, pointer: Value, emitter: Emitter): Walk | undefined {
  const initial = carriedValues(loop).get(pointer.name)?.initial;
  if (pointer.width !== POINTER_WIDTH || initial?.kind !== 'constant' || initial.value < INSIDE_BASE) return undefined;
  const step = signed(constantStepOf(fn, loop, pointer) ?? 0n, POINTER_WIDTH);
  const trips = step === 0n ? undefined : tripCountOf(fn, loop)?.trips;
  if (trips === undefined) return undefined;
  const [first, last] = [initial.value, initial.value + step * BigInt(trips - 1)];
  const [least, greatest] = step > 0n ? [first, last] : [last, first];
  // A small negative number looks like an address too, but lies within no object.
  if (least < INSIDE_BASE || greatest > ones(POINTER_WIDTH) - ones(24)) return undefined;
  const count = emitter.fresh(POINTER_WIDTH, `${stemOf(pointer.name)}.count`);
  return { loop, pointer, count, first, step, least, greatest, shift: BigInt(trailingZeros(step)) };
}

function invariantsOf({ pointer, count, least, greatest, step, shift }: Walk): Invariant[] {
  const apply = (operator: Operator, left: Formula, right: bigint): Formula => {
    return { kind: 'apply', operator, args: [left, constant(right, POINTER_WIDTH)], width: POINTER_WIDTH };
  };
  return [
    { kind: 'bounds', variable: pointer.name, least, greatest, stride: step < 0n ? -step : step },
    { kind: 'definition', variable: count.name, formula: apply('lshr', apply('sub', pointer, least), shift) },
  ];
}

/** The bound may fall before the first count, so the counter is compared as a signed number. */
const ON_COUNTERS: Partial<Record<Operator, Operator>> = { eq: 'eq', ne: 'ne', ult: 'slt', ule: 'sle' };

function onCounters(instruction: Instruction, fn: SsaFunction, walks: ReadonlyMap<string, Walk>): Instruction {
  const operator = instruction.kind === 'compute' && ON_COUNTERS[instruction.operator];
  if (!operator) return instruction;
  const [left, right] = instruction.args;
  const [moving, end] = right.kind === 'constant' ? [left, right] : [right, left];
  if (end.kind !== 'constant' || end.width !== POINTER_WIDTH || end.value < INSIDE_BASE) return instruction;
  const { terms, offset } = affineOf(fn, moving);
  const walk = [...terms].map(([key, { coefficient }]) => coefficient === 1n && walks.get(key)).at(0);
  const ahead = signed(offset, POINTER_WIDTH);
  if (!walk || terms.size > 1 || walk.greatest + ahead > ones(POINTER_WIDTH) || walk.least + ahead < INSIDE_BASE / 2)
    return instruction;
  const distance = end.value - walk.least - ahead;
  const [floor, ceiling] = [distance >> walk.shift, -(-distance >> walk.shift)];
  if ((operator === 'eq' || operator === 'ne') && floor !== ceiling) return instruction;
  const bound = constant((operator === 'slt') === (moving === left) ? ceiling : floor, POINTER_WIDTH);
  const args: Operand[] = moving === left ? [walk.count, bound] : [bound, walk.count];
  return { ...instruction, operator, args };
}
