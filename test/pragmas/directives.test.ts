import { describe, expect, test } from 'vitest';
import { build, counting, simulate } from './support.js';

/** The pragma is on line 5, in a loop of a function that is inlined. */
const sum = (pragma: string, bound = '64', term = 'p[i]'): string => `int a[64];
static int sum(const int *p, int n) {
  int s = 0;
  for (int i = 0; i < ${bound}; i++) {
    ${pragma}
    s += ${term};
  }
  return s;
}
int f(int n) { return sum(a, n); }`;
const OPEN = { openGlobals: ['a'] };
const CALL = { args: { a: counting(64), n: '9' } };

describe('pipeline', () => {
  test.each([
    ['#pragma HLS PIPELINE II = 1', 's', { pipelined: true, initiationInterval: 1 }],
    ['#pragma HLS pipeline II=2', '2', { initiationInterval: 2 }],
    ['#pragma HLS pipeline off', '2', { pipelined: false, limit: 'its pipeline pragma' }],
  ] as const)('%s at -O%s', async (pragma, optimization, expected) => {
    const { loops, warnings, report } = await build(sum(pragma, '64', 'p[p[i] & 63]'), { ...OPEN, optimization });
    expect(loops).toMatchObject([{ ...expected, trips: 64, location: { line: 4 } }]);
    expect([warnings, report.proved]).toEqual([[], true]);
  });

  test('unrolls the loops inside', async () => {
    const source = `int a[64];
      int f(int n) { int s = 0;
        for (int i = 0; i < n; i++) {
          #pragma HLS pipeline
          for (int j = 0; j < 2; j++) s += a[i + j];
        }
        return s; }`;
    const { loops, warnings, calls } = await simulate(source, { ...CALL, optimization: 's' });
    expect(loops).toMatchObject([{ location: { line: 3 }, initiationInterval: 1 }]);
    expect([warnings, calls[0].returnValue]).toEqual([[], '99']);
  });

  test.each([
    ['p[i] + p[i + 1] + p[i * 3]', 'the ports of a'],
    ['p[p[s & 63] & 63]', 'an iteration needs the value of s from the one before it'],
  ])('names what limits %s', async (term, limit) => {
    const options = { ...OPEN, optimization: '1', validate: false } as const;
    const { warnings } = await build(sum('#pragma HLS pipeline II=1', 'n', term), options);
    expect(warnings).toEqual([
      expect.stringMatching(`^5: #pragma HLS pipeline is not met: II is \\d, not 1.*${limit}`),
    ]);
  });
});

describe('unroll', () => {
  test.each([
    ['', []],
    ['factor=4', [16]],
    ['off=true', [64]],
  ])('%s', async (options, trips) => {
    const { loops, warnings, report, calls } = await simulate(sum(`#pragma HLS unroll ${options}`), CALL);
    expect(loops.map((loop) => loop.trips)).toEqual(trips);
    expect([warnings, report.proved, calls[0].returnValue]).toEqual([[], true, '2080']);
  });

  test.each([
    ['n', '45'],
    ['64', '2080'],
  ])('factor=3 of a loop to %s keeps the tests', async (bound, total) => {
    const { report, warnings, calls } = await simulate(sum('#pragma HLS unroll factor=3', bound), CALL);
    expect(report.validation).toContainEqual(expect.objectContaining({ pass: 'unroll-with-exits', applied: true }));
    expect([warnings, report.proved, calls[0].returnValue]).toEqual([[], true, total]);
  });

  test('of an unknown number of trips warns', async () => {
    const { warnings } = await build(sum('#pragma HLS unroll', 'n'), { ...OPEN, validate: false });
    expect(warnings).toEqual(['5: #pragma HLS unroll is not met: its trip count is not a constant of at most 8,192']);
  });
});

test('loop_tripcount is reported', async () => {
  const { loops } = await build(sum('#pragma HLS loop_tripcount min=2 max=40', 'n'), { ...OPEN, validate: false });
  expect(loops).toMatchObject([{ trips: undefined, givenTrips: { min: 2, max: 40 } }]);
});

test('array_partition gives a loop the ports that it needs', async () => {
  const pragma = '#pragma HLS array_partition variable=p type=cyclic factor=2 dim=1';
  const source = sum(pragma, 'n', 'p[i] + p[i + 1] + p[i * 3] + p[i * 5]');
  const { loops, warnings, report } = await simulate(source, { ...CALL, optimization: '1' });
  expect([loops[0].initiationInterval, warnings, report.proved]).toEqual([1, [], true]);
});

test('a pragma finds a local table that is const', async () => {
  const source = `int f(int i) {
      const int table[4] = {3, 5, 7, 9};
      #pragma HLS array_partition variable=table complete dim=2
      return table[i];
    }`;
  const { warnings } = await build(source, { validate: false, optimization: '0' });
  expect(warnings).toEqual(["3: #pragma HLS array_partition is not met: 'table' has no dimension 2"]);
});

