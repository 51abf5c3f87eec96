/** From JSON to the bytes of a C value. What the JSON leaves out is zero, as in an initialiser. */
import { sizeOf, type DataType, type PointerType } from '../../ir/data-type.js';
import { floatToBits } from '../../ir/float-operators.js';
import { ones, readBytes, unsigned, writeBytes } from '../../support/bits.js';
import type { Json } from '../../support/json.js';

/** Gives the address that the JSON for a pointer stands for. */
export type PointerEncoder = (json: Json, type: PointerType) => number;

export const BYTE: DataType = { kind: 'integer', size: 1, signed: false };

const INTEGER = /^([-+]?)(\d+|0x[\da-f]+|0b[01]+)$/i;
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const NOT_FINITE = /^([-+]?)(inf|infinity|nan)$/i;
const ZEROS = /^zeros\((\d+)\)$/;

export function isInteger(json: Json): boolean {
  return INTEGER.test(json.text);
}

/** Tools that keep all numbers as doubles write 12 as `12.0` or `1.2e1`. Beyond 2^53 they may have lost digits. */
function integerIn({ text }: Json): bigint | undefined {
  const match = INTEGER.exec(text);
  if (match) return match[1] === '-' ? -BigInt(match[2]) : BigInt(match[2]);
  return DECIMAL.test(text) && Number.isSafeInteger(Number(text)) ? BigInt(Number(text)) : undefined;
}

/** Takes both the signed and the unsigned spelling of `width` bits. */
export function encodeInteger(json: Json, width: number): bigint {
  const value = integerIn(json);
  if (value === undefined) throw json.error(`expected an integer, not ${describe(json)}`);
  if (value > ones(width) || value < ~ones(width - 1)) throw json.error(`${json.text} does not fit in ${width} bits`);
  return unsigned(value, width);
}

function encodeFloat(json: Json, width: number): bigint {
  if (DECIMAL.test(json.text)) return floatToBits(Number(json.text), width);
  const match = NOT_FINITE.exec(json.text);
  if (!match) throw json.error(`expected a number, not ${describe(json)}`);
  return floatToBits(/nan/i.test(match[2]) ? NaN : Number(`${match[1]}Infinity`), width);
}

function encodeBool(json: Json): bigint {
  const position = ['0', '1', 'false', 'true'].indexOf(json.text);
  if (position < 0) throw json.error(`expected 0, 1, false or true, not ${describe(json)}`);
  return BigInt(position % 2);
}

function describe({ kind, text }: Json): string {
  return kind === 'array' || kind === 'object' ? `an ${kind}` : `'${text}'`;
}

export function encode(json: Json, type: DataType, pointer: PointerEncoder): Uint8Array {
  const bytes = new Uint8Array(sizeOf(type));
  switch (type.kind) {
    case 'array': {
      const given = encodeElements(json, type.element, pointer);
      if (given.length > bytes.length) throw json.error(`too many elements for an array of ${type.length}`);
      bytes.set(given);
      break;
    }
    case 'record': {
      // An empty struct is passed as a byte, and may be given as one.
      if (isInteger(json) && type.fields.every(({ bitWidth }) => bitWidth === 0)) break;
      const members = json.members(type.fields.map(({ name }) => name).filter(Boolean));
      for (const field of type.fields) {
        const member = members.get(field.name);
        if (!member) continue;
        if (isScalar(field.type)) {
          setBits(bytes, field.bitOffset, field.bitWidth, encodeScalar(member, field.type, field.bitWidth, pointer));
        } else bytes.set(encode(member, field.type, pointer), field.bitOffset / 8);
      }
      break;
    }
    default:
      writeBytes(bytes, 0, bytes.length, encodeScalar(json, type, 8 * bytes.length, pointer));
  }
  return bytes;
}

/** As many elements as are given: a list, nested or flat; one struct; `zeros(N)`; or text with its final zero. */
export function encodeElements(json: Json, element: DataType, pointer: PointerEncoder): Uint8Array {
  const size = sizeOf(element);
  if (json.kind === 'object' && element.kind === 'record') return encode(json, element, pointer);
  if (json.kind === 'string') {
    const zeros = ZEROS.exec(json.text);
    if (zeros && Number(zeros[1]) * size > 2 ** 28) throw json.error('a buffer can hold at most 256 MiB');
    if (zeros) return new Uint8Array(Number(zeros[1]) * size);
    if (element.kind === 'integer' && size === 1) return Buffer.from(`${json.text}\0`);
  }
  const items = json.items();
  if (
    element.kind === 'array' &&
    items.every((item) => item.kind === 'object' || DECIMAL.test(item.text) || isInteger(item))
  ) {
    const flat = encodeElements(json, element.element, pointer);
    return Buffer.concat([flat], size === 0 ? 0 : Math.ceil(flat.length / size) * size);
  }
  // The elements of `int a[n][m]` come in rows, of which their type knows nothing.
  const isRow = ({ kind }: Json): boolean => kind === 'array' && isScalar(element) && element.kind !== 'pointer';
  return Buffer.concat(items.map((item) => (isRow(item) ? encodeElements : encode)(item, element, pointer)));
}

function isScalar(type: DataType): boolean {
  return type.kind !== 'array' && type.kind !== 'record';
}

function encodeScalar(json: Json, type: DataType, width: number, pointer: PointerEncoder): bigint {
  if (type.kind === 'pointer') return BigInt(pointer(json, type));
  if (type.kind === 'bool') return encodeBool(json);
  return type.kind === 'float' ? encodeFloat(json, width) : encodeInteger(json, width);
}

function setBits(bytes: Uint8Array, bitOffset: number, width: number, bits: bigint): void {
  const [offset, shift] = [bitOffset >> 3, bitOffset & 7];
  const size = Math.ceil((shift + width) / 8);
  const kept = readBytes(bytes, offset, size) & ~(ones(width) << BigInt(shift));
  writeBytes(bytes, offset, size, kept | (bits << BigInt(shift)));
}
