/** Other coordinates for the states at a pair of loop heads, in which more relations are plain equalities. */
import { lookup } from '../../support/collections.js';
import type { Environment } from '../execution/environment.js';
import { EVENTS } from '../execution/slots.js';
import { LinearForm } from '../terms/linear-form.js';
import type { Term } from '../terms/term.js';
import { both, type Both, type LoopPair, type Member, type Which } from './relation.js';

/** `join` must undo `split`. */
export interface StateView {
  readonly added: readonly Member[];
  split(side: Which, state: Environment): Environment;
  join(side: Which, state: Environment): Environment;
}

/** A pair of loops as seen through one view after another. */
export class ViewedPair {
  private readonly views: StateView[] = [];

  constructor(public pair: LoopPair) {}

  add(view: StateView): void {
    const { entries, members } = this.pair;
    this.views.push(view);
    this.pair = {
      ...this.pair,
      entries: both((side) => view.split(side, entries[side])),
      members: [...members, ...view.added],
    };
  }

  split(states: Both<Environment>): Both<Environment> {
    return both((side) => this.views.reduce((state, view) => view.split(side, state), states[side]));
  }

  join(states: Both<Environment>): Both<Environment> {
    return both((side) => this.views.reduceRight((state, view) => view.join(side, state), states[side]));
  }
}

/** A slot that equals none of the other side's on entry is measured from its entry value: it may still grow alike. */
export function growthView({ sides, entries, members }: LoopPair): StateView {
  const { terms } = sides.before.setting;
  const entryOf = ({ side, slot }: Member): Term => lookup(entries[side], slot);
  const isAlone = (member: Member): boolean =>
    !members.some((other) => other.side !== member.side && entryOf(other) === entryOf(member));
  const measured = members.filter(
    (member) => member.slot !== EVENTS && entryOf(member).indexWidth === 0 && isAlone(member),
  );
  const shifted =
    (sign: bigint) =>
    (side: Which, original: Environment): Environment => {
      const state = original.copy();
      for (const member of measured.filter((candidate) => candidate.side === side))
        state.set(
          member.slot,
          terms.wrap(LinearForm.of(lookup(original, member.slot)).add(entryOf(member), sign), member.width),
        );
      return state;
    };
  return { added: [], split: shifted(-1n), join: shifted(1n) };
}
