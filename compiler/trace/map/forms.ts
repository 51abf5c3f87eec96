/** The ways in which hardware may hold a variable, each of which is compared with the signals. */
import type { TracedVariable } from './c-values.js';
import type { Timed } from './series.js';

/** `width` of the variable's bits, from `low` up. */
export interface Form extends Timed {
  readonly variable: TracedVariable;
  readonly low: number;
  readonly width: number;
}

/** Fewer values show no pattern. */
const FEWEST_VALUES = 4;
const LARGEST_STEP = 64;

/** Of a wide variable, only the half that changes more is taken. */
export function formsOf(variable: TracedVariable): Form[] {
  const half = variable.halves[1].length > variable.halves[0].length ? 1 : 0;
  const { values, times } = variable.halves[half].timed;
  const form = { variable, values, times, low: 32 * half, width: Math.min(32, variable.width - 32 * half) };
  return values.length < FEWEST_VALUES ? [form] : [form, ...withoutBound(form), ...withoutZeros(form)];
}

/** A counter may be held without the value that ends its loop. */
function withoutBound(form: Form): Form[] {
  const { values, times } = form;
  const [before, last] = values.subarray(-2);
  const isCounter =
    Math.abs(last - before) <= LARGEST_STEP && values.every((value) => (last > before ? value <= last : value >= last));
  if (!isCounter) return [];
  return [
    { ...form, values: values.filter((value) => value !== last), times: times.filter((_, at) => values[at] !== last) },
  ];
}

/** A multiple of 2^k, such as a program counter, may be held without its zeros. */
function withoutZeros(form: Form): Form[] {
  const used = form.values.reduce((all, value) => all | value, 0);
  const zeros = 31 - Math.clz32(used & -used);
  if (zeros <= 0) return [];
  const values = form.values.map((value) => value >>> zeros);
  return [{ ...form, values, low: form.low + zeros, width: form.width - zeros }];
}
