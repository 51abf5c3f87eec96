/** The RAM that holds an accelerator's objects on the bus, as the data of templates/wishbone/memory.v.njk. */
import { type Accelerator, BUS_BYTES, type MappedObject } from '../../ir/cluster.js';
import { ceilLog2, readBytes } from '../../support/bits.js';
import { groupBy } from '../../support/collections.js';
import type { Goals } from '../../support/goals.js';
import { literal } from '../expressions.js';
import { GROUP, MOST_GENERATED } from '../storage.js';

/** Places count words from the start of the accelerator's range. */
export interface BusMemory {
  readonly first: number;
  readonly end: number;
  readonly indexBits: number;
  /** Whether it is made of lookup tables, which give a word in the cycle of its address. */
  readonly readsAtOnce: boolean;
  /** The words that an initialiser gives, in groups. */
  readonly contents: readonly (readonly { readonly index: number; readonly word: string }[])[];
  readonly zeros: readonly { readonly from: number; readonly to: number; readonly step: number }[];
}

/** At half a lookup table for each word, more would be better off in a block RAM. */
const MOST_WORDS_READ_AT_ONCE = 128;
/** In nanoseconds. Under a faster clock the way through the buses leaves no time for a RAM. */
const LEAST_PERIOD_TO_READ_AT_ONCE = 10;

/** `addressOf` gives the constant expression for the address of a symbol. */
export function busMemoryOf(
  { offset: base, objects }: Accelerator,
  addressOf: (symbol: string) => string,
  { target, clockPeriod }: Goals,
): BusMemory | undefined {
  const last = objects.at(-1);
  if (!last) return undefined;
  const placeOf = ({ offset }: MappedObject): number => (offset - base) / BUS_BYTES;
  const end = placeOf(last) + Math.max(1, Math.ceil(last.object.size / BUS_BYTES));
  const zeros: BusMemory['zeros'][number][] = [];
  let next = 0;
  const clearUpTo = (to: number): unknown =>
    to > next && zeros.push({ from: next, to, step: Math.max(GROUP, Math.ceil((to - next) / MOST_GENERATED)) });
  const given = objects.flatMap((mapped) => {
    const words = initialWords(mapped, addressOf).map((word, position) => ({
      index: placeOf(mapped) + position,
      word,
    }));
    if (words.length === 0) return [];
    clearUpTo(placeOf(mapped));
    next = placeOf(mapped) + words.length;
    return words;
  });
  clearUpTo(end);
  const contents = [...groupBy(given, ({ index }) => Math.floor(index / GROUP)).values()];
  const readsAtOnce = target === 'xc7' && clockPeriod >= LEAST_PERIOD_TO_READ_AT_ONCE && end <= MOST_WORDS_READ_AT_ONCE;
  return { first: placeOf(objects[0]), end, indexBits: ceilLog2(end), readsAtOnce, contents, zeros };
}

/** Up to the last that is not zero. In a packed struct an address may straddle two words. */
function initialWords({ object }: MappedObject, addressOf: (symbol: string) => string): string[] {
  const { initial, relocations } = object;
  const plain = new Uint8Array(initial);
  const parts = relocations.flatMap(({ offset, symbol }) => {
    const addend = readBytes(initial, offset, BUS_BYTES);
    const address = addend === 0n ? addressOf(symbol) : `${addressOf(symbol)} + ${literal(addend, 32)}`;
    const [word, shift] = [Math.floor(offset / BUS_BYTES), 8 * (offset % BUS_BYTES)];
    plain.fill(0, offset, offset + BUS_BYTES);
    if (shift === 0) return [{ word, text: address }];
    return [
      { word, text: `(${address}) << ${shift}` },
      { word: word + 1, text: `(${address}) >> ${32 - shift}` },
    ];
  });
  const relocated = groupBy(parts, ({ word }) => word);
  const given = Math.ceil((plain.findLastIndex((byte) => byte !== 0) + 1) / BUS_BYTES);
  const length = parts.reduce((most, { word }) => Math.max(most, word + 1), given);
  return Array.from({ length }, (_, word) => {
    const bits = readBytes(plain, word * BUS_BYTES, BUS_BYTES);
    const texts = relocated.get(word)?.map(({ text }) => text) ?? [];
    return [...texts, ...(bits !== 0n || texts.length === 0 ? [literal(bits, 32)] : [])].join(' | ');
  });
}
