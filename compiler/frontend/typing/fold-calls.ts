/** Calls of the library that gcc takes for constants where their argument is one, as in `enum { N = __builtin_clz(8) }`. */
import { bitLength, signed, trailingZeros } from '../../support/bits.js';
import { evaluate, evaluateText } from './constants.js';
import type { Expression } from './tree.js';
import { widthOf } from './types.js';

function onesIn(bits: bigint): number {
  return bits.toString(2).replaceAll('0', '').length;
}

function swapBytes(bits: bigint, width: number): bigint {
  return width === 0 ? 0n : ((bits & 0xffn) << BigInt(width - 8)) | swapBytes(bits >> 8n, width - 8);
}

/** They agree with the library's own definitions, on zero too. */
const BIT_FUNCTIONS = new Map<string, (bits: bigint, width: number) => bigint | number>([
  ['clz', (bits, width) => width - bitLength(bits)],
  ['ctz', (bits, width) => (bits ? trailingZeros(bits) : width)],
  ['clrsb', (bits, width) => width - 1 - bitLength(signed(bits, width) < 0n ? ~signed(bits, width) : bits)],
  ['ffs', (bits) => (bits ? trailingZeros(bits) + 1 : 0)],
  ['popcount', onesIn],
  ['parity', (bits) => onesIn(bits) % 2],
  ['bswap', swapBytes],
]);

export function foldCall(name: string, args: readonly Expression[]): bigint | number | undefined {
  if (args.length !== 1) return undefined;
  if (name === '__builtin_strlen') return evaluateText(args[0])?.length;
  const apply = BIT_FUNCTIONS.get(/^__builtin_([a-z]+?)(l{0,2}|16|32|64)$/.exec(name)?.[1] ?? '');
  const value = apply && evaluate(args[0]);
  return value && !value.base ? apply(value.bits, widthOf(args[0].type)) : undefined;
}
