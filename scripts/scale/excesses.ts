/** For each limit in docs/limits.md, a file that goes just past it, and the words of the error. */
import { range } from '../../compiler/support/collections.js';
import { CHAINS, NESTS } from './shapes.js';

interface Excess {
  readonly name: string;
  readonly extension: 'c' | 'fsmd' | 'ir';
  readonly text: () => string;
  readonly words: string;
  /** Takes a second or more, or a deep stack, and so is left out of the tests. */
  readonly isSlow?: true;
}

const MIB = 2 ** 20;
const TOO_DEEP = 'nesting is deeper than 10,000 levels';

const c = (name: string, words: string, text: () => string): Excess => ({ name, extension: 'c', text, words });
const slow = (excess: Excess): Excess => ({ ...excess, isSlow: true });
const nest = (opener: string, depth: number): string => `${opener.repeat(depth)}1${')'.repeat(depth)}`;
const machine = (value: string): string => `q0 1 - | write(P, ${value}) q0 ;`;

/** Macros up to `M<levels>`, each of which is ten of the one before. */
function tenfold(first: string, levels: number): string {
  const definitions = range(levels).map((level) => `#define M${level + 1}${` M${level}`.repeat(10)}\n`);
  return `#define M0 ${first}\n${definitions.join('')}`;
}

/** The file includes itself `count` times, and skips `padding` each time. */
function including(count: number, padding = ''): string {
  return `#if __INCLUDE_LEVEL__ == 0\n${'#include __FILE_NAME__\n'.repeat(count)}/*${padding}*/\n#endif\n`;
}

export const EXCESSES: readonly Excess[] = [
  slow(c('file size', 'larger than 64 MiB', () => ' '.repeat(64 * MIB + 1))),
  c(
    'include depth',
    'more than 200 levels of #include',
    () => '#if __INCLUDE_LEVEL__ < 201\n#include __FILE_NAME__\n#endif',
  ),
  slow(c('includes', 'more than 50,000 uses of #include', () => '#include <stdbool.h>\n'.repeat(50_001))),
  slow(
    c('included characters', 'more than 100,000,000 characters of source', () => including(10, ' '.repeat(10_000_000))),
  ),
  c('macro arguments', 'more than 500 macro calls', () => `#define F(a) a\n${nest('F(', 501)}`),
  c('condition', 'more than 500 levels of nesting in a condition', () => `#if ${nest('(', 501)}\n#endif`),
  slow(
    c(
      'macro growth',
      'more than 10,000,000 steps',
      () => `#define DROP(a)\n${tenfold(`DROP(${'x '.repeat(1000)})`, 4)}M4`,
    ),
  ),
  slow(c('tokens', 'more than 4,000,000 tokens', () => `${tenfold('1,'.repeat(200), 4)}M4;`)),
  c('expanded characters', 'more than 100,000,000 characters after', () => `${tenfold('1'.repeat(10_000), 4)}M4;`),
  ...Object.entries(NESTS).map(([name, shape]) => slow(c(`nested ${name}`, TOO_DEEP, () => shape(10_001)))),
  c('nested loops', 'loops are nested more than 256 deep', () => NESTS.whiles(257)),
  slow(c('chain', 'more than 50,000 levels deep', () => CHAINS.commas(50_001))),
  c('object', '64 MiB', () => CHAINS.bytes(64 * MIB + 1)),
  c(
    'all objects',
    'does not fit in the addresses',
    () =>
      `char a[1 << 26], b[1 << 26], c[1 << 26], d[1 << 26], e; int f(int x) { return a[x]++ + b[x]++ + c[x]++ + d[x]++ + e++; }`,
  ),
  c('initialiser', 'more than 2,097,152 values', () => 'char a[] = { [0 ... 1 << 21] = 1 };'),
  c(
    'sparse initialiser',
    'reaches beyond 2,097,152 values',
    () => 'int a[] = { [1 << 21] = 1 }; int f(int x) { return a[x]; }',
  ),
  slow(c('string', 'more than 2,097,152 values', () => `char *s = "${'x'.repeat(2 * MIB + 1)}";`)),
  c(
    'struct by value',
    'too large to be passed',
    () => 'struct s { char a[65537]; } v; int g(struct s p) { return p.a[0]; } int f(int x) { return g(v); }',
  ),
  c(
    'stack',
    'bytes on a stack of depth 256',
    () => 'int f(int x) { char a[(1 << 18) + 1]; a[x] = x; return x ? f(x - 1) + a[1] : 0; }',
  ),
  slow({
    name: 'tokens in a machine',
    extension: 'fsmd',
    words: 'more than 4,000,000 tokens',
    text: () => 'q 0 ;\n'.repeat(1_333_334),
  }),
  { name: 'nesting in a machine', extension: 'fsmd', words: TOO_DEEP, text: () => machine(nest('(', 10_001)) },
  {
    name: 'chain in a machine',
    extension: 'fsmd',
    words: 'more than 50,000 levels',
    text: () => machine(`a${' + a'.repeat(50_001)}`),
  },
  {
    name: 'nesting in a dump',
    extension: 'ir',
    words: TOO_DEEP,
    text: () => `hwcc-ir 1\nstatic @p: ${'*'.repeat(10_001)}i32`,
  },
  {
    name: 'object in a dump',
    extension: 'ir',
    words: '64 MiB',
    text: () => `hwcc-ir 1\nstatic @a size ${64 * MIB + 1}`,
  },
];
