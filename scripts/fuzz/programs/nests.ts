/**
 * Random kernels whose inputs arrive at run time: loop nests over arrays inside and outside the design, with carried
 * dependences, early exits and pointers that overlap. A bench calls each a few times, and prints all that it gives.
 */
import { range } from '../../../compiler/support/collections.js';
import type { Random } from '../../../compiler/support/random.js';
import { Expressions, INTEGER_TYPES, type Scope, type Sequence } from './nest-expressions.js';
import { block, GREATEST_BOUND, Statements } from './nest-statements.js';

const TYPES = [
  'typedef signed char s8; typedef short s16; typedef int s32; typedef long long s64;',
  'typedef unsigned char u8; typedef unsigned short u16; typedef unsigned u32; typedef unsigned long long u64;',
];
/** How many elements the kernel may reach through each pointer parameter, and how far they may be apart. */
const REACH = 16;
const SLACK = 4;
const CALLS = 4;

/** An array of the design, with the ways to reach it. */
interface Own {
  readonly globals: readonly string[];
  /** Declares and fills it, if it is a local; and sets any pointer into it. */
  readonly prologue: readonly string[];
  /** The first covers all of it. */
  readonly views: readonly Sequence[];
}

export function nestProgram(random: Random): { source: string; bench: string } {
  const type = random.pick(INTEGER_TYPES);
  const [hasRamPort, hasFloat, hasCallee] = [0.2, 0.12, 0.25].map((probability) => random.chance(probability));
  const input = hasRamPort ? `s16 in[${REACH}]` : 'const s16 *restrict in';
  const signature = `u32 kernel(${type} *p, ${type} *q, ${input}, int n, int m, u32 x)`;
  const own = range(1 + random.below(3)).map((position) => ownArray(random, 'abc'[position]));
  // A loop that reaches outside memory waits for it, so many stay within the design.
  const inside: Scope = {
    sequences: [...own.flatMap(({ views }) => views), ...(hasRamPort ? [plain('s16', 'in', REACH)] : [])],
    scalars: ['x', 'y', 'z', 'z', ...(random.chance(0.15) ? ['device'] : [])],
    counters: [],
    functions: random.chance(0.3) ? ['mix'] : [],
    hasFloat,
  };
  const pointers = [
    plain(type, 'p', REACH),
    plain(type, 'q', REACH),
    { ...plain('s16', 'in', REACH), isReadOnly: true },
  ];
  const outside = { ...inside, sequences: [...inside.sequences, ...pointers] };
  const statements = new Statements(random, ['break;', 'goto done;', 'return x ^ y;']);
  const loops = range(1 + random.below(2)).flatMap(() => {
    const scope = random.chance(0.6) ? inside : outside;
    if (random.chance(0.12)) return statements.walk(scope, type, random.pick(['p', 'q']), REACH);
    return statements.nest(scope, random.pick([1, 1, 2, 2, 2, 3]));
  });
  const callee = hasCallee ? calleeWithLoops(random, type) : undefined;
  const arrays = callee ? [...own, callee] : own;
  const body = [
    ...(hasRamPort ? ['#pragma HLS interface bram port=in'] : []),
    `${random.pick(INTEGER_TYPES.filter((name) => name !== 's64'))} y = x >> 3;`,
    `u32 z = ${random.below(3)};`,
    ...(hasFloat ? ['float f = n;'] : []),
    ...arrays.flatMap(({ prologue }) => prologue),
    ...loops,
    'done:;',
    ...arrays.map(({ views: [whole] }) => forEach(whole, (element) => `z = (z << 5) + z + ${element};`)),
    `return x + y + z${hasFloat ? ' + (s32)(f * 256)' : ''};`,
  ];
  const source = [
    ...TYPES,
    'static volatile u32 device;',
    ...arrays.flatMap(({ globals }) => globals),
    ...(inside.functions.length > 0 ? mixFunction(random, own) : []),
    ...block(signature, body),
  ];
  return { source: `${source.join('\n')}\n`, bench: bench(random, type, signature) };
}

/** A function with a nest of its own, and calls that give it overlapping parts of an array, or outside memory. */
function calleeWithLoops(random: Random, type: string): Own {
  const sequences = [plain(type, 'u', REACH), plain(type, 'v', REACH)];
  const scope = { sequences, scalars: ['x', 'y'], counters: [], functions: [] };
  const nest = new Statements(random, ['return y;']).nest(scope, 1 + random.below(2));
  const head = `${linkage(random)} u32 sweep(${type} *u, ${type} *v, int n, int m, u32 x, u32 y)`;
  const place = (): string => random.pick(['d', 'd', 'd + 1', 'd + 2', `d + (x >> 5 & ${SLACK - 1})`, 'p']);
  const call = (): string => `z += sweep(${place()}, ${place()}, ${random.pick(['n', 'm', '4'])}, m, x, z);`;
  return {
    globals: [
      `static ${type} d[${REACH + SLACK}] = { 3, 1, 4, 1, 5, 9, 2, 6 };`,
      ...block(head, [...nest, 'return x - y;']),
    ],
    prologue: range(1 + random.below(2)).map(call),
    views: [plain(type, 'd', REACH + SLACK)],
  };
}