test('array_partition warns where the writes to an exported array still take turns', async () => {
  const source = `int a[64];
    void f(int n) {
      #pragma HLS array_partition variable=a complete
      for (int i = 0; i < n; i++) a[3 * i] = a[3 * i + 1] = a[3 * i + 2] = i;
    }`;
  const { warnings } = await build(source, { ...OPEN, validate: false });
  expect(warnings).toEqual([expect.stringMatching(/^3: .* not met: the ports of a still hold the loop at line 4/)]);
});

describe('inline and allocation', () => {
  const calls = (inCallee: string, inCaller: string, body: string): string => `static int g(int x, int y) {
      ${inCallee}
      return ${body}; }
    int f(int x, int y) {
      ${inCaller}
      return g(x, y) + g(y, x + 1); }`;
  const LARGE = '(x << y) + (y >> x) + (x >> (y + 1))';

  test.each([
    ['', '', LARGE, 2],
    ['#pragma HLS inline', '', LARGE, 1],
    ['', '', 'x ^ y', 1],
    ['#pragma HLS INLINE OFF', '', 'x ^ y', 2],
    ['', '#pragma HLS allocation function instances=g limit=1', 'x ^ y', 2],
  ])('%s%s in %s', async (inCallee, inCaller, body, count) => {
    const { modules, warnings } = await build(calls(inCallee, inCaller, body), { optimization: 's', validate: false });
    expect([modules.length, warnings]).toEqual([count, []]);
  });

  test.each([1, 2])('three products on %i multipliers', async (limit) => {
    const source = `int f(int x, int y, int z) {
      #pragma HLS allocation operation instances=mul limit=${limit}
      return x * y ^ y * z ^ z * x; }`;
    const { modules, report, warnings, calls } = await simulate(source, { args: { x: '3', y: '5', z: '-7' } });
    expect([modules[0].units.length, report.proved, warnings]).toEqual([limit, true, []]);
    expect(calls[0].returnValue).toBe(String(15 ^ -35 ^ -21));
  });
});

describe('dependence', () => {
  const update = (pragma: string, index: string): string => `int a[64], b[64];
    void f(int n) {
      for (int i = 0; i < n; i++) {
        ${pragma}
        a[${index}] = b[b[a[${index}] & 63] & 63];
      }
    }`;
  const CLAIM = '#pragma HLS dependence variable=a inter false';
  const options = { openGlobals: ['a', 'b'] };

  test('a claim that the subscripts bear out costs no proof', async () => {
    const { report, warnings, loops } = await build(update(CLAIM, 'i'), options);
    expect([report.proved, warnings, loops[0].initiationInterval]).toEqual([true, [], 1]);
  });

  test('a schedule that rests on a claim is kept, and is not proved', async () => {
    const cautious = await build(update('#pragma HLS pipeline', 'b[i]'), options);
    expect(cautious.report.proved).toBe(true);
    expect(cautious.warnings).toEqual([expect.stringContaining('may access the same word of a')]);
    const args = { n: '20', a: counting(20), b: counting(63) };
    const { report, warnings, loops } = await simulate(update(CLAIM, 'b[i]'), { args });
    expect([report.proved, loops[0].initiationInterval]).toEqual([false, 1]);
    expect(warnings).toEqual([expect.stringMatching(/not proved.*claim of #pragma HLS dependence on 'a' at f.c:4/)]);
    expect(report.validation.map(({ verdict }) => verdict)).not.toContain('refuted');
  });
});

test.each([
  ['dataflow', '#pragma HLS dataflow is ignored: hwcc does not know it'],
  ['pipeline II=0', "#pragma HLS pipeline is ignored: ii must be a whole number of at least 1, not '0'"],
  ['pipeline rewind', "the option 'rewind' of #pragma HLS pipeline is ignored"],
  ['array_partition variable=q', "#pragma HLS array_partition is ignored: no variable 'q' is declared before it"],
  ['array_partition variable=a block', '#pragma HLS array_partition is ignored: a block partition needs factor='],
  ['interface m_axi port=p', '#pragma HLS interface is ignored: only bram and ap_memory are supported'],
  ['interface bram port=p', "'p' gets no RAM ports: 'sum' is not the top function"],
])('%s warns', async (pragma, warning) => {
  const { warnings } = await build(sum(`#pragma HLS ${pragma}`, 'n'), { ...OPEN, validate: false });
  expect(warnings).toEqual([`5: ${warning}`]);
});

test('a pragma that stands before neither a statement nor a function gets a warning', async () => {
  const source = [
    '#pragma HLS array_partition variable=a complete',
    'int a[4] = { 1,',
    '#pragma HLS unroll',
    '2 };',
    '#pragma HLS inline off',
    'static int g(int x) { return a[x & 3]; }',
    'int f(int x) { return g(x); }',
    '#pragma HLS pipeline',
  ];
  const { warnings } = await build(source.join('\n'), { validate: false });
  expect(warnings.map((warning) => warning.split(' is ignored: it stands')[0])).toEqual([
    '1: #pragma HLS array_partition',
    '3: #pragma HLS unroll',
    '8: #pragma HLS pipeline',
  ]);
});
