import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileAndSimulate, runProgram, type SimulateOptions } from '../../compiler/sim/index.js';
import { diffFiles } from '../../compiler/trace/diff/index.js';
import { plant } from '../../scripts/traces/planted.js';
import { optionsFor } from '../report/programs.js';
import { CLUSTER, SEEDED, TALLY } from './programs.js';
import { outcomeOf, scratch } from './support.js';

async function traceOf(source: string, given: SimulateOptions) {
  const file = scratch()('c.trace');
  await runProgram(['f.c'], optionsFor(source, { ...given, trace: file }));
  return readFileSync(file, 'utf8');
}

test('the trace of the C has this format', async () => {
  const source = `static short grid[2][3];
int f(int n) {
  int twice = 2 * n;
  grid[1][n] = -twice;
  return grid[1][2];
}`;
  expect(await traceOf(source, { args: { n: '2' }, traceOnly: ['grid', 'twice', 'return'] })).toBe(`hwcc-trace 1
variable {"name":"grid","width":16,"notation":"signed","shape":[2,3]}
variable {"name":"f.twice","width":32,"notation":"signed"}
variable {"name":"return","width":32,"notation":"signed"}
place {"file":"f.c","line":3,"column":17}
w 1 0 4 1
place {"file":"f.c","line":4,"column":14}
w 0 5 fffc 2
place {"file":"f.c","line":5,"column":10}
r 0 5 fffc 3
place {"file":"f.c","line":5,"column":3}
w 2 0 fffffffc 4
done
end
`);
});

test('a name chooses all its namesakes, even those of one line', async () => {
  const source = 'int f(int n) { for (int i = 0; i < 2; i++) n++; for (int i = 0; i < 2; i++) n--; return n; }';
  const trace = await traceOf(source, { args: { n: '2' }, traceOnly: ['i'] });
  expect(trace.match(/f\.i@[^"]*/g)).toEqual(['f.i@1', 'f.i@1.1']);
});

test('a name that the C lacks is refused, with the nearest', () =>
  expect(traceOf(TALLY, { ...SEEDED, traceOnly: ['tabel'] })).rejects.toMatchObject({
    message: expect.stringContaining("named 'tabel'"),
    diagnostic: { advice: expect.stringContaining("'table'") },
  }));

const MIXED = `#include <stdlib.h>
static struct { char tag; short low; long long wide; } items[6];
static int depth(int n) { return n < 2 ? n : depth(n - 1) + depth(n - 2); }
int f(int *data, int n) {
  int unused[4], spare[8];
  for (int i = 0; i < n; i++) {
    unused[i & 3] = i;
    spare[i] = 1;
    spare[i] = data[i] * 3;
    items[i].tag = i;
    items[i].wide += (long long)data[i] << 35;
  }
  data[0] = spare[n - 1] + depth(n) + (items[n - 2].wide >> 33) + items[1].tag;
  if (n == 5) exit(3);
  return items[0].low;
}`;
const CALLS = JSON.stringify({ calls: [4, 5, 6].map((n) => ({ args: { data: [9, -8, 7, 6, 5, 4], n } })) });

test.each([
  ['-O0', MIXED, { optimization: '0' }],
  ['-O2 and wait states', MIXED, { waitStates: 2 }],
  ['a cluster', CLUSTER, { interface: 'wishbone', args: { a: '4' }, vectors: undefined }],
] as const)('sound Verilog has the trace of its C, with %s', async (_, source, given) => {
  const file = scratch({ 'calls.json': CALLS });
  const options = optionsFor(source, { vectors: file('calls.json'), ...given });
  await runProgram(['f.c'], { ...options, interface: undefined, trace: file('c') });
  await compileAndSimulate(['f.c'], { ...options, trace: file('verilog') });
  const report = diffFiles([file('c'), file('verilog')]);
  expect(outcomeOf(report)).toBe('same');
  const written = report.variables.filter(({ writes }) => writes.matched > 0).map(({ name }) => name);
  expect(written).toEqual(
    expect.arrayContaining(
      source === MIXED ? ['items', 'outside', 'return', 'trap'] : [expect.stringContaining('total')],
    ),
  );
});

test.each([
  ['a wrong value', /(assign table_a_in =)([^;]+)/, '$1 ($2) ^ (table_a_address == 17)', 7, 'table[17]'],
  ['a lost write', /(assign table_a_write =)([^;]+)/, '$1 ($2) & table_a_address != 23', 7, 'table[23]'],
  ['a wrong address', /\[table_a_address\] <=/, '[table_a_address ^ (table_a_address == 30)] <=', 7, 'table[30]'],
  ['a wrong sum', /\+ 8'd3;/, "+ 8'd4;", 10, expect.stringMatching(/^tally\[\d\]$/)],
  ['a wrong result', /assign return_port = /, '$&~', 14, 'return'],
])(
  '%s in the Verilog is traced to its access and its line, unasked too',
  async (_, find, replacement, line, target) => {
    const options = optionsFor(TALLY, SEEDED);
    const { sound, faulty, unasked, truth } = await plant({ find, replacement }, 'f.c', scratch()(), options);
    expect(sound.verdict).toBe('same');
    expect(faulty.firstDifference).toMatchObject({ location: { line }, a: { target, value: String(truth.value) } });
    expect(faulty.firstDifference.b?.cycle).toBeOneOf([truth.cycle, undefined]);
    expect(unasked).toEqual(faulty);
  },
);
