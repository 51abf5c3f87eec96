/**
 * Whether two indices into one object name the same word. They are the same if their difference is zero, and they
 * differ if some run of their low bits differs by a constant. Both tests are exact under wrapping and rest on no
 * range, so the validator can repeat them without an invariant.
 */
import { type Operand, sameOperand } from '../ir/operand.js';
import type { SsaFunction } from '../ir/program.js';
import { trailingZeros } from '../support/bits.js';
import { addScaled, type Affine, affineOf } from './affine.js';
import { stepOf } from './induction.js';
import type { Loop } from './loops.js';

export type Aliasing = 'same' | 'different' | 'unknown';

/** For two indices that are available at one point of the function. */
export function compareIndices(fn: SsaFunction, a: Operand, b: Operand): Aliasing {
  if (sameOperand(a, b)) return 'same';
  if (a.kind === 'constant' && b.kind === 'constant') return 'different';
  const whole = difference(fn, a, b, a.width);
  if (whole.terms.size === 0) return whole.offset === 0n ? 'same' : 'different';
  // Once the low bits depend on some value, more bits cannot tell the indices apart either.
  for (let bits = 1; bits <= a.width; bits++) {
    const low = difference(fn, a, b, bits);
    if (isNeverZero(low)) return 'different';
    if (low.terms.size > 0) break;
  }
  return 'unknown';
}

/**
 * The least number of trips, from 1 to `limit`, after which `later` may name the word that `earlier` names now;
 * `Infinity` if there is none.
 */
export function meetingDistance(fn: SsaFunction, loop: Loop, earlier: Operand, later: Operand, limit: number): number {
  const gaps: { now: Affine; step: Affine }[] = [];
  for (let bits = later.width; bits > 0; bits--) {
    const step = stepOf(fn, loop, affineOf(fn, later, bits));
    if (step) gaps.push({ now: difference(fn, later, earlier, bits), step });
  }
  for (let distance = 1; distance <= limit; distance++)
    if (!gaps.some(({ now, step }) => isNeverZero(addScaled(now, step, BigInt(distance))))) return distance;
  return Infinity;
}

function difference(fn: SsaFunction, a: Operand, b: Operand, bits: number): Affine {
  return addScaled(affineOf(fn, a, bits), affineOf(fn, b, bits), -1n);
}

/** The terms cannot cancel an offset whose lowest one lies below all of theirs. */
function isNeverZero({ offset, terms }: Affine): boolean {
  if (offset === 0n) return false;
  return [...terms.values()].every(({ coefficient }) => trailingZeros(coefficient) > trailingZeros(offset));
}
