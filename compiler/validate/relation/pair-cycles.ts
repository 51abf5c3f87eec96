/** Chooses where each side is cut. The new side's loops lead; an old cycle with no partner is unrolled. */
import type { Hints } from '../../fsmd/hints.js';
import { type Cycle, cyclesIn, type Nest, nestOf, type Tie, type Treatment } from '../execution/cycles.js';
import { type Region, unfold } from '../execution/regions.js';
import type { Side } from '../execution/side.js';
import { both, type Both } from './relation.js';

/** Enough for a loop whose way back has been found never to be taken. */
const UNHINTED_TRIPS = 2;

export function partnerOf(head: string, hints: Hints): string {
  return hints.cutPoints?.get(head) ?? head;
}

export function regionsOf(sides: Both<Side>, hints: Hints): Both<Region> {
  const plain = nestsOf(sides, hints, []);
  const nests = plain.escapes.length > 0 ? nestsOf(sides, hints, plain.escapes) : plain;
  return both((side) => unfold(sides[side].variables.states, nests[side], sides[side].machine.states[0].name));
}

/**
 * An inner loop escapes from the loop around it when the way on from it to the outer head is found never to be taken.
 * Tied to that head, it is executed as a part of the outer loop, as it is on the old side.
 */
function nestsOf({ before, after }: Both<Side>, hints: Hints, ties: readonly Tie[]): Both<Nest> & { escapes: Tie[] } {
  const [oldEntry, newEntry] = [before, after].map(({ machine }) => machine.states[0].name);
  const treatNew = (members: ReadonlySet<string>): Treatment => {
    const [first] = members;
    const trips = hints.unrolledAfter?.get(first);
    if (trips !== undefined) return { head: first, cut: false, trips };
    const isPaired = (member: string): boolean => before.variables.states.has(partnerOf(member, hints));
    const head = hints.heads?.find((hinted) => members.has(hinted)) ?? [...members].find(isPaired) ?? first;
    return { head, cut: true, trips: 1 };
  };
  const newNest = nestOf(after.variables, newEntry, treatNew, ties);

  const partner = (cycle: Cycle): string => partnerOf(cycle.head, hints);
  const cuts = cyclesIn(newNest)
    .filter(({ cut }) => cut)
    .map((cycle) => ({
      head: partner(cycle),
      covers: new Set([cycle, ...cyclesIn(cycle)].filter(({ cut }) => cut).map(partner)),
    }));
  const escapes: Tie[] = [];
  const oldNest = nestOf(before.variables, oldEntry, (members): Treatment => {
    const [first] = members;
    const inside = cuts.filter(({ head }) => members.has(head));
    const outermost = inside.find(({ covers }) => inside.every(({ head }) => covers.has(head)));
    if (outermost && (outermost.head === first || !hints.unrolled?.has(first)))
      return { head: outermost.head, cut: true, trips: hints.unrolled?.get(outermost.head) ?? 1 };
    const namesake =
      hints.cutPoints || hints.unrolled?.has(first) ? undefined : inside.find(({ head }) => head === first);
    for (const { head } of inside)
      if (namesake?.covers.has(head) === false) escapes.push({ source: head, target: first });
    return { head: first, cut: false, trips: hints.unrolled?.get(first) ?? UNHINTED_TRIPS };
  });
  return { before: oldNest, after: newNest, escapes };
}
