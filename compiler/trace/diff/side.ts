/** One of the two files, as the comparison sees it; and the side that a trace makes. */
import { suggestName } from '../../frontend/suggest.js';
import { Json } from '../../support/json.js';
import type { AccessStream, OutsideBuffer, Variable } from '../format.js';
import type { TraceReader } from '../reader.js';
import { answersTo, someOf } from '../variables.js';
import type { Port } from './mapping.js';

export interface Side extends AccessStream {
  readonly kind: 'trace' | 'waves';
  /** What it offers without a mapping. */
  readonly names: readonly string[];
  readonly buffers: ReadonlyMap<number, OutsideBuffer>;
  tapNamed(name: string): Tap;
  tap(selector: Json | Port): Tap;
}

/** Some of a side's accesses, seen as those of a variable. */
export interface Tap {
  /** The number that the side's accesses bear. */
  readonly source: number;
  readonly variable: Variable;
  /** Takes this word alone, as a variable of its own. */
  readonly element?: number;
  /** Takes the variable's width of bits, from this one up. */
  readonly low?: number;
  /** The kinds of access that the side can show. Of a signal, only `changes` show. */
  readonly shows: readonly ('reads' | 'writes' | 'changes')[];
}

export function traceSide(reader: TraceReader, file: string): Side {
  const names = reader.variables.map(({ name }) => name);
  const numbers = new Map(names.map((name, number) => [name, number]));
  const tapAt = (source: number): Tap => ({ source, variable: reader.variables[source], shows: ['reads', 'writes'] });
  return {
    kind: 'trace',
    names,
    buffers: reader.buffers,
    next: () => reader.next(),
    tapNamed: (name) => tapAt(numbers.get(name) ?? -1),
    tap: (selector) => {
      if (!(selector instanceof Json)) throw selector.clock.error(`'${file}' is a trace, and has no signals to sample`);
      const [, name, subscripts, high, low] = /^(.*?)((?:\[\d+\])*)(?:\[(\d+):(\d+)\])?$/s.exec(selector.text) ?? [];
      const exact = [selector.text, name + subscripts, name].find((candidate) => numbers.has(candidate));
      const found = exact === undefined ? names.filter((candidate) => answersTo(candidate, name)) : [exact];
      if (found.length > 1) throw selector.error(`'${name}' could be any of ${someOf(found)}`);
      if (found.length === 0)
        throw selector.error(
          `'${file}' has no variable '${name}'`,
          suggestName(name, names) ?? `it has: ${someOf(names)}`,
        );
      const whole = tapAt(names.indexOf(found[0]));
      if (exact === selector.text) return whole;
      const indices = exact === name + subscripts ? [] : (subscripts.match(/\d+/g) ?? []).map(Number);
      return partOf(whole, indices, high === undefined ? undefined : [Number(high), Number(low)], selector);
    },
  };
}

/** An element, a range of bits, or both. A subscript beyond those of the array is the number of a bit. */
function partOf(whole: Tap, indices: readonly number[], bits: readonly number[] | undefined, selector: Json): Tap {
  const { shape = [], name, width } = whole.variable;
  const lengths = typeof shape === 'string' ? [2 ** 32] : shape;
  const bit = indices.at(lengths.length);
  const fits = indices.length === 0 || lengths.every((length, at) => indices[at] < length);
  if (!fits || indices.length > lengths.length + (bits ? 0 : 1)) throw selector.error(`'${name}' has no such element`);
  const [high, low] = bits ?? (bit === undefined ? [] : [bit, bit]);
  if (low > high || high >= width) throw selector.error(`'${name}' has the bits [${width - 1}:0]`);
  const isElement = indices.length > 0 && lengths.length > 0;
  return {
    ...whole,
    element: isElement ? lengths.reduce((word, length, at) => word * length + indices[at], 0) : undefined,
    low,
    variable: {
      ...whole.variable,
      name: selector.text,
      ...(isElement && { shape: undefined }),
      ...(low !== undefined && { width: high - low + 1, notation: undefined }),
    },
  };
}
