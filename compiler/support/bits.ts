/** Bit-vectors are held as non-negative bigints; these helpers move between that form and others. */

const MASKS = Array.from({ length: 129 }, (_, width) => (1n << BigInt(width)) - 1n);

export function ones(width: number): bigint {
  return width >= 0 && width < MASKS.length ? MASKS[width] : (1n << BigInt(width)) - 1n;
}

export function unsigned(value: bigint, width: number): bigint {
  return BigInt.asUintN(width, value);
}

export function signed(value: bigint, width: number): bigint {
  return BigInt.asIntN(width, value);
}

/** The number of bits that a non-negative value needs; 0 for zero. */
export function bitLength(value: bigint): number {
  if (value <= 0xffff_ffffn) return 32 - Math.clz32(Number(value));
  return value <= MASKS[64] ? 64 - Math.clz32(Number(value >> 32n)) : value.toString(2).length;
}

/** The number of zeros below the lowest one; the value must not be zero. */
export function trailingZeros(value: bigint): number {
  return bitLength(value & -value) - 1;
}

export function isPowerOfTwo(value: bigint): boolean {
  return value > 0n && (value & (value - 1n)) === 0n;
}

/** The least k with 2^k ≥ `count`. */
export function ceilLog2(count: number): number {
  if (count <= 1) return 0;
  return count <= 2 ** 32 ? 32 - Math.clz32(count - 1) : bitLength(BigInt(count - 1));
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** Reads `size` bytes, little endian; bytes past the end are zero. */
export function readBytes(bytes: Uint8Array, offset: number, size: number): bigint {
  let value = 0n;
  for (let index = size - 1; index >= 0; index--) value = (value << 8n) | BigInt(bytes[offset + index] ?? 0);
  return value;
}

export function writeBytes(bytes: Uint8Array, offset: number, size: number, value: bigint): void {
  for (let index = 0; index < size; index++) bytes[offset + index] = Number((value >> BigInt(8 * index)) & 0xffn);
}

/** An address or a 32-bit word, as messages show it. */
export function hexadecimal(word: number): string {
  return `0x${word.toString(16).padStart(8, '0')}`;
}
