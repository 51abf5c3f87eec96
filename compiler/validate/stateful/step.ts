/** One call of both sides, as a function of their joint private state and of the inputs. */
import type { Fsmd } from '../../fsmd/fsmd.js';
import { type DataType } from '../../ir/data-type.js';
import { initialWord, type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { ones } from '../../support/bits.js';
import { lookup, range } from '../../support/collections.js';
import { readWord, zeroContents } from '../execution/memories.js';
import type { Setting } from '../execution/side.js';
import { describeSlot, ENDING, EVENTS, objectSlot, RESULT } from '../execution/slots.js';
import { both, type Both, SIDES } from '../relation/relation.js';
import { LinearForm } from '../terms/linear-form.js';
import { coneOf, type Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { Unproved } from '../unproved.js';
import { unrolled } from './unrolled.js';

export interface StateClaim {
  readonly machines: Both<Fsmd>;
  /** Each of the `state` objects belongs to one side, and is not among the lasting ones. */
  readonly setting: Setting;
  readonly state: readonly MemoryObject[];
  /** A function of the private objects that the user says is never zero between calls. */
  readonly assumption?: Fsmd;
}

/** A word of the state, or some of its bits. */
export interface Register {
  readonly symbol: Term;
  readonly isSigned: boolean;
  readonly initial: bigint;
  readonly next: Term;
}

/** Two terms that must be equal. */
interface Obligation {
  readonly what: string;
  readonly terms: readonly [Term, Term];
}

export interface Step {
  readonly terms: Terms;
  readonly registers: readonly Register[];
  /** The other symbols, which are new in every call. */
  readonly inputs: readonly Term[];
  /** Whether the old side's call is defined. Nothing is asked of any other. */
  readonly isDefined: Term;
  readonly obligations: readonly Obligation[];
  readonly assumption?: Term;
}

/** Where a register lies. */
interface Field extends Pick<Register, 'symbol'> {
  readonly object: MemoryObject;
  readonly index: number;
  readonly low: number;
}

const MOST_WORDS = 600;

/** `splits` says of some words, by name, how many of their low bits make a register of their own. */
export function stepOf(claim: StateClaim, splits: ReadonlyMap<string, number> = new Map()): Step {
  const { terms, lasting } = claim.setting;
  const { table, logic, arrays } = terms;
  if (claim.state.reduce((count, object) => count + wordCount(object), 0) > MOST_WORDS)
    throw new Unproved('the private state is too large to find a hypothesis about');

  const fields = claim.state.flatMap((object) =>
    range(wordCount(object)).flatMap((index) => {
      const name = object.name.replace(/^(.*) \((\w+)\)$/, '$2.$1') + (wordCount(object) > 1 ? `[${index}]` : '');
      const cut = splits.get(name);
      const field = (label: string, low: number, width: number): Field => ({
        object,
        index,
        low,
        symbol: table.symbol(label, { greatest: ones(width) }),
      });
      return cut
        ? [field(`${name} % ${2 ** cut}`, 0, cut), field(`${name} / ${2 ** cut}`, cut, wordWidth(object) - cut)]
        : [field(name, 0, wordWidth(object))];
    }),
  );
  const contents = new Map(
    claim.state.map((object) => {
      const words = range(wordCount(object)).map(() => new LinearForm());
      for (const field of fields)
        if (field.object === object) words[field.index].add(field.symbol, 1n << BigInt(field.low));
      const values = words.map((word) => terms.wrap(word, wordWidth(object)));
      const stored = (array: Term, word: Term, index: number): Term =>
        arrays.store(array, table.constant(BigInt(index)), word);
      return [object.name, values.length > 1 ? values.reduce(stored, zeroContents(terms, object)) : values[0]];
    }),
  );
  const setting = {
    ...claim.setting,
    contentsOnEntry: (name: string) => contents.get(name) ?? claim.setting.contentsOnEntry(name),
  };
  const calls = both((side) => unrolled(claim.machines[side], setting));

  const registers = fields.map(({ object, index, low, symbol }): Register => {
    const [end] = SIDES.flatMap((side) => calls[side].end.get(objectSlot(object.name)) ?? []);
    const word = readWord(terms, end, table.constant(BigInt(index)));
    const initial = (initialWord(object, index) >> BigInt(low)) & symbol.greatest;
    const isSigned = low + symbol.width === wordWidth(object) && holdsSigned(object.type);
    return { symbol, isSigned, initial, next: terms.low(terms.high(word, low), symbol.width) };
  });
  const never = (what: string, condition: Term): Obligation => ({ what, terms: [condition, table.zero] });
  const obligations = [
    never('a loop may be too long to unroll', logic.or(calls.before.overruns, calls.after.overruns)),
    never('the second program may write out of bounds, or read something uninitialised', calls.after.strays),
    ...[ENDING, RESULT, EVENTS, ...lasting.map(objectSlot)].map((slot): Obligation => {
      const { before, after } = both((side) => calls[side].end.get(slot) ?? setting.contentsOnEntry(slot.slice(1)));
      return { what: `${describeSlot(slot)} may differ`, terms: [before, after] };
    }),
  ];
  const isDefined = logic.not(calls.before.strays);
  const own = new Set(registers.map(({ symbol }) => symbol));
  const all = coneOf([
    isDefined,
    ...obligations.flatMap((obligation) => obligation.terms),
    ...registers.map(({ next }) => next),
  ]);
  const inputs = [...all].filter((term) => term.kind === 'symbol' && !own.has(term));
  return {
    terms,
    registers,
    inputs,
    isDefined,
    obligations,
    assumption: claim.assumption && conditionOf(claim.assumption, setting, own),
  };
}

function conditionOf(assumption: Fsmd, setting: Setting, registers: ReadonlySet<Term>): Term {
  const { terms } = setting;
  const condition = terms.compute(
    'ne',
    [lookup(unrolled(assumption, setting).end, RESULT), terms.table.zero],
    [32, 32],
    1,
  );
  if ([...coneOf([condition])].some((term) => term.kind === 'symbol' && !registers.has(term)))
    throw new Unproved('the assumption speaks of more than the private state');
  return condition;
}

function holdsSigned(type: DataType): boolean {
  return type.kind === 'array' ? holdsSigned(type.element) : type.kind !== 'integer' || type.signed;
}
