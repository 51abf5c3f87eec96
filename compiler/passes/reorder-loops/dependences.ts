/**
 * Whether two accesses may name one word, in trips that stand in a given order. Each index is a sum of trip numbers,
 * so the question is whether one linear equation has a solution within bounds. Indices wrap, as they do in the IR.
 */
import type { Access } from '../../analysis/accesses.js';
import { addScaled, type Affine, affineOf } from '../../analysis/affine.js';
import { isInvariant } from '../../analysis/induction.js';
import { operandKey } from '../../ir/operand.js';
import type { Block, SsaFunction } from '../../ir/program.js';
import { signed, trailingZeros } from '../../support/bits.js';
import type { ForLoop } from './for-loops.js';

/** An access, and the loops of the region around it, outermost first. */
export interface Site {
  readonly access: Access;
  readonly loops: readonly ForLoop[];
}

/** For each of the outermost loops: whether the second access is in a later trip than the first, or an earlier. */
type Direction = readonly ('later' | 'earlier')[];

/** `factor` times any number from `least` to `greatest`. */
interface Addend {
  readonly factor: bigint;
  readonly least: bigint;
  readonly greatest: bigint;
}

/** A search that takes longer counts as having found a dependence. */
const MOST_TRIES = 2000;
const MOST_PAIRS = 1000;

export function sitesIn(blocks: readonly Block[], outermost: ForLoop): Site[] {
  return blocks.flatMap(({ name, instructions }) => {
    const loops = [outermost];
    for (const loop of loops) loops.push(...loop.inner.filter((inner) => inner.contains(name)));
    return instructions.flatMap((access) => ('object' in access ? { access, loops } : []));
  });
}

/** Whether one of the first accesses and one of the second, not both reads, may name the same word. */
export function mayDepend(
  fn: SsaFunction,
  firsts: readonly Site[],
  seconds: readonly Site[],
  direction: Direction,
): boolean {
  const pairs = firsts.flatMap((first) =>
    seconds.filter((second) => conflict(first.access, second.access)).map((second) => [first, second]),
  );
  return pairs.length > MOST_PAIRS || pairs.some(([first, second]) => mayMeet(fn, first, second, direction));
}

export function conflict(a: Access, b: Access): boolean {
  return a.object === b.object && (a.kind === 'write' || b.kind === 'write');
}

function mayMeet(fn: SsaFunction, first: Site, second: Site, direction: Direction): boolean {
  const [a, b] = [indexOf(fn, first), indexOf(fn, second)];
  const gap = a && b && addScaled(b.start, a.start, -1n);
  if (!a || !b || !gap || gap.terms.size > 0) return true;
  const modulus = 1n << BigInt(gap.bits);
  const lastOf = ({ trips }: ForLoop): bigint => (trips === undefined ? 1n << 64n : BigInt(trips - 1));
  const anyTrip = (factor: bigint, loop: ForLoop): Addend => ({ factor, least: 0n, greatest: lastOf(loop) });
  const addends = [
    // The second's trip is the first's plus a distance. That it is no later than the last trip is left out.
    ...direction.flatMap((way, level) => [
      anyTrip(b.strides[level] - a.strides[level], first.loops[level]),
      { ...anyTrip(way === 'later' ? b.strides[level] : -b.strides[level], first.loops[level]), least: 1n },
    ]),
    ...first.loops.map((loop, level) => anyTrip(-a.strides[level], loop)).slice(direction.length),
    ...second.loops.map((loop, level) => anyTrip(b.strides[level], loop)).slice(direction.length),
    { factor: modulus, least: -(1n << 128n), greatest: 1n << 128n },
  ];
  return addends.every(({ least, greatest }) => least <= greatest) && maySumTo(-gap.offset, addends);
}

/** The index in the first trips, as a sum of invariants, and what each trip of each loop adds. */
function indexOf(fn: SsaFunction, { access, loops }: Site): { start: Affine; strides: bigint[] } | undefined {
  let start = affineOf(fn, access.index);
  const strides = loops.map(() => 0n);
  for (const [level, { counters }] of [...loops.entries()].reverse()) {
    for (const { parameter, initial, step } of counters) {
      const times = start.terms.get(operandKey(parameter))?.coefficient;
      if (!times) continue;
      const bits = start.bits - trailingZeros(times);
      // A counter narrower than the index jumps back when it wraps.
      if (bits > parameter.width) return undefined;
      start = addScaled(addScaled(start, affineOf(fn, parameter, bits), -times), affineOf(fn, initial, bits), times);
      strides[level] = signed(strides[level] + times * step, start.bits);
    }
  }
  return [...start.terms.values()].every(({ atom }) => isInvariant(loops[0], atom)) ? { start, strides } : undefined;
}

/** Tries the values of the largest factor that leave a rest within the reach of the others. */
function maySumTo(total: bigint, given: readonly Addend[]): boolean {
  const merged = new Map<bigint, Addend>();
  for (const { factor, least, greatest } of given.filter(({ factor }) => factor !== 0n)) {
    const [size, low, high] = factor > 0n ? [factor, least, greatest] : [-factor, -greatest, -least];
    const known = merged.get(size) ?? { least: 0n, greatest: 0n };
    merged.set(size, { factor: size, least: known.least + low, greatest: known.greatest + high });
  }
  let tries = 0;
  const search = (rest: bigint, [addend, ...others]: readonly Addend[]): boolean => {
    if (!addend) return rest === 0n;
    const { factor, least, greatest } = addend;
    const [low, high] = (['least', 'greatest'] as const).map((end) =>
      others.reduce((sum, other) => sum + other.factor * other[end], 0n),
    );
    // The division may round either way, so the search starts one value early.
    const first = (rest - high) / factor - 1n;
    for (let value = first > least ? first : least; value <= greatest && factor * value + low <= rest; value++) {
      const left = rest - factor * value;
      if (left <= high && (++tries > MOST_TRIES || search(left, others))) return true;
    }
    return false;
  };
  return search(
    total,
    [...merged.values()].sort((a, b) => (a.factor > b.factor ? -1 : 1)),
  );
}
