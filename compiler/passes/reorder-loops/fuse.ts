/**
 * Makes one loop of two that follow each other and make the same number of trips. They then share a pipeline, and
 * what the first writes for the second can be forwarded.
 *
 *     for (i = 0; i < 100; i++) t[i] = a[i] * 3;            for (i = 0; i < 100; i++) {
 *     for (j = 0; j < 100; j++) b[j] = t[j] + 1;      ⟹       t[i] = a[i] * 3; b[i] = t[i] + 1; }
 */
import { addScaled, affineOf } from '../../analysis/affine.js';
import { assign, type Instruction, operandsOf, resultOf } from '../../ir/instruction.js';
import { type Operand, operandKey, sameOperand, type Value } from '../../ir/operand.js';
import type { Block, Edge, SsaFunction } from '../../ir/program.js';
import { mapEdges, terminatorOperands } from '../../ir/traverse.js';
import type { NameSupply } from '../../support/names.js';
import { definedBy } from '../mend-ssa.js';
import { conflict, mayDepend, sitesIn } from './dependences.js';
import { blockOf, bodyOf, type Counter, type ForLoop, passageFrom, type Reordering } from './for-loops.js';

/** What a piece of code defines, uses and does. */
interface Code {
  readonly defined: readonly Value[];
  readonly used: readonly Operand[];
  readonly instructions: readonly Instruction[];
}

/** The code between the two loops, by where it goes. */
type Moved = Record<'before' | 'after', Instruction[]>;

export function fusionOf(fn: SsaFunction, first: ForLoop, loops: readonly ForLoop[]): Reordering | undefined {
  const { blocks: between, onward } = passageFrom(fn, first.exit);
  const second = loops.find(({ entry }) => entry === onward);
  if (!second || !makeEqualTrips(fn, first, second)) return undefined;
  const [early, late] = [first, second].map(codeOf);
  const moved: Moved = { before: [], after: [] };
  for (const instruction of between.flatMap(({ instructions }) => instructions)) {
    const waits = [early, straight(moved.after)].some((code) => needs(straight([instruction]), code));
    moved[waits ? 'after' : 'before'].push(instruction);
  }
  if (needs(late, straight(moved.after)) || needs({ ...late, instructions: [] }, early)) return undefined;
  if (mayDepend(fn, sitesIn(first.blocks, first), sitesIn(second.blocks, second), ['earlier'])) return undefined;
  return {
    first,
    blocks: [...first.blocks, ...between, ...second.blocks],
    exit: second.exit.target,
    loops: [first, second],
    build: (names) => fused(first, second, moved, names),
  };
}

function makeEqualTrips(fn: SsaFunction, first: ForLoop, second: ForLoop): boolean {
  if (first.trips !== undefined) return first.trips === second.trips;
  const [a, b] = [first.bound, second.bound];
  if (!a || !b || a.operator !== b.operator || !areTwins(a.counter, b.counter)) return false;
  const { offset, terms } = addScaled(affineOf(fn, a.limit), affineOf(fn, b.limit), -1n);
  return offset === 0n && terms.size === 0;
}

function areTwins(a: Counter, b: Counter): boolean {
  return a.step === b.step && sameOperand(a.initial, b.initial);
}

/** What its exit passes on is needed only after it. */
function codeOf({ blocks, entry, exit }: ForLoop): Code {
  const instructions = blocks.flatMap((block) => block.instructions);
  const terminators = blocks.map(({ terminator }) =>
    mapEdges(terminator, (edge) => (edge === exit ? { ...edge, args: [] } : edge)),
  );
  const used = [...entry.args, ...instructions.flatMap(operandsOf), ...terminators.flatMap(terminatorOperands)];
  return { defined: blocks.flatMap(definedBy), used, instructions };
}

function straight(instructions: readonly Instruction[]): Code {
  const defined = instructions.flatMap((instruction) => resultOf(instruction) ?? []);
  return { defined, used: instructions.flatMap(operandsOf), instructions };
}

function needs(late: Code, early: Code): boolean {
  const used = new Set(late.used.map(operandKey));
  const [firsts, seconds] = [early, late].map(({ instructions }) => instructions.filter((i) => 'object' in i));
  return (
    early.defined.some((value) => used.has(operandKey(value))) ||
    firsts.some((first) => seconds.some((second) => conflict(first, second)))
  );
}

/** The first header stays, and takes in the second. */
function fused(first: ForLoop, second: ForLoop, moved: Moved, names: NameSupply): Block[] {
  const twinOf = (parameter: Value): Counter | undefined => {
    const own = second.counters.find((counter) => counter.parameter === parameter);
    return own && first.counters.find((counter) => areTwins(counter, own));
  };
  const { parameters, instructions } = second.header;
  const own = <T>(items: readonly T[]): T[] => items.filter((_, position) => !twinOf(parameters[position]));
  const copies = parameters.flatMap((parameter) => {
    const twin = twinOf(parameter);
    return twin ? assign(parameter, twin.parameter) : [];
  });
  const { name } = first.header;
  const toHeader = (a: Edge, b: Edge): Edge => ({ target: name, args: [...a.args, ...own(b.args)] });
  const start = blockOf(names.fresh('start'), moved.before, toHeader(first.entry, second.entry));
  const end = blockOf(names.fresh('end'), moved.after, second.exit);
  const header: Block = {
    name,
    parameters: [...first.header.parameters, ...own(parameters)],
    instructions: [...first.header.instructions, ...copies, ...instructions],
    terminator: mapEdges(first.header.terminator, (edge) =>
      edge === first.exit ? { target: end.name, args: [] } : edge,
    ),
  };
  return [start, header, ...bodyOf(first, second.body), ...bodyOf(second, toHeader(first.back, second.back)), end];
}
