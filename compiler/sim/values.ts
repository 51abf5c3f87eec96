/** From the bytes of a C value to JSON, in which every number is a decimal string. */
import { sizeOf, type DataType } from '../ir/data-type.js';
import { floatFromBits } from '../ir/float-operators.js';
import { readBytes, signed, unsigned, writeBytes } from '../support/bits.js';
import { range } from '../support/collections.js';

export type CValue = string | readonly CValue[] | { readonly [member: string]: CValue };

export function decodeBits(bits: bigint, type: DataType): CValue {
  const bytes = new Uint8Array(sizeOf(type));
  writeBytes(bytes, 0, bytes.length, bits);
  return decode(bytes, type);
}

export function decode(bytes: Uint8Array, type: DataType, bitOffset = 0, width = 8 * sizeOf(type)): CValue {
  if (type.kind === 'array') {
    const stride = 8 * sizeOf(type.element);
    return range(type.length).map((index) => decode(bytes, type.element, bitOffset + index * stride));
  }
  if (type.kind === 'record') {
    const named = type.fields.filter(({ name }) => name !== '');
    return Object.fromEntries(
      named.map((field) => [field.name, decode(bytes, field.type, bitOffset + field.bitOffset, field.bitWidth)]),
    );
  }
  const shift = bitOffset % 8;
  const bits = unsigned(
    readBytes(bytes, (bitOffset - shift) / 8, Math.ceil((shift + width) / 8)) >> BigInt(shift),
    width,
  );
  if (type.kind === 'float') return formatFloat(floatFromBits(bits, width), width);
  return String(type.kind === 'integer' && type.signed ? signed(bits, width) : bits);
}

/** With the fewest digits that read back as the same value. */
function formatFloat(number: number, width: number): string {
  if (Number.isNaN(number)) return 'nan';
  if (!Number.isFinite(number)) return number < 0 ? '-inf' : 'inf';
  if (Object.is(number, -0)) return '-0';
  const shorter = range(width === 32 ? 9 : 0).map((digits) => Number(number.toPrecision(digits + 1)));
  return String(shorter.find((candidate) => Math.fround(candidate) === number) ?? number);
}

export interface Difference {
  /** As C would write it, such as `[3].x`. */
  readonly path: string;
  readonly left: string;
  readonly right: string;
}

/** The first number in which two values of one type differ. */
export function firstDifference(left: CValue, right: CValue): Difference | undefined {
  if (typeof left === 'string' && typeof right === 'string')
    return left === right ? undefined : { path: '', left, right };
  const others = Object.values(right);
  for (const [position, [key, part]] of Object.entries(left).entries()) {
    const inner = firstDifference(part, others[position]);
    if (inner) return { ...inner, path: (Array.isArray(left) ? `[${key}]` : `.${key}`) + inner.path };
  }
  return undefined;
}
