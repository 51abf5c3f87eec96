/** C's types in a dump, both ways: `i32`, `u8`, `f64`, `*restrict i16`, `[4][8]u32`, `struct 8 {x: i32 at 0, …}`. */
import { checkNesting } from '../../support/limits.js';
import { type DataType, type Field, type Signature, sizeOf } from '../data-type.js';
import { type Line, spellLabel } from './tokens.js';

export function printType(type: DataType): string {
  switch (type.kind) {
    case 'void':
    case 'bool':
    case 'function':
      return type.kind;
    case 'integer':
      return `${type.signed ? 'i' : 'u'}${8 * type.size}`;
    case 'float':
      return `f${8 * type.size}`;
    case 'pointer': {
      const bound = type.length === undefined ? '' : `bound ${type.length} `;
      return `*${type.restrict ? 'restrict ' : ''}${bound}${printType(type.pointee)}`;
    }
    case 'array':
      return `[${type.length}]${printType(type.element)}`;
    case 'record':
      return `${type.isUnion ? 'union' : 'struct'} ${type.size} {${type.fields.map(printField).join(', ')}}`;
  }
}

function printField({ name, type, bitOffset, bitWidth }: Field): string {
  const bits = bitWidth === 8 * sizeOf(type) ? '' : ` bits ${bitWidth}`;
  return `${spellLabel(name)}: ${printType(type)} at ${bitOffset}${bits}`;
}

export function printResult(type: string): string {
  return type === 'void' ? '' : `: ${type}`;
}

export function printSignature({ parameters, result }: Signature): string {
  const list = parameters.map(({ name, type }) => `${spellLabel(name)}: ${printType(type)}`);
  return `(${list.join(', ')})${printResult(printType(result))}`;
}

/** The C type that `iN` stands for. */
export function typeOfWidth(width: number): DataType {
  return width === 0 ? { kind: 'void' } : { kind: 'integer', size: Math.ceil(width / 8), signed: true };
}

const SCALAR = /^([iuf])([1-9]\d{0,6})$/;

/** A type, and the width of its values. They part only for an `iN` whose N is no multiple of 8. */
export function parseSizedType(line: Line, depth = 0): { type: DataType; width: number } {
  checkNesting(depth, line.place);
  const scalar = SCALAR.exec(line.peek()?.text ?? '');
  if (!scalar) {
    const type = parseOtherType(line, depth + 1);
    return { type, width: 8 * sizeOf(type) };
  }
  line.expect(scalar[0]);
  const width = Number(scalar[2]);
  const size = Math.ceil(width / 8);
  return {
    type: scalar[1] === 'f' ? { kind: 'float', size } : { kind: 'integer', size, signed: scalar[1] === 'i' },
    width,
  };
}

export function parseType(line: Line, depth = 0): DataType {
  return parseSizedType(line, depth).type;
}

function parseOtherType(line: Line, depth: number): DataType {
  const start = line.acceptOneOf(['void', 'bool', 'function', '*', '[', 'struct', 'union']) ?? line.expected('a type');
  switch (start) {
    case 'void':
    case 'bool':
    case 'function':
      return { kind: start };
    case '*':
      return {
        kind: 'pointer',
        ...(line.accept('restrict') && { restrict: true }),
        ...(line.accept('bound') && { length: line.count() }),
        pointee: parseType(line, depth),
      };
    case '[': {
      const length = line.count();
      line.expect(']');
      return { kind: 'array', length, element: parseType(line, depth) };
    }
    case 'struct':
    case 'union':
      return {
        kind: 'record',
        isUnion: start === 'union',
        size: line.count(),
        fields: line.list('{}', () => parseField(line, depth)),
      };
  }
}

function parseTypedName(line: Line, depth = 0): { name: string; type: DataType } {
  const name = line.label();
  line.expect(':');
  return { name, type: parseType(line, depth) };
}

function parseField(line: Line, depth: number): Field {
  const { name, type } = parseTypedName(line, depth);
  line.expect('at');
  return { name, type, bitOffset: line.count(), bitWidth: line.accept('bits') ? line.count() : 8 * sizeOf(type) };
}

export function parseSignature(line: Line): Signature {
  const parameters = line.list('()', () => parseTypedName(line));
  return { parameters, result: line.accept(':') ? parseType(line) : { kind: 'void' } };
}
