/** Reads a trace, one access at a time. The lines of accesses are taken apart byte by byte, as there may be billions. */
import type { InputError, SourceLocation } from '../support/diagnostics.js';
import {
  type Access,
  type AccessStream,
  type Bits,
  bitsOfBinary,
  KEEPS,
  MOST_NUMBER_BITS,
  NOTATIONS,
  type OutsideBuffer,
  TRACE_MARK,
  TRACE_VERSION,
  type Variable,
} from './format.js';
import { type Input, NEWLINE, SPACE } from './input.js';

const [READ, WRITE] = Buffer.from('rw');
const LEAST_BIGINT = 2 ** MOST_NUMBER_BITS;
const NO_DIGIT = 16;
const DIGITS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const digit = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(digit) ? NO_DIGIT : digit;
});

type Fields = Readonly<Record<string, (value: unknown) => boolean>>;

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isWhole = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
const isPositive = (value: unknown): boolean => isWhole(value) && value !== 0;
const isAbsentOr = (choices: readonly unknown[]) => (value: unknown) => value === undefined || choices.includes(value);

const PLACE: Fields = { file: isText, line: isWhole, column: isWhole };
const BUFFER: Fields = { name: isText, address: isWhole, size: isWhole, stride: (value) => isPositive(value ?? 1) };
const VARIABLE: Fields = {
  name: isText,
  width: (value) => isPositive(value) && Number(value) <= 2 ** 24,
  notation: isAbsentOr(NOTATIONS),
  shape: (value) => (Array.isArray(value) ? value.every(isPositive) : isAbsentOr(['words', 'address'])(value)),
  keeps: isAbsentOr(KEEPS),
  automatic: isAbsentOr([true, false]),
};

export function isTrace(input: Input): boolean {
  return input.peekLine().startsWith(TRACE_MARK);
}

export class TraceReader implements AccessStream {
  readonly variables: Variable[] = [];
  /** Those declared so far, by address. */
  readonly buffers = new Map<number, OutsideBuffer>();
  private readonly places: (SourceLocation | undefined)[] = [undefined];
  private hasEnded = false;

  constructor(private readonly input: Input) {
    const version = input.peekLine().slice(TRACE_MARK.length).trim();
    if (version !== String(TRACE_VERSION))
      throw input.error(
        `this is version '${version}' of the trace format, and this hwcc reads version ${TRACE_VERSION}`,
      );
    const names = new Set<string>();
    for (input.skipLine(); input.fill() && /^(variable |#|$)/.test(input.peekLine()); input.skipLine()) {
      if (!input.peekLine().startsWith('variable')) continue;
      const variable = this.declaration<Variable>(VARIABLE);
      if (names.has(variable.name)) throw input.error(`the variable '${variable.name}' is declared twice`);
      names.add(variable.name);
      this.variables.push(variable);
    }
  }

  next(): Access | 'done' | 'end' {
    const { input } = this;
    while (!this.hasEnded) {
      if (!input.fill()) throw this.cutOff();
      const first = input.bytes[input.at];
      if ((first === READ || first === WRITE) && input.bytes[input.at + 1] <= SPACE) return this.access();
      const [keyword] = input.peekLine().split(/\s/, 1);
      if (keyword === 'place') this.places.push(this.declaration<SourceLocation>(PLACE));
      else if (keyword === 'buffer') this.addBuffer(this.declaration<OutsideBuffer>(BUFFER));
      else if (keyword === 'end') this.hasEnded = true;
      else if (keyword === 'variable') throw this.error('variables must be declared before all else');
      else if (!/^(done$|#|$)/.test(keyword))
        throw this.error('a line must begin with r, w, place, buffer, done or end');
      input.skipLine();
      if (keyword === 'done') return keyword;
    }
    return 'end';
  }

  private addBuffer(buffer: OutsideBuffer): void {
    this.buffers.set(buffer.address, buffer);
  }

  private access(): Access {
    const { input } = this;
    const start = input.at++;
    const variable = this.number(10, 'the number of a variable');
    const index = this.number(16, 'an index, in hexadecimal');
    const value = this.value();
    const place = this.hasField() ? this.number(10, 'the number of a place') : 0;
    const time = this.hasField() ? this.number(10, 'a cycle') : undefined;
    if (this.hasField()) throw this.error('expected the end of the line');
    if (variable >= this.variables.length) throw this.error(`variable ${variable} is not declared`, start);
    if (place >= this.places.length) throw this.error(`place ${place} is not declared`, start);
    input.at++;
    input.line++;
    return { variable, writes: input.bytes[start] === WRITE, index, value, location: this.places[place], time };
  }

  /** Moves to the next field, or else to the newline. */
  private hasField(): boolean {
    const { input } = this;
    while (input.bytes[input.at] <= SPACE && input.bytes[input.at] !== NEWLINE) input.at++;
    return input.bytes[input.at] !== NEWLINE;
  }

  /** -1, and no move, unless the next field is a number that is small enough to be exact. */
  private smallNumber(base: number): number {
    if (!this.hasField()) return -1;
    const { bytes } = this.input;
    let { at } = this.input;
    let value = 0;
    for (let digit = DIGITS[bytes[at]]; digit < base; digit = DIGITS[bytes[++at]]) value = value * base + digit;
    if (bytes[at] > SPACE || value >= LEAST_BIGINT) return -1;
    this.input.at = at;
    return value;
  }

  private number(base: number, expected: string): number {
    const value = this.smallNumber(base);
    if (value < 0) throw this.error(`expected ${expected}`);
    return value;
  }

  private value(): Bits {
    const small = this.smallNumber(16);
    if (small >= 0) return small;
    const [digits] = this.input.peekLine().split(/\s/, 1);
    if (!/^[\da-fxz]+$/i.test(digits)) throw this.error('expected a value, in hexadecimal');
    this.input.at += digits.length;
    if (!/[xz]/i.test(digits)) return BigInt(`0x${digits}`);
    const binary = (digit: string): string => (/[xz]/i.test(digit) ? 'xxxx' : parseInt(digit, 16).toString(2));
    return bitsOfBinary(digits.replace(/./g, (digit) => binary(digit).padStart(4, '0')));
  }

  /** The JSON after the line's keyword. Members that this version does not know are let through. */
  private declaration<T>(fields: Fields): T {
    let parsed: Record<string, unknown> | null;
    try {
      parsed = JSON.parse(this.input.peekLine().replace(/^\S+/, '')) as typeof parsed;
    } catch {
      throw this.error('expected a JSON object after the first word');
    }
    for (const [name, isValid] of Object.entries(fields))
      if (!isValid(parsed?.[name])) throw this.error(`"${name}" is missing, or has a value that it cannot have`);
    return parsed as T;
  }

  private error(message: string, position?: number): InputError {
    return this.input.endsAbruptly ? this.cutOff() : this.input.error(message, undefined, position);
  }

  private cutOff(): InputError {
    return this.input.error('the trace is cut off here', "a whole trace has the last line 'end'");
  }
}
