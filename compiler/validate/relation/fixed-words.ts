/**
 * A word of an array may be treated as a variable by one side, or have its accesses moved across a loop that writes
 * other words. So the relation is sought over states in which such words have slots of their own, and are blanked in
 * their arrays. Any choice of words is sound.
 */
import { wordWidth } from '../../ir/memory-object.js';
import type { Operand } from '../../ir/operand.js';
import { lookup } from '../../support/collections.js';
import type { Cycle } from '../execution/cycles.js';
import type { Side } from '../execution/side.js';
import type { Environment } from '../execution/environment.js';
import { isVariableSlot, objectSlot, variableSlot } from '../execution/slots.js';
import type { Term } from '../terms/term.js';
import { both, type Both, type LoopPair, type Member, SIDES, type Which } from './relation.js';
import type { StateView } from './state-view.js';

const MOST_WORDS = 6;
const SEARCH_DEPTH = 4;

interface Word {
  readonly array: string;
  readonly index: Term;
}

export function fixedWordsView(pair: LoopPair, cycles: Both<Cycle>): StateView {
  const { terms, effects } = pair.sides.before.setting;
  const slotOf = ({ array, index }: Word): string =>
    `${array}[${index.kind === 'constant' ? index.constant : `#${index.id}`}]`;
  const changes = (side: Which, { array }: Word): boolean =>
    pair.members.some((member) => member.side === side && member.slot === array) &&
    lookup(pair.entries[side], array).indexWidth > 0;
  const found = SIDES.flatMap((side) => [
    ...wordsToCome(pair.sides[side], cycles[side], pair.entries[side]),
    ...wordsSoFar(pair.entries[side]),
  ]).filter((word) => SIDES.some((side) => changes(side, word)));
  const distinct = [...new Map(found.map((word) => [slotOf(word), word])).values()].slice(0, MOST_WORDS);
  const words = both((side) => distinct.filter((word) => changes(side, word)));
  const widthOf = ({ array }: Word): number => wordWidth(lookup(effects.objects, array.slice(1)));

  return {
    added: SIDES.flatMap((side) =>
      words[side].map((word): Member => ({ side, slot: slotOf(word), width: widthOf(word) })),
    ),
    split(side, original): Environment {
      const state = original.copy();
      for (const word of words[side]) {
        state.set(slotOf(word), terms.arrays.select(lookup(original, word.array), word.index));
        state.set(word.array, terms.arrays.store(lookup(state, word.array), word.index, terms.table.zero));
      }
      return state;
    },
    // This undoes `split` even where two of the words are one.
    join(side, parts): Environment {
      const state = parts.copy();
      for (const word of words[side])
        state.set(word.array, terms.arrays.store(lookup(state, word.array), word.index, lookup(state, slotOf(word))));
      return state;
    },
  };
}

/** The accesses, in the loop first, whose indices are computed from what the loop never assigns. */
function wordsToCome(side: Side, cycle: Cycle, entry: Environment): Word[] {
  const { states, assigned } = side.variables;
  const known = entry.copy();
  for (const member of cycle.members) for (const name of lookup(assigned, member)) known.variables.delete(name);
  const isKnown = (operand: Operand): boolean => operand.kind !== 'value' || known.has(variableSlot(operand.name));
  const words: Word[] = [];
  for (const action of [...new Set([...cycle.members, ...states.keys()])].flatMap(
    (name) => lookup(states, name).actions,
  )) {
    if (action.kind === 'compute' && action.args.every(isKnown))
      known.set(variableSlot(action.result.name), side.perform(action, known) as Term);
    if ((action.kind === 'read' || action.kind === 'write') && isKnown(action.index))
      words.push({ array: objectSlot(action.object), index: side.valueOf(action.index, known) });
  }
  return words;
}

/** The words that were last written before the loop, and those from which its variables were read. */
function wordsSoFar(entry: Environment): Word[] {
  const arrays = [...entry].filter(([, term]) => term.indexWidth > 0);
  const within = (term: Term, kind: Term['kind'], depth = SEARCH_DEPTH): Term[] =>
    depth === 0
      ? []
      : [...(term.kind === kind ? [term] : []), ...term.args.flatMap((arg) => within(arg, kind, depth - 1))];
  const reads = [...entry].flatMap(([slot, term]) => (isVariableSlot(slot) ? within(term, 'select') : []));
  return arrays.flatMap(([array, contents]) => {
    const versions = new Set([contents, ...within(contents, 'store').flatMap((store) => [store, store.args[0]])]);
    const accesses = [...within(contents, 'store'), ...reads].filter(({ args }) => versions.has(args[0]));
    return accesses
      .filter(({ args }) => args[0].indexWidth === contents.indexWidth)
      .map(({ args }) => ({ array, index: args[1] }));
  });
}
