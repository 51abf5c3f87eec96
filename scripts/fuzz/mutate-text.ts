/** Damages a text a word or a line at a time. Most changes keep a word's kind, so that they get past the first checks. */
import { range } from '../../compiler/support/collections.js';
import type { Random } from '../../compiler/support/random.js';

const WORD = /[\p{L}_][\p{L}\d_]*|\d\w*|\s+|[^]/gu;
const NUMBERS =
  '0 1 2 3 7 8 31 32 33 63 64 65 255 65536 2147483648 4294967295 4294967296 1e9 18446744073709551616'.split(' ');
const ODDITIES = [
  '',
  ' ',
  '\n',
  '\r',
  '\t',
  '\f',
  '\0',
  '\\',
  '"',
  "'",
  '-',
  '/*',
  '//',
  'é',
  '𝑥',
  '\u00a0',
  '__proto__',
  'constructor',
];

function kindOf(word: string): string {
  return /^\d/.test(word) ? 'number' : /^[\p{L}_]/u.test(word) ? 'name' : /^\s/.test(word) ? 'space' : 'sign';
}

type Mutation = (text: string, random: Random) => string;

/** Replaces one word, of the kind given if there is one. */
function ofWord(change: (word: string, words: readonly string[], random: Random) => string, kind?: string): Mutation {
  return (text, random) => {
    const words: string[] = text.match(WORD) ?? [];
    const places = range(words.length).filter((at) =>
      kind ? kindOf(words[at]) === kind : kindOf(words[at]) !== 'space',
    );
    if (places.length === 0) return text;
    const at = random.pick(places);
    return words.with(at, change(words[at], words, random)).join('');
  };
}

function ofLines(change: (lines: string[], here: number, there: number) => string[]): Mutation {
  return (text, random) => {
    const lines = text.split('\n');
    return change(lines, random.below(lines.length), random.below(lines.length)).join('\n');
  };
}

const alike = ofWord((word, words, random) => random.pick(words.filter((other) => kindOf(other) === kindOf(word))));
const renumber = ofWord((_, __, random) => random.pick(NUMBERS), 'number');

const MUTATIONS: readonly Mutation[] = [
  alike,
  alike,
  alike,
  renumber,
  renumber,
  ofWord(() => ''),
  ofWord((word, words, random) => `${word} ${random.pick(words)}`),
  ofWord((word, _, random) => word + random.pick(ODDITIES)),
  ofWord((_, __, random) => random.pick(ODDITIES)),
  ofWord((word, _, random) => word.replace(/\d+/, random.pick(NUMBERS)), 'name'),
  ofLines((lines, here) => lines.toSpliced(here, 1)),
  ofLines((lines, here, there) => lines.toSpliced(here, 0, lines[there])),
  ofLines((lines, here, there) => lines.with(here, lines[there]).with(there, lines[here])),
  (text, random) => text.slice(0, random.below(text.length)),
];

export function mutateText(text: string, random: Random): string {
  return range(random.pick([1, 1, 1, 2, 3])).reduce((mutant) => random.pick(MUTATIONS)(mutant, random), text);
}
