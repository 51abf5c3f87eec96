/** What such structs compute is compared with gcc in test/robustness/fault-kinds.test.ts. */
import { expect, test } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import { readReference } from '../../compiler/driver/reference.js';
import { run, scratchFile } from '../sim/support.js';

const ROW = 'typedef struct { int v[65]; } row;';

test('the largest struct that may be passed gives a small, proved design', async () => {
  const source = `typedef struct { char bytes[65536]; } page;
    page stored;
    static page stamped(page p, int at) { p.bytes[at & 65535] = 1; return p; }
    int f(int n) { stored = stamped(n ? stored : stamped(stored, 1), n); return stored.bytes[3]; }`;
  const { report, verilog } = await compileDesign(['f.c'], { top: 'f', sources: new Map([['f.c', source]]) });
  expect(report.proved).toBe(true);
  expect(verilog.length).toBeLessThan(50_000);
});

test('a function that can be called from outside, or through a pointer, keeps its signature', async () => {
  const sources = new Map([
    [
      'a.c',
      `${ROW} int pointed(row r) { return r.v[0]; }
      int named(row r) { return r.v[1]; }
      __attribute__((hwcall)) int accelerator(row r) { return r.v[2]; }
      extern int (*pointer)(row);
      int f(row r) { return pointed(r) + pointer(r) + named(r) + accelerator(r); }`,
    ],
    ['b.c', `${ROW} int pointed(row); int (*pointer)(row) = pointed;`],
  ]);
  const { functions } = await readReference([...sources.keys()], { top: 'f', sources });
  const widths = Object.fromEntries(functions.map(({ name, parameters }) => [name, parameters[0].width]));
  expect(widths).toEqual({ f: 2080, pointed: 2080, accelerator: 2080, named: 32 });
});

test('a test bench hands such a struct to the top function, and takes one back', async () => {
  const bench = `${ROW} row f(row); int printf(const char *, ...);
    int main(void) { row r = { { [64] = 20 } }; printf("%d", f(f(r)).v[64]); return 0; }`;
  const testbench = scratchFile('bench.c', bench);
  const { stdout } = await run(`${ROW} row f(row r) { r.v[64]++; return r; }`, { top: 'f', testbench });
  expect(stdout).toBe('22');
});

test('an argument has the value that it had when it was evaluated, and a missing result is zero', async () => {
  const { calls } = await run(`${ROW} row r = { { 5 } };
    static int spoil(void) { return r.v[0] = 9; }
    static int first(int unused, row copy) { return copy.v[0]; }
    static row nothing(void) {}
    int main(void) { int before = first(spoil(), r); r = nothing(); return 10 * before + r.v[0]; }`);
  expect(calls[0].returnValue).toBe('50');
});
