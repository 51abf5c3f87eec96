/** The numbers within a C value, as they lie in its bytes. */
import { type DataType, sizeOf } from '../../ir/data-type.js';
import { floatFromBits } from '../../ir/float-operators.js';
import { INSIDE_BASE } from '../../ir/memory-object.js';
import { hexadecimal, ones, readBytes, signed, unsigned, writeBytes } from '../../support/bits.js';

export interface Cell {
  /** As C would write it after the value's name, such as `[3].x`. */
  readonly path: string;
  readonly type: DataType;
  readonly bitOffset: number;
  readonly width: number;
}

/** The cells that lie at least partly in the bytes from `start` up to `end`. Padding is in none. */
export function cellsIn(type: DataType, start = 0, end = sizeOf(type)): Cell[] {
  const cells: Cell[] = [];
  const visit = (cell: Cell): void => {
    const { path, type: own, bitOffset, width } = cell;
    if (width === 0 || bitOffset >= 8 * end || bitOffset + width <= 8 * start) return;
    if (own.kind === 'array') {
      const stride = width / own.length;
      const last = Math.min(own.length, (8 * end - bitOffset) / stride);
      for (let index = Math.max(0, Math.floor((8 * start - bitOffset) / stride)); index < last; index++)
        visit({ path: `${path}[${index}]`, type: own.element, bitOffset: bitOffset + index * stride, width: stride });
    } else if (own.kind === 'record') {
      for (const field of own.fields.filter(({ name }) => name !== ''))
        visit({
          path: `${path}.${field.name}`,
          type: field.type,
          bitOffset: bitOffset + field.bitOffset,
          width: field.bitWidth,
        });
    } else cells.push(cell);
  };
  visit({ path: '', type, bitOffset: 0, width: 8 * sizeOf(type) });
  return cells;
}

export function elementOf(type: DataType): DataType {
  return type.kind === 'array' ? elementOf(type.element) : type;
}

export function readCell(bytes: Uint8Array, { bitOffset, width }: Cell): bigint {
  const shift = bitOffset % 8;
  return unsigned(readBytes(bytes, bitOffset >> 3, Math.ceil((shift + width) / 8)) >> BigInt(shift), width);
}

export function writeCell(bytes: Uint8Array, { bitOffset, width }: Cell, bits: bigint): void {
  const [offset, shift] = [bitOffset >> 3, bitOffset % 8];
  const size = Math.ceil((shift + width) / 8);
  const kept = readBytes(bytes, offset, size) & ~(ones(width) << BigInt(shift));
  writeBytes(bytes, offset, size, kept | (unsigned(bits, width) << BigInt(shift)));
}

export function bytesOf(bits: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  writeBytes(bytes, 0, size, bits);
  return bytes;
}

export function showCell(bytes: Uint8Array, cell: Cell): string {
  const { type, width } = cell;
  const bits = readCell(bytes, cell);
  if (type.kind === 'pointer') return hexadecimal(Number(bits));
  if (type.kind !== 'float') return String(type.kind === 'integer' && type.signed ? signed(bits, width) : bits);
  const number = floatFromBits(bits, width);
  return Object.is(number, -0) ? '-0' : String(width === 32 ? Number(number.toPrecision(9)) : number);
}

/** Two programs lay out their objects differently, so pointers to those cannot be compared; nor is one NaN another. */
export function firstDifferentCell(type: DataType, a: Uint8Array, b: Uint8Array): Cell | undefined {
  if (Buffer.compare(a, b) === 0) return undefined;
  const differs = (cell: Cell): boolean => {
    const pair = [readCell(a, cell), readCell(b, cell)];
    if (cell.type.kind === 'pointer' && pair.every((bits) => bits >= INSIDE_BASE)) return false;
    if (cell.type.kind === 'float' && pair.every((bits) => Number.isNaN(floatFromBits(bits, cell.width)))) return false;
    return pair[0] !== pair[1];
  };
  for (let offset = 0; offset < a.length; offset++) {
    const cell = a[offset] === b[offset] ? undefined : cellsIn(type, offset, offset + 1).find(differs);
    if (cell) return cell;
  }
  return undefined;
}
