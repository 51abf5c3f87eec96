import { describe, expect, it } from 'vitest';
import type { SourceOptions } from '../../compiler/driver/options.js';
import { readReference } from '../../compiler/driver/reference.js';
import { type FrontEndOptions, readC } from '../../compiler/frontend/index.js';
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import type { Program } from '../../compiler/ir/program.js';
import type { CallSite, RecursionCertificate, StackPlan } from '../../compiler/ir/stack-plan.js';
import { printProgram } from '../../compiler/ir/text/printer.js';
import { writeStackMachine } from '../../compiler/memory/stack-machine.js';
import { removeRecursion } from '../../compiler/memory/stack.js';
import { checkRecursion } from '../../compiler/validate/recursion/check.js';
import { ir } from '../support/validation.js';

const FIBONACCI = 'int f(int n) { return n < 2 ? n : f(n - 1) + f(n - 2); }';
const SUM = 'int f(int n) { return n == 0 ? 0 : n + f(n - 1); }';
const NEST = `
  static void nest(int n, int *result) { int inner[3] = {0}; if (n) nest(n - 1, &inner[2]); *result = inner[2] * 10 + n; }
  int f(int n) { int digits; nest(n, &digits); return digits; }`;

/** The expected values are gcc's. */
const PROGRAMS: [string, string, number, number][] = [
  ['two calls in one expression', FIBONACCI, 15, 610],
  ['a frame whose address is passed down', NEST, 5, 12345],
  [
    "Ackermann's function",
    'static int a(int m, int n) { return !m ? n + 1 : a(m - 1, n ? a(m, n - 1) : 1); } int f(int n) { return a(2, n); }',
    9,
    21,
  ],
  [
    'tail calls, however many',
    `static int odd(int n); static int even(int n) { return n ? odd(n - 1) : 1; }
     static int odd(int n) { if (!n) return 0; return even(n - 1); } int f(int n) { return 2 * odd(n) + even(n); }`,
    5001,
    2,
  ],
  [
    'results of several widths, and a wide struct that is live across a call',
    `typedef struct { int a, b, c; } triple; static long long wide(int n); static int calls;
     static void count(int n) { calls++; if (n) wide(n - 1); }
     static triple make(int n) { triple t = {n, wide(n - 1), 3}; return t; }
     static int add(triple t, long long x) { return t.a + t.b + t.c + x; }
     static long long wide(int n) { if (n <= 0) return 1; count(n - 1); return add(make(n), wide(n - 1)); }
     int f(int n) { int x = wide(n); return x * 1000 + calls; }`,
    3,
    40008,
  ],
  [
    'a cycle through a table of pointers',
    `static int down(int), stop(int); static int (*const next[])(int) = {stop, down};
     static int stop(int n) { return 100; } static int down(int n) { return n + next[n > 1](n - 1); }
     int f(int n) { return down(n); }`,
    4,
    110,
  ],
  [
    'one cycle that calls another',
    `${SUM.replaceAll('f(', 'g(')} int f(int n) { return n ? g(n) + f(n - 1) : 0; }`,
    4,
    20,
  ],
];

function options(source: string, stackDepth?: number): FrontEndOptions & SourceOptions {
  return {
    top: 'f',
    sources: new Map([['a.c', source]]),
    stackDepth,
    warn: ({ message }) => expect.unreachable(message),
  };
}

async function removed(
  source: string,
  depth?: number,
): Promise<{ before: Program; program: Program; certificate: RecursionCertificate }> {
  const before = await readC(['a.c'], options(source));
  const result = removeRecursion(before, depth) ?? expect.unreachable('no recursion was found');
  expect(checkRecursion(before, result.program, result.certificate)).toBeUndefined();
  return { before, ...result };
}

async function run(source: string, argument: number, depth?: number): Promise<unknown> {
  const program = await readReference(['a.c'], options(source, depth));
  return new Interpreter(viewProgram(program), { warn: options(source).warn }).call('f', [BigInt(argument)]);
}

