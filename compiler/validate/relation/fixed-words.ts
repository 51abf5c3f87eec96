/**
 * A loop that always accesses the same word of an array treats it as a variable, and the other side may have made it
 * one. So the relation is sought over states in which such a word has a slot of its own, and is blanked in its array.
 */
import { wordWidth } from '../../ir/memory-object.js';
import type { Operand } from '../../ir/operand.js';
import { lookup } from '../../support/collections.js';
import type { Cycle } from '../execution/cycles.js';
import type { Side } from '../execution/side.js';
import { type Environment, objectSlot, variableSlot } from '../execution/slots.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { both, type Both, type LoopPair, type Member, SIDES } from './relation.js';

const MOST_WORDS = 6;

interface Word {
  readonly array: string;
  readonly slot: string;
  readonly index: Term;
  readonly width: number;
}

export class FixedWords {
  private readonly terms: Terms;
  private readonly words: Both<readonly Word[]>;

  /** Without `cycles` there are none, and states pass through unchanged. */
  constructor(
    private readonly pair: LoopPair,
    cycles?: Both<Cycle>,
  ) {
    this.terms = pair.sides.before.setting.terms;
    const found = cycles
      ? SIDES.flatMap((side) => fixedWordsIn(pair.sides[side], cycles[side], pair.entries[side]))
      : [];
    const distinct = [...new Map(found.map((word) => [word.slot, word])).values()].slice(0, MOST_WORDS);
    this.words = both((side) =>
      distinct.filter(({ array }) => pair.members.some((member) => member.side === side && member.slot === array)),
    );
  }

  get splitPair(): LoopPair {
    const added = SIDES.flatMap((side) => this.words[side].map(({ slot, width }): Member => ({ side, slot, width })));
    return { ...this.pair, entries: this.split(this.pair.entries), members: [...this.pair.members, ...added] };
  }

  split(states: Both<Environment>): Both<Environment> {
    const { arrays, table } = this.terms;
    return this.changed(states, (state, { array, slot, index }, original) => {
      state.set(slot, arrays.select(lookup(original, array), index));
      state.set(array, arrays.store(lookup(state, array), index, table.zero));
    });
  }

  /** Undoes `split`, even where two of the words are one. */
  join(states: Both<Environment>): Both<Environment> {
    return this.changed(states, (state, { array, slot, index }) => {
      state.set(array, this.terms.arrays.store(lookup(state, array), index, lookup(state, slot)));
    });
  }

  private changed(
    states: Both<Environment>,
    change: (state: Environment, word: Word, original: Environment) => void,
  ): Both<Environment> {
    return both((side) => {
      if (this.words[side].length === 0) return states[side];
      const state = new Map(states[side]);
      for (const word of this.words[side]) change(state, word, states[side]);
      return state;
    });
  }
}

/** Any index would be sound; those that are computed from what the loop never assigns are the useful ones. */
function fixedWordsIn(side: Side, cycle: Cycle, entry: Environment): Word[] {
  const { variables, setting } = side;
  const known: Environment = new Map(entry);
  for (const member of cycle.members)
    for (const name of lookup(variables.assigned, member)) known.delete(variableSlot(name));
  const words: Word[] = [];
  for (const action of [...cycle.members].flatMap((member) => lookup(variables.states, member).actions)) {
    const isKnown = (operands: readonly Operand[]): boolean =>
      operands.every((operand) => operand.kind !== 'value' || known.has(variableSlot(operand.name)));
    if (action.kind === 'compute' && isKnown(action.args))
      known.set(variableSlot(action.result.name), side.perform(action, known) as Term);
    if ((action.kind !== 'read' && action.kind !== 'write') || !isKnown([action.index])) continue;
    const array = objectSlot(action.object);
    const index = side.valueOf(action.index, known);
    const width = wordWidth(lookup(setting.effects.objects, action.object));
    if (entry.get(array)?.indexWidth) words.push({ array, slot: `${array}[#${index.id}]`, index, width });
  }
  return words;
}