function linkage(random: Random): string {
  return random.chance(0.4) ? '__attribute__((noinline)) static' : 'static';
}

function plain(type: string, name: string, ...lengths: number[]): Sequence {
  return { type, lengths, element: (indices) => name + indices.map((index) => `[${index}]`).join('') };
}

function forEach({ lengths, element }: Sequence, statement: (element: string, position: string) => string): string {
  const names = lengths.map((_, position) => 'ij'[position]);
  const heads = names.map((name, position) => `for (int ${name} = 0; ${name} < ${lengths[position]}; ${name}++) `);
  return heads.join('') + statement(element(names), names.join(' + 3 * '));
}

function ownArray(random: Random, name: string): Own {
  const type = random.pick(INTEGER_TYPES);
  const length = random.pick([4, 7, 12, 16, 16, 20, 32]);
  const numbers = (count: number): string =>
    `{ ${range(count)
      .map(() => random.below(120))
      .join(', ')} }`;
  const fill = (sequence: Sequence, operator: string): string =>
    forEach(sequence, (element, position) => `${element} ${operator} in[(${position}) & ${REACH - 1}] * x;`);
  const whole = plain(type, name, length);
  const stored = (declaration: string, views: Sequence[], pointers: string[] = []): Own =>
    random.chance(0.6)
      ? { globals: [`static ${declaration};`], prologue: [fill(views[0], '^='), ...pointers], views }
      : { globals: [], prologue: [`${declaration};`, fill(views[0], '='), ...pointers], views };
  const forms: (() => Own)[] = [
    () => stored(`${type} ${name}[${length}]`, [whole]),
    () => ({ globals: [`static ${type} ${name}[${length}] = ${numbers(length)};`], prologue: [], views: [whole] }),
    () => stored(`${type} ${name}[4][5]`, [plain(type, name, 4, 5)]),
    () => stored(`${type} ${name}[${length}]`, [whole, plain('u8', `((u8 *)${name})`, length)]),
    () =>
      stored(
        `${type} ${name}[${length}]`,
        [whole, plain(type, `${name}_shifted`, length - 3)],
        [`${type} *${name}_shifted = ${name} + (x >> 9 & 3);`],
      ),
    () => ({
      globals: [`static ${type} ${name}[${length}] = ${numbers(length)}, ${name}_twin[${length}];`],
      prologue: [`${type} *${name}_either = x & 64 ? ${name} : ${name}_twin;`],
      views: [whole, plain(type, `${name}_either`, length), plain(type, `${name}_twin`, length)],
    }),
    () => ({
      globals: [
        `static struct { ${type} u; u8 v; s32 w : 11; } ${name}[${length}] = { ${numbers(3)}, ${numbers(3)} };`,
      ],
      prologue: [],
      views: [type, 'u8', 's32'].map((member, position) => ({
        type: member,
        lengths: [length],
        element: ([index]) => `${name}[${index}].${'uvw'[position]}`,
      })),
    }),
  ];
  return random.pick(forms)();
}

/** A function without side effects, which may read the design's static arrays. */
function mixFunction(random: Random, own: readonly Own[]): string[] {
  const table = `static const u16 table[8] = { ${range(8)
    .map(() => random.below(2 ** 16))
    .join(', ')} };`;
  const statics = own.filter(({ globals }) => globals.length > 0).map(({ views }) => views[0]);
  const sequences = [plain('u16', 'table', 8), ...statics];
  const expressions = new Expressions(random, { sequences, scalars: ['x', 'y'], counters: [], functions: [] });
  const body = [`if ${expressions.condition(0)} return y;`, `return ${expressions.value(2)};`];
  return [table, ...block(`${linkage(random)} u32 mix(u32 x, u32 y)`, body)];
}

function bench(random: Random, type: string, signature: string): string {
  const bound = (): number => (random.chance(0.25) ? random.below(3) : GREATEST_BOUND - random.below(6));
  const calls = range(CALLS).map(() => {
    const [p, q] = [random.below(SLACK), random.below(SLACK) + (random.chance(0.3) ? REACH : 0)];
    return `show(kernel(data + ${p}, data + ${q}, in, ${bound()}, ${bound()}, ${random.word()}u));`;
  });
  const size = 2 * REACH + SLACK;
  const lines = [
    'int printf(const char *, ...);',
    ...TYPES,
    `${signature};`,
    `static ${type} data[${size}];`,
    `static s16 in[${REACH}];`,
    `static u64 state = ${random.word()}u;`,
    ...block('static u64 next(void)', [
      'state = state * 6364136223846793005u + 1442695040888963407u;',
      'return state >> 61 ? state ^ state >> 32 : (state >> 40 & 7) - 3;',
    ]),
    ...block('static void show(u32 result)', [
      'printf("%u:", result);',
      `for (int i = 0; i < ${size}; i++) printf(" %lld", (s64)data[i]), data[i] = next();`,
      `for (int i = 0; i < ${REACH}; i++) printf(" %d", in[i]), in[i] = next();`,
      'printf("\\n");',
    ]),
    ...block('int main(void)', ['show(0);', ...calls]),
  ];
  return `${lines.join('\n')}\n`;
}
