/** Chooses where each side is cut. The new side's loops lead; an old cycle with no partner is unrolled. */
import type { Hints } from '../../fsmd/hints.js';
import { type Cycle, cyclesIn, nestOf, type Treatment } from '../execution/cycles.js';
import { type Region, unfold } from '../execution/regions.js';
import type { Side } from '../execution/side.js';
import type { Both } from './relation.js';

/** Enough for a loop whose way back has been found never to be taken. */
const UNHINTED_TRIPS = 2;

export function partnerOf(head: string, hints: Hints): string {
  return hints.cutPoints?.get(head) ?? head;
}

export function regionsOf({ before, after }: Both<Side>, hints: Hints): Both<Region> {
  const [oldEntry, newEntry] = [before, after].map(({ machine }) => machine.states[0].name);
  const newNest = nestOf(after.variables, newEntry, (members) => {
    const [first] = members;
    const trips = hints.unrolledAfter?.get(first);
    if (trips !== undefined) return { head: first, cut: false, trips };
    const isPaired = (member: string): boolean => before.variables.states.has(partnerOf(member, hints));
    const head = hints.heads?.find((hinted) => members.has(hinted)) ?? [...members].find(isPaired) ?? first;
    return { head, cut: true, trips: 1 };
  });

  const partner = (cycle: Cycle): string => partnerOf(cycle.head, hints);
  const cuts = cyclesIn(newNest)
    .filter(({ cut }) => cut)
    .map((cycle) => ({
      head: partner(cycle),
      covers: new Set([cycle, ...cyclesIn(cycle)].filter(({ cut }) => cut).map(partner)),
    }));
  const oldNest = nestOf(before.variables, oldEntry, (members): Treatment => {
    const [first] = members;
    const inside = cuts.filter(({ head }) => members.has(head));
    const outermost = inside.find(({ covers }) => inside.every(({ head }) => covers.has(head)));
    if (outermost && (outermost.head === first || !hints.unrolled?.has(first)))
      return { head: outermost.head, cut: true, trips: hints.unrolled?.get(outermost.head) ?? 1 };
    return { head: first, cut: false, trips: hints.unrolled?.get(first) ?? UNHINTED_TRIPS };
  });
  return {
    before: unfold(before.variables.states, oldNest, oldEntry),
    after: unfold(after.variables.states, newNest, newEntry),
  };
}