describe('removing recursion', () => {
  it.each(PROGRAMS)('is right and checked with %s', async (_, source, argument, expected) => {
    await removed(source);
    expect(await run(source, argument)).toEqual({ kind: 'return', value: BigInt(expected) });
  });

  it('traps at the first call for which there is no room', async () => {
    expect(await run(SUM, 7, 8)).toEqual({ kind: 'return', value: 28n });
    expect(await run(SUM, 8, 8)).toMatchObject({ kind: 'trap', reason: 'stack-overflow' });
  });

  it('saves no parameter that every call passes on unchanged', async () => {
    const { program } = await removed(
      'int f(int *a, int n) { if (!n) return 0; int rest = f(a, n - 1); return rest + a[n]; }',
    );
    expect(program.objects.map(({ name }) => name)).toEqual(['f.stack.n']);
  });

  it('leaves a program without recursion alone', async () => {
    expect(
      removeRecursion(
        await readC(['a.c'], options('int g(void) { return 1; } int f(void) { int (*p)(void) = g; return p(); }')),
      ),
    ).toBeUndefined();
  });

  it('refuses a stack that cannot be built', async () => {
    await expect(removed(SUM, 0)).rejects.toThrow(/stack depth/);
    await expect(removed(NEST, 2 ** 24)).rejects.toThrow(/a\.c:2:\d+: .* bytes on a stack/);
  });
});

describe('the checker', () => {
  it.each<[string, string, RegExp, string]>([
    ['a missing save', FIBONACCI, /^ {2}store .*\n/m, ''],
    ['a wrong return point', FIBONACCI, /(store %\S+), 1:i8/, '$1, 0:i8'],
    ['a late overflow', FIBONACCI, /(ult %\S+), 255/, '$1, 256'],
    ['a depth that does not grow', FIBONACCI, /(add %depth\S*), 1/, '$1, 0'],
    ['a changed operator', FIBONACCI, /= slt/, '= ult'],
    ['a stack that is too short', FIBONACCI, /\[256\]u32/, '[255]u32'],
    ['frames that overlap', NEST, /(mul %depth\S*), 16/, '$1, 8'],
  ])('finds %s', async (_, source, right, wrong) => {
    const { before, program, certificate } = await removed(source);
    const text = printProgram(program);
    const reread = (edited: string): Program => {
      const parsed = ir(edited);
      // Reading a dump makes new nodes; only what the edit touched is taken from it.
      const functions = parsed.functions.map((fn, at) =>
        fn.name === certificate.plans[0].entry.name ? fn : program.functions[at],
      );
      return { ...program, functions, objects: parsed.objects };
    };
    expect(checkRecursion(before, reread(text), certificate)).toBeUndefined();
    expect(checkRecursion(before, reread(text.replace(right, wrong)), certificate)).toBeDefined();
  });

  const withSites = (plan: StackPlan, change: (site: CallSite) => CallSite): StackPlan => ({
    ...plan,
    sites: plan.sites.map(change),
  });

  it.each<[string, string, (plan: StackPlan) => StackPlan, RegExp]>([
    [
      'a call that is taken for a tail call',
      FIBONACCI,
      (plan) => ({ ...plan, sites: plan.sites.slice(0, 1) }),
      /no tail call/,
    ],
    [
      'a parameter that is taken to be fixed',
      SUM,
      (plan) => ({
        ...plan,
        fixed: new Map([[plan.entry, new Map([['n', plan.entry.parameters[0]]])]]),
        carried: new Map(
          [...plan.carried].map(([block, values]) => [block, values.filter(({ name }) => name !== 'n')]),
        ),
      }),
      /is not fixed/,
    ],
    [
      'a value that shares the slot of the return point',
      'int f(char n) { return n < 2 ? n : f(n - 1) + f(n - 2); }',
      (plan) =>
        withSites(plan, (site) => ({
          ...site,
          saved: [...site.saved, { value: site.saved[0].value, slots: [plan.returnPoints ?? expect.unreachable()] }],
        })),
      /two values in one slot/,
    ],
  ])('finds %s, though the code follows the plan', async (_, source, spoil, fault) => {
    const { before, program, certificate } = await removed(source);
    const plan = spoil(certificate.plans[0]);
    const functions = [{ ...program.functions[0], blocks: writeStackMachine(plan, certificate.depth, new Map()) }];
    expect(checkRecursion(before, { ...program, functions }, { ...certificate, plans: [plan] })).toMatch(fault);
  });
});
