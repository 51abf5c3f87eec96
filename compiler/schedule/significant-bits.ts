import type { Compute } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import { bitLength, signed } from '../support/bits.js';

/** For each operand of an operation, how many of its bits are more than an extension. Synthesis trims the rest. */
export type SignificantBits = (compute: Compute) => number[];

export function significantBitsAmong(computes: readonly Compute[]): SignificantBits {
  const extensions = computes.filter(({ operator }) => operator === 'zext' || operator === 'sext');
  const extendedFrom = new Map(extensions.map(({ result, args }) => [result.name, args[0].width]));
  const bitsOf = (operand: Operand): number => {
    if (operand.kind !== 'constant') return extendedFrom.get(operand.name) ?? operand.width;
    const number = signed(operand.value, operand.width);
    return Math.max(1, bitLength(number < 0n ? -number : number));
  };
  return ({ args }) => args.map(bitsOf);
}
