/**
 * Finds the sliding windows of a loop that are worth keeping in registers. Accesses whose indices differ by whole
 * steps form a stream: a word that one of them touches now, another touches some trips later. Bridging the gap
 * between two neighbours in a stream takes a register for each trip between them, and spares the later one its read.
 */
import { type Access, accessesIn } from '../analysis/accesses.js';
import { affineOf, termsKey } from '../analysis/affine.js';
import { isRam } from '../analysis/costs.js';
import { footprintOfCalls } from '../analysis/footprint.js';
import { constantStepOf } from '../analysis/induction.js';
import { isOnEveryTrip, type Loop } from '../analysis/loops.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { signed, unsigned } from '../support/bits.js';
import { groupBy, range } from '../support/collections.js';
import { overwritesWord } from './word-writes.js';

export interface Window {
  /** What a trip adds to the indices. */
  readonly step: bigint;
  /** The accesses to each word of the window, from the word that is about to leave it to the one that enters. */
  readonly slots: readonly (readonly Access[])[];
}

const MAX_ACCESSES = 64;

/** The windows in which neighbours are at most `reach` trips apart. */
export function windowsOf(fn: SsaFunction, program: Program, loop: Loop, reach: number): Window[] {
  if (!loop.isInnermost || !loop.blocks.every((block) => isOnEveryTrip(fn, loop, block))) return [];
  const { writes } = footprintOfCalls(program, loop.blocks);
  return [...accessesIn(loop)].flatMap(([object, accesses]) => {
    if (!isRam(fn, program, object) || writes.has(object) || accesses.length > MAX_ACCESSES) return [];
    if (accesses.some((access) => access.volatile || (access.kind === 'write' && !overwritesWord(access)))) return [];
    const groups = [...groupBy(accesses, ({ index }) => termsKey(affineOf(fn, index))).values()];
    // Accesses of different groups may meet anywhere, which matters once one of them writes.
    if (groups.length > 1 && accesses.some(({ kind }) => kind === 'write')) return [];
    return groups.flatMap((group) => windowsInGroup(fn, loop, group, reach));
  });
}

/** The indices of a group differ by constants, so each word of a window has a known set of accesses. */
function windowsInGroup(fn: SsaFunction, loop: Loop, group: readonly Access[], reach: number): Window[] {
  const { width } = group[0].index;
  const step = signed(constantStepOf(fn, loop, group[0].index) ?? 0n, width);
  if (step === 0n) return [];
  const words = groupBy(group, ({ index }) => affineOf(fn, index).offset);
  const ahead = (offset: bigint, trips: number): bigint => unsigned(offset + step * BigInt(trips), width);
  /** How many trips ahead of a word that is read first the next word with accesses lies. */
  const gapAfter = (offset: bigint): number | undefined =>
    words.get(offset)?.[0].kind === 'read' ? range(reach + 1).find((n) => n && words.has(ahead(offset, n))) : undefined;

  const bridged = new Set(
    [...words.keys()].flatMap((offset) => (gapAfter(offset) ? ahead(offset, gapAfter(offset) ?? 0) : [])),
  );
  // A chain that closes on itself around a small object has no start, and so gives no window.
  return [...words.keys()].flatMap((start) => {
    if (bridged.has(start) || !gapAfter(start)) return [];
    let length = 0;
    for (let gap = gapAfter(start); gap; gap = gapAfter(ahead(start, length))) length += gap;
    return { step, slots: range(length + 1).map((trips) => words.get(ahead(start, trips)) ?? []) };
  });
}
