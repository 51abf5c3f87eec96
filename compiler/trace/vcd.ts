/**
 * Plays a value change dump, one moment at a time. All changes of a moment are applied before anyone looks, so only
 * settled values are seen. Values lie in 32-bit words, lowest first, beside a mask of the bits that are X or Z.
 */
import { lookup } from '../support/collections.js';
import type { InputError, Warn } from '../support/diagnostics.js';
import { type Bits, bitsOfBinary } from './format.js';
import { type Input, SPACE } from './input.js';
import { cutOff, KEYWORD, readSection, readSignals, readWord, type Signal, skipSpace } from './vcd-header.js';

/** What one code of the file stands for. */
export interface Net {
  /** Counts from 0. */
  readonly number: number;
  readonly width: number;
  /** The position of its first word. */
  readonly offset: number;
}

const [ZERO, ONE, UNKNOWN, NO_BIT] = [0, 1, 2, 3];
/** With the letters that VHDL simulators write. */
const BITS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const kind = ['0lL', '1hH', 'xXzZuUwW-'].findIndex((letters) => letters.includes(String.fromCharCode(byte)));
  return kind < 0 ? NO_BIT : kind;
});
const [TIME, VECTOR, REAL, TEXT, DIGIT_0] = Buffer.from('#brs0');
const LOWER_CASE = 0x20;

/** Codes of up to three printable characters, which are nearly all, are found in a table. */
const CODE_BASE = 95;
const TABLED_CODES = CODE_BASE ** 3;

export class Vcd {
  readonly signals: readonly Signal[];
  readonly nets: Net[] = [];
  readonly words: Int32Array;
  readonly unknown: Int32Array;
  /** Of the moment that `step` has reached. */
  time = 0;
  /** The first `touchedCount` are the numbers of the nets that this moment gave a value, new or not. */
  readonly touched: Int32Array;
  touchedCount = 0;
  private readonly isTouched: Uint8Array;
  private readonly byCode = new Map<string, Net>();
  private readonly tabled = new Int32Array(TABLED_CODES).fill(-1);
  private nextTime?: number = 0;
  /** A section such as `$dumpvars` that awaits its `$end`. */
  private section?: string;

  constructor(
    private readonly input: Input,
    private readonly warn?: Warn,
  ) {
    this.signals = readSignals(input);
    let offset = 0;
    for (const { code, width } of this.signals) {
      if (this.byCode.has(code)) continue;
      const net = { number: this.nets.length, width, offset };
      this.nets.push(net);
      this.byCode.set(code, net);
      const key = Buffer.from(code).reduce((sum, byte) => sum * CODE_BASE + byte - SPACE, 0);
      if (key < TABLED_CODES && /^[!-~]+$/.test(code)) this.tabled[key] = net.number;
      offset += Math.ceil(width / 32);
    }
    this.words = new Int32Array(offset);
    this.unknown = new Int32Array(offset).fill(-1);
    this.touched = new Int32Array(this.nets.length);
    this.isTouched = new Uint8Array(this.nets.length);
  }

  netOf({ code }: Signal): Net {
    return lookup(this.byCode, code);
  }

  /** Moves to the next moment, if there is one. */
  step(): boolean {
    if (this.nextTime === undefined) return false;
    while (this.touchedCount > 0) this.isTouched[this.touched[--this.touchedCount]] = 0;
    this.time = this.nextTime;
    const { input } = this;
    while (skipSpace(input)) {
      const first = input.bytes[input.at];
      if ((first | LOWER_CASE) === VECTOR) this.change(input.at + 1, false);
      else if (BITS[first] !== NO_BIT) this.change(input.at, true);
      else if (first !== TIME) this.rareWord();
      else if ((this.nextTime = this.readTime()) > this.time) return true;
    }
    if (this.section) throw cutOff(input, `before the $end of ${this.section}`);
    if (input.endsAbruptly) {
      const message = 'the last line has no end, so the waves may be cut off';
      this.warn?.({ severity: 'warning', message, location: input.location() });
    }
    this.nextTime = undefined;
    return true;
  }

  /** `width` bits of a net, from bit `low` up. */
  bits({ offset }: Net, low: number, width: number): Bits {
    const [word, shift] = [offset + (low >> 5), low & 31];
    const mask = -1 >>> (32 - width);
    if (shift + width <= 32 && ((this.unknown[word] >>> shift) & mask) === 0)
      return ((this.words[word] >>> shift) & mask) >>> 0;
    let digits = '';
    for (let bit = low + width - 1; bit >= low; bit--) {
      const at = offset + (bit >> 5);
      digits += (this.unknown[at] >>> bit) & 1 ? 'x' : (this.words[at] >>> bit) & 1;
    }
    return bitsOfBinary(digits);
  }

