/** The declarations of a value change dump (IEEE 1364, clause 18), and the words that such a file is made of. */
import type { InputError } from '../support/diagnostics.js';
import { type Input, NEWLINE, SPACE } from './input.js';

export interface Signal {
  /** With its scopes, and without its range of bits: `tb.dut.regs[3]`. */
  readonly name: string;
  readonly width: number;
  /** The numbers of its highest and its lowest bit, where the file gives them. */
  readonly range?: readonly [number, number];
  /** Such as `wire`, `reg` or `parameter`. */
  readonly type: string;
  /** What stands for it among the changes. Signals that are one net may share a code. */
  readonly code: string;
}

/** What every keyword begins with. */
export const [KEYWORD] = Buffer.from('$');
const WIDEST_SIGNAL = 2 ** 24;
const KEYWORDS = /^\$(comment|date|enddefinitions|scope|timescale|upscope|var|version|attrbegin|timezero)\b/;

export function isVcd(input: Input): boolean {
  return skipSpace(input) && KEYWORDS.test(input.peekLine());
}

export function readSignals(input: Input): Signal[] {
  if (!isVcd(input)) {
    const message = `'${input.file}' is ${input.fill() ? 'not a VCD file' : 'empty'}`;
    throw input.error(message, 'write one with $dumpfile and $dumpvars, or convert other waves with fst2vcd');
  }
  const signals: Signal[] = [];
  const scopes: string[] = [];
  for (;;) {
    if (!skipSpace(input)) throw cutOff(input, 'before $enddefinitions');
    if (input.bytes[input.at] !== KEYWORD) throw input.error('expected a declaration, or $enddefinitions');
    const [keyword, ...words] = readSection(input);
    if (keyword === '$enddefinitions') return signals;
    if (keyword === '$scope') scopes.push(unescaped(words.slice(1).join('')));
    if (keyword === '$upscope' && scopes.pop() === undefined) throw input.error('this $upscope closes no scope');
    if (keyword === '$var') signals.push(signalOf(words, scopes, input));
  }
}

function signalOf(
  [type, size, code, ...reference]: readonly string[],
  scopes: readonly string[],
  input: Input,
): Signal {
  const declared = Number(size);
  if (reference.length === 0 || !/^\d+$/.test(size) || declared > WIDEST_SIGNAL)
    throw input.error('expected $var TYPE WIDTH CODE NAME $end');
  const [, name, high, low] = /^(.*?)(?:\[(-?\d+):(-?\d+)\])?$/.exec(reference.join('')) ?? [];
  return {
    name: [...scopes.filter(Boolean), unescaped(name)].join('.'),
    width: type.startsWith('real') ? 64 : Math.max(1, declared),
    range: high === undefined ? undefined : [Number(high), Number(low)],
    type,
    code,
  };
}

function unescaped(identifier: string): string {
  return identifier.replace(/^\\/, '');
}

/** The words from here up to `$end`. */
export function readSection(input: Input): string[] {
  const words: string[] = [];
  for (let word = readWord(input); word !== '$end'; word = readWord(input)) {
    if (word === undefined) throw cutOff(input, `before the $end of ${words[0]}`);
    words.push(word);
  }
  return words;
}

export function readWord(input: Input): string | undefined {
  if (!skipSpace(input)) return undefined;
  const { bytes, at: start } = input;
  while (bytes[input.at] > SPACE) input.at++;
  return bytes.toString('utf8', start, input.at);
}

/** Whether a word follows. */
export function skipSpace(input: Input): boolean {
  while (input.fill()) {
    const { bytes, limit } = input;
    for (; input.at < limit; input.at++) {
      if (bytes[input.at] > SPACE) return true;
      if (bytes[input.at] === NEWLINE) input.line++;
    }
  }
  return false;
}

export function cutOff(input: Input, where: string, position?: number): InputError {
  const advice = 'the simulator may have been stopped while it wrote; let it finish, or call $dumpflush';
  return input.error(`the waves are cut off here, ${where}`, advice, position);
}
