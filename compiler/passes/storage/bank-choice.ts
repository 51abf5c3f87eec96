/**
 * Which banks an index can reach. The index is a linear sum of values that each move in known steps between known
 * bounds. A term whose steps are whole turns through the banks changes no bank; the others spread it over an interval.
 */
import { affineOf } from '../../analysis/affine.js';
import { carriedValues, constantStepOf } from '../../analysis/induction.js';
import { asUnsigned, type Interval, isEverything } from '../../analysis/interval.js';
import { loopsOf } from '../../analysis/loops.js';
import { Ranges } from '../../analysis/ranges.js';
import type { Cut } from '../../fsmd/layout.js';
import type { Operand } from '../../ir/operand.js';
import type { Program, SsaFunction } from '../../ir/program.js';
import { isPowerOfTwo, signed, trailingZeros } from '../../support/bits.js';
import { range } from '../../support/collections.js';

/** `coefficient` × (`atom` − `least`) / `step`, where the quotient runs from 0 to `span`. */
interface Stepping {
  readonly atom: Operand;
  readonly least: bigint;
  readonly step: bigint;
  readonly span: bigint;
  readonly coefficient: bigint;
}

export interface Sum {
  readonly offset: bigint;
  readonly terms: readonly Stepping[];
}

export interface BankChoice {
  /** In rising order. */
  readonly banks: readonly number[];
  /** The index within the bank, where there is just one and it can be had without dividing the whole index. */
  readonly rest?: Sum;
}

/** Ranges that also know the steps of counters, whatever their size, and even where a counter has no bounds. */
export class CounterRanges extends Ranges {
  private readonly counters = new Map<string, { readonly start: bigint; readonly step: bigint }>();

  constructor(fn: SsaFunction, program: Program) {
    super(fn, program);
    for (const loop of loopsOf(fn).loops)
      for (const counter of loop.header.parameters) {
        const { name, width } = counter;
        const start = carriedValues(loop).get(name)?.initial;
        const change = signed(constantStepOf(fn, loop, counter) ?? 0n, width);
        if (start?.kind !== 'constant' || change === 0n) continue;
        const [bounds, size] = [this.of(counter), change < 0n ? -change : change];
        // A counter that wraps keeps only the powers of two in its step.
        const step = isEverything(bounds, width) ? 1n << BigInt(trailingZeros(size)) : size;
        this.counters.set(name, { start: bounds.least < 0n ? signed(start.value, width) : start.value, step });
      }
  }

  override at(operand: Operand, block: number): Interval {
    const { least, greatest } = super.at(operand, block);
    const counter = operand.kind === 'value' ? this.counters.get(operand.name) : undefined;
    if (!counter) return { least, greatest };
    const { start, step } = counter;
    return { least: least + modulo(start - least, step), greatest: greatest - modulo(greatest - start, step) };
  }

  override strideOf(operand: Operand): bigint {
    return (operand.kind === 'value' ? this.counters.get(operand.name)?.step : undefined) ?? super.strideOf(operand);
  }
}

/** Each cut must fit a whole number of times into the stride of the one before it. */
export function chooseBanks(
  fn: SsaFunction,
  ranges: Ranges,
  block: number,
  index: Operand,
  cuts: readonly Cut[],
): BankChoice {
  const window = 1n << BigInt(index.width);
  const whole = sumOf(fn, ranges, block, index);
  const { least, greatest } = extentOf(whole.terms, whole.offset);
  const start = modulo(least, window);
  const isExact = start + greatest - least < window;
  const exact = { ...whole, offset: whole.offset + start - least };
  const bounds = asUnsigned(ranges.at(index, block), index.width);

  let banks = [0];
  let rest: Sum | undefined = isExact ? exact : undefined;
  for (const cut of cuts) {
    const turn = BigInt(cut.stride * cut.factor);
    const spread = isExact || isPowerOfTwo(turn) ? spreadOf(exact, turn) : bounds;
    const possible = new Set(digitsIn(bounds, cut));
    const digits = digitsIn(spread, cut).filter((digit) => possible.has(digit));
    banks = banks.flatMap((bank) => digits.map((digit) => bank * cut.factor + digit));
    rest &&= withoutDigit(rest, cut);
  }
  // Only code that never runs has no bank.
  return { banks: banks.length > 0 ? banks.sort((a, b) => a - b) : [0], rest };
}

/** Equal to the index, modulo its window. */
function sumOf(fn: SsaFunction, ranges: Ranges, block: number, index: Operand): Sum {
  const form = affineOf(fn, index);
  let { offset } = form;
  const terms = [...form.terms.values()].map(({ atom, coefficient }): Stepping => {
    const seen = ranges.at(atom, block);
    const { least, greatest } = atom.width < index.width ? asUnsigned(seen, atom.width) : seen;
    const step = least === seen.least ? ranges.strideOf(atom) : 1n;
    const factor = signed(-coefficient, index.width) * -1n;
    offset += factor * least;
    return { atom, least, step, span: (greatest - least) / step, coefficient: factor * step };
  });
  return { offset, terms };
}

function extentOf(terms: readonly Stepping[], offset: bigint): Interval {
  const reaches = terms.map(({ coefficient, span }) => coefficient * span);
  return {
    least: reaches.reduce((sum, reach) => (reach < 0n ? sum + reach : sum), offset),
    greatest: reaches.reduce((sum, reach) => (reach > 0n ? sum + reach : sum), offset),
  };
}

/** The values of the sum, but for whole turns. */
function spreadOf({ terms, offset }: Sum, turn: bigint): Interval {
  return extentOf(
    terms.filter(({ coefficient }) => coefficient % turn !== 0n),
    offset,
  );
}

function digitsIn({ least, greatest }: Interval, { stride, factor }: Cut): number[] {
  const start = modulo(least, BigInt(stride * factor));
  const [first, last] = [start, start + greatest - least].map((end) => Number(end / BigInt(stride)));
  return range(Math.min(last - first + 1, factor)).map((step) => (first + step) % factor);
}

/** Nothing where the digit varies. */
function withoutDigit(sum: Sum, cut: Cut): Sum | undefined {
  const [stride, factor] = [BigInt(cut.stride), BigInt(cut.factor)];
  const turn = stride * factor;
  const { least, greatest } = spreadOf(sum, turn);
  const low = modulo(least, stride);
  if (low + greatest - least >= stride) return undefined;
  return {
    offset: (least - modulo(least, turn)) / factor + low + sum.offset - least,
    terms: sum.terms.map((term) =>
      term.coefficient % turn === 0n ? { ...term, coefficient: term.coefficient / factor } : term,
    ),
  };
}

function modulo(value: bigint, modulus: bigint): bigint {
  return ((value % modulus) + modulus) % modulus;
}
