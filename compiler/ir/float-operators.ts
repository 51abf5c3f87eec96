/**
 * IEEE 754 operators on the bits of `float` (32) and `double` (64), rounding to nearest even. Every NaN that they
 * produce is the positive quiet one with no payload. Conversions have an integer of 32 or 64 bits on the other
 * side; one to an integer cuts toward zero, saturates, and gives 0 for NaN.
 */
import { bitLength, ones, signed, unsigned } from '../support/bits.js';
import type { OperatorDefinition } from './operator-definition.js';

const scratch = new DataView(new ArrayBuffer(8));

export function floatFromBits(bits: bigint, width: number): number {
  if (width === 32) scratch.setUint32(0, Number(bits));
  else scratch.setBigUint64(0, bits);
  return width === 32 ? scratch.getFloat32(0) : scratch.getFloat64(0);
}

export function floatToBits(number: number, width: number): bigint {
  if (Number.isNaN(number)) return width === 32 ? 0x7fc0_0000n : 0x7ff8_0000_0000_0000n;
  if (width === 32) scratch.setFloat32(0, number);
  else scratch.setFloat64(0, number);
  return width === 32 ? BigInt(scratch.getUint32(0)) : scratch.getBigUint64(0);
}

/** A `float` result is computed as a `double` and rounded again, which is exact for these five operations. */
function arithmetic(shape: 'unary' | 'binary', apply: (...args: number[]) => number): OperatorDefinition {
  return {
    shape,
    evaluate: (args, _, width) => floatToBits(apply(...args.map((a) => floatFromBits(a, width))), width),
  };
}

function comparison(holds: (a: number, b: number) => boolean): OperatorDefinition {
  return {
    shape: 'comparison',
    evaluate: ([a, b], [width]) => (holds(floatFromBits(a, width), floatFromBits(b, width)) ? 1n : 0n),
  };
}

function conversion(convert: (bits: bigint, from: number, to: number) => bigint): OperatorDefinition {
  return { shape: 'conversion', evaluate: ([bits], [from], to) => convert(bits, from, to) };
}

/** On the way to a `float`, bits that a `double` cannot hold fold into a sticky bit, lest they round twice. */
function integerToFloat(integer: bigint, width: number): bigint {
  const magnitude = integer < 0n ? -integer : integer;
  const excess = width === 32 ? Math.max(0, bitLength(magnitude) - 53) : 0;
  const kept = (magnitude >> BigInt(excess)) | (magnitude & ones(excess) ? 1n : 0n);
  return floatToBits(Number(integer < 0n ? -kept : kept) * 2 ** excess, width);
}

function floatToInteger(number: number, least: bigint, greatest: bigint): bigint {
  if (Number.isNaN(number)) return 0n;
  if (number <= least) return least;
  return number >= greatest ? greatest : BigInt(Math.trunc(number));
}

export const FLOAT_OPERATORS = {
  fadd: arithmetic('binary', (a, b) => a + b),
  fsub: arithmetic('binary', (a, b) => a - b),
  fmul: arithmetic('binary', (a, b) => a * b),
  fdiv: arithmetic('binary', (a, b) => a / b),
  fsqrt: arithmetic('unary', Math.sqrt),
  feq: comparison((a, b) => a === b),
  flt: comparison((a, b) => a < b),
  fle: comparison((a, b) => a <= b),
  fconvert: conversion((bits, from, to) => floatToBits(floatFromBits(bits, from), to)),
  sitofp: conversion((bits, from, to) => integerToFloat(signed(bits, from), to)),
  uitofp: conversion((bits, _, to) => integerToFloat(bits, to)),
  fptosi: conversion((bits, from, to) =>
    unsigned(floatToInteger(floatFromBits(bits, from), -ones(to - 1) - 1n, ones(to - 1)), to),
  ),
  fptoui: conversion((bits, from, to) => floatToInteger(floatFromBits(bits, from), 0n, ones(to))),
};

export type FloatOperator = keyof typeof FLOAT_OPERATORS;

export function isFloatOperator(name: string): name is FloatOperator {
  return Object.hasOwn(FLOAT_OPERATORS, name);
}
