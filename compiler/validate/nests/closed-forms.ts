/** Induction variables: a slot that every trip moves by the same step is its value on entry plus so many steps. */
import { Affine } from '../polyhedra/affine.js';
import { Valuation } from '../terms/evaluate.js';
import { LinearForm } from '../terms/linear-form.js';
import { multiply } from '../terms/products.js';
import type { Term } from '../terms/term.js';
import type { Loop, Meaning } from './places.js';
import { INTEGER_WIDTH, type Symbols } from './symbols.js';

const MOST_FIXED_TRIPS = 1n << 24n;

/** `head` is the slot's symbol in a trip, and `next` what the trip makes of it. */
export function closedForm(
  { entry, head, next }: Readonly<Record<'entry' | 'head' | 'next', Term>>,
  loop: Loop,
  meanings: ReadonlyMap<Term, Meaning>,
  symbols: Symbols,
): Term | undefined {
  const { terms } = symbols;
  if (next === head) return entry;
  if (head.indexWidth > 0 || head.width > INTEGER_WIDTH) return undefined;
  const trips = symbols.integer(Affine.of(loop.counter));

  // A slot that inner loops move, as k in `out[k++]`, has a fixed step if they make a fixed number of trips.
  const fixed = new Map<Loop, bigint>();
  const opened = (term: Term, running?: Loop): Term =>
    symbols.replace(term, (symbol) => {
      const meaning = symbol === head || symbol.id <= trips.id ? undefined : meanings.get(symbol);
      if (meaning?.kind === 'stepping' && !loop.stepping.includes(symbol)) return opened(meaning.value, running);
      if (meaning?.kind !== 'counter' || running) return undefined;
      const last = guessLastTrip(opened(meaning.loop.again, meaning.loop), symbol, symbols);
      if (last === undefined) return undefined;
      fixed.set(meaning.loop, last);
      return terms.table.constant(last);
    });
  const step = terms.wrap(LinearForm.of(opened(next)).add(head, -1n), head.width);
  if (symbols.in(step).some(({ id }) => id >= trips.id)) return undefined;
  for (const [inner, last] of fixed) inner.fixedLastTrip = last;
  const moved = multiply(terms, step, terms.low(trips, head.width), head.width);
  return terms.wrap(LinearForm.of(entry).add(moved), head.width);
}

/** By bisection, where the test depends on the counter alone. */
function guessLastTrip(again: Term, counter: Term, symbols: Symbols): bigint | undefined {
  if (symbols.in(again).some((symbol) => symbol !== counter)) return undefined;
  const goesOn = (trip: bigint): boolean => new Valuation(() => trip).of(again) === 1n;
  let [low, high] = [-1n, 0n];
  for (; goesOn(high); [low, high] = [high, 2n * high + 1n]) if (high > MOST_FIXED_TRIPS) return undefined;
  while (high - low > 1n) {
    const middle = (low + high) / 2n;
    [low, high] = goesOn(middle) ? [middle, high] : [low, middle];
  }
  return high;
}
