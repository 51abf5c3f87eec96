/**
 * Derives the constants of the math library from first principles, in long fixed-point arithmetic.
 * Usage: npx tsx scripts/generate-math-tables.ts > runtime-ip/libc/math/tables.h
 */
import { bitLength, unsigned } from '../compiler/support/bits.js';
import { range } from '../compiler/support/collections.js';

/** Every number here is an integer with this many bits after the point. */
const POINT = 1400;
const ONE = 1n << BigInt(POINT);

const times = (a: bigint, b: bigint): bigint => (a * b) >> BigInt(POINT);
const over = (a: bigint, b: bigint): bigint => (a << BigInt(POINT)) / b;
const factorial = (n: number): bigint => range(n).reduce((product, k) => product * BigInt(k + 1), 1n);
const power = (x: bigint, n: number): bigint => range(n).reduce((product) => times(product, x), ONE);

/** x ± x³/3 + x⁵/5 ± …: the arctangent with sign -1, the hyperbolic one with +1. */
function oddSeries(x: bigint, sign: bigint): bigint {
  let sum = 0n;
  for (let term = x, n = 1n, factor = 1n; term > 0n; term = times(term, times(x, x)), n += 2n, factor *= sign) {
    sum += (factor * term) / n;
  }
  return sum;
}

function exponential(x: bigint): bigint {
  let sum = 0n;
  for (let term = ONE, n = 1n; term > 0n; term = times(term, x) / n++) sum += term;
  return sum;
}

const arctangent = (x: bigint): bigint => oddSeries(x, -1n);
const logarithm = (x: bigint): bigint => 2n * oddSeries(over(x - ONE, x + ONE), 1n);
const PI = 4n * (arctangent(ONE / 2n) + arctangent(ONE / 3n));
const LN_2 = logarithm(2n * ONE);

/** Seven-bit reciprocals of 1, 1 + 1/32, … 2. */
const RECIPROCALS = range(33).map((step) => Math.round((128 * 32) / (32 + step)));

interface Precision {
  readonly bits: number;
  readonly exponentBits: number;
  /** For each series, enough terms that the first one left out is lost in the guard bits. */
  readonly terms: Readonly<Record<'exp2' | 'expm1' | 'log2' | 'sine' | 'arctangent', number>>;
}

function tablesFor({ bits, exponentBits, terms }: Precision): string {
  const down = (x: bigint, fractionBits: number): bigint => x >> BigInt(POINT - fractionBits);
  const nearest = (x: bigint, fractionBits: number): bigint => (down(x, fractionBits + 1) + 1n) >> 1n;
  const q1 = (x: bigint): bigint => nearest(x, bits - 1);
  const hex = (x: bigint): string =>
    `0x${unsigned(x, bits)
      .toString(16)
      .padStart(bits / 4, '0')}`;
  const table = (comment: string, name: string, words: readonly bigint[]): string =>
    `/* ${comment} */\nstatic const word ${name}[] = {\n${wrap(words.map(hex))}\n};\n`;
  const constant = (name: string, x: bigint): string => {
    const exponent = bitLength(x) - POINT;
    return `#define ${name} ((wide){${hex(nearest(x, bits - exponent))}, ${exponent}, false})`;
  };
  const logarithms = RECIPROCALS.map((reciprocal) =>
    nearest(over(logarithm((128n * ONE) / BigInt(reciprocal)), LN_2), 2 * bits - exponentBits - 1),
  );
  const turnWords = 2 ** (exponentBits - 1) / bits + 4;
  return [
    constant('LOG2_E', over(ONE, LN_2)),
    constant('LN_2', LN_2),
    constant('LOG10_2', over(LN_2, logarithm(10n * ONE))),
    constant('HALF_PI', PI / 2n),
    `${constant('ONE_THIRD', ONE / 3n)}\n`,
    table(
      'Q1: 2^(i/32), rounded down so that no power reaches 2.',
      'EXP2_STEPS',
      range(32).map((step) => down(exponential((LN_2 * BigInt(step)) / 32n), bits - 1)),
    ),
    table(
      'Q0: (2^x - 1) / x.',
      'EXP2_SERIES',
      range(terms.exp2).map((n) => down(power(LN_2, n + 1) / factorial(n + 1), bits)),
    ),
    table(
      'Q1: (e^x - 1) / x.',
      'EXPM1_SERIES',
      range(terms.expm1).map((n) => q1(ONE / factorial(n + 1))),
    ),
    table(
      'Q1: log2(1 - x) / -x.',
      'LOG2_SERIES',
      range(terms.log2).map((n) => q1(over(ONE, LN_2) / BigInt(n + 1))),
    ),
    table(
      `Q${exponentBits + 1}: log2(128 / LOG2_RECIPROCALS[i]).`,
      'LOG2_STEPS_HIGH',
      logarithms.map((x) => x >> BigInt(bits)),
    ),
    table('The next word of each of those.', 'LOG2_STEPS_LOW', logarithms),
    table(
      'Q1: sin(x) / x, then cos(x), in powers of -x².',
      'SINE_COSINE_SERIES',
      [1, 0].flatMap((odd) => range(terms.sine).map((n) => q1(ONE / factorial(2 * n + odd)))),
    ),
    table(
      '1/2π, with one word before the point.',
      'TURNS_PER_RADIAN',
      range(turnWords).map((index) => down(over(ONE, 2n * PI), index * bits)),
    ),
    table(
      'Q2: the arctangents of 1/2, 1/4 and 1/8.',
      'ARCTANGENT_STEPS',
      [2n, 4n, 8n].map((n) => nearest(arctangent(ONE / n), bits - 2)),
    ),
    table(
      'Q1: atan(x) / x, in powers of -x².',
      'ARCTANGENT_SERIES',
      range(terms.arctangent).map((n) => q1(ONE / BigInt(2 * n + 1))),
    ),
  ].join('\n');
}

function wrap(items: readonly string[]): string {
  const perLine = Math.floor(116 / (items[0].length + 2));
  const lines = range(Math.ceil(items.length / perLine)).map((line) =>
    items.slice(line * perLine, (line + 1) * perLine),
  );
  return lines.map((line) => `  ${line.join(', ')},`).join('\n');
}

process.stdout.write(`/* Written by scripts/generate-math-tables.ts. A series is a list of Taylor coefficients. */
#pragma once
#include "wide.h"

#define COUNT(table) ((int)(sizeof(table) / sizeof(table)[0]))

/* 128 / (1 + i/32), rounded. */
static const uint8_t LOG2_RECIPROCALS[] = {
${wrap(RECIPROCALS.map(String))}
};

#ifdef SINGLE_PRECISION

${tablesFor({ bits: 32, exponentBits: 8, terms: { exp2: 4, expm1: 6, log2: 6, sine: 6, arctangent: 5 } })}
#else

${tablesFor({ bits: 64, exponentBits: 11, terms: { exp2: 7, expm1: 11, log2: 11, sine: 9, arctangent: 9 } })}
#endif
`);