  private readTime(): number {
    const { bytes, at: start } = this.input;
    let [at, time] = [start + 1, 0];
    for (; bytes[at] >= DIGIT_0 && bytes[at] <= DIGIT_0 + 9; at++) time = time * 10 + bytes[at] - DIGIT_0;
    if (bytes[at] > SPACE || at === start + 1) throw this.malformed('expected a whole number after #', start);
    if (time < this.time) throw this.malformed(`time goes back from ${this.time} to ${time}`, start);
    this.input.at = at;
    return time;
  }

  private change(start: number, isScalar: boolean): void {
    const { input, words, unknown } = this;
    const { bytes } = input;
    let end = start;
    let lowWord = 0;
    let kinds = 0;
    do {
      const bit = BITS[bytes[end]];
      if (bit === NO_BIT) break;
      lowWord = (lowWord << 1) | bit;
      kinds |= bit;
    } while (++end && !isScalar);
    if (!isScalar && (end === start || bytes[end] > SPACE)) throw this.malformed('expected 0, 1, x or z', end);
    input.at = end;
    const { width, offset } = this.readCode();
    if (width <= 32 && end - start <= width && kinds <= ONE) {
      words[offset] = lowWord;
      unknown[offset] = 0;
      return;
    }
    for (let at = start; at < end - width; at++)
      if (BITS[bytes[at]] === ONE) throw this.malformed(`this value has more than the ${width} bits of its signal`, at);
    // A short value is extended with zeros, or with X if it begins with one.
    const extension = BITS[bytes[start]] === UNKNOWN ? UNKNOWN : ZERO;
    for (let low = 0; low < width; low += 32) {
      let [ones, unknowns] = [0, 0];
      for (let bit = Math.min(width, low + 32) - 1; bit >= low; bit--) {
        const kind = bit < end - start ? BITS[bytes[end - 1 - bit]] : extension;
        ones = (ones << 1) | (kind & ONE);
        unknowns = (unknowns << 1) | (kind >> 1);
      }
      words[offset + (low >> 5)] = ones;
      unknown[offset + (low >> 5)] = unknowns;
    }
  }

  /** Reads the code that follows a value in its line, and marks that net as touched. */
  private readCode(): Net {
    const { input } = this;
    const { bytes } = input;
    let start = input.at;
    while (bytes[start] === SPACE || bytes[start] === 0x09) start++;
    let [end, key] = [start, 0];
    for (; bytes[end] > SPACE; end++) key = key * CODE_BASE + bytes[end] - SPACE;
    if (end === start) throw this.malformed('expected the code of a signal after this value', start);
    const number = key < TABLED_CODES ? this.tabled[key] : -1;
    const net = number >= 0 ? this.nets[number] : this.byCode.get(bytes.toString('utf8', start, end));
    if (!net) throw this.malformed(`no $var declares the code '${bytes.toString('utf8', start, end)}'`, start);
    input.at = end;
    if (!this.isTouched[net.number]) this.touched[this.touchedCount++] = net.number;
    this.isTouched[net.number] = 1;
    return net;
  }

  /** A keyword, a real number, or a string, which has no bits. */
  private rareWord(): void {
    const { input } = this;
    const start = input.at;
    const first = input.bytes[start];
    if (first === KEYWORD && input.peekLine().startsWith('$comment')) return void readSection(input);
    const word = readWord(input) ?? '';
    if (/^\$(end|dump(vars|all|on|off))$/.test(word)) this.section = word === '$end' ? undefined : word;
    else if ((first | LOWER_CASE) === TEXT) this.readCode();
    else if ((first | LOWER_CASE) === REAL) {
      const { width, offset } = this.readCode();
      if (width !== 64) throw this.malformed('this signal is not declared as real', start);
      this.words.set(new Int32Array(Float64Array.of(Number(word.slice(1))).buffer), offset);
      this.unknown.fill(0, offset, offset + 2);
    } else throw this.malformed('expected a time or a change of value', start);
  }

  private malformed(message: string, position: number): InputError {
    const { input } = this;
    return input.endsAbruptly ? cutOff(input, 'in mid-line', position) : input.error(message, undefined, position);
  }
}
