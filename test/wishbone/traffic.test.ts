/** How fast a cluster uses its buses and its RAM, how it shares them, and where it may be placed. */
import { describe, expect, test } from 'vitest';
import { runTool } from '../../compiler/support/tools.js';
import { addressIn, call, compileCluster, HWCALL, runSystem, start, withFiles } from './support.js';

const BASE = 0x100_0000;

test('a loop reads a word in nearly every cycle, and still lets the host have the bus', async () => {
  const source = 'int sum(int *p, int n) { int total = 0; while (n--) total += *p++; return total; }';
  const design = await compileCluster(source, { top: 'sum' });
  const script = `
    write(RAM + 4 * 199, 7);
    ${start(BASE, 'RAM', 200)} i = now; while (!irq[1]) rest(1); $display("%0d", now - i); await(${BASE}); show(${BASE + 12});
    ${start(BASE, 'RAM', 200)} rest(10); i = now; write(RAM + 4 * 199, 9); $display("%0d", now - i); await(${BASE}); show(${BASE + 12});`;
  const [alone, , first, wait, , second] = (await runSystem([{ design, base: BASE }], script, 0))
    .split(' ')
    .map(Number);
  expect([first, second]).toEqual([7, 9]);
  expect(alone).toBeLessThan(225);
  expect(wait).toBeLessThan(20);
});

test.each([
  ['lookup tables', 32, 1],
  ['a block', 300, 2],
])('the host and the core take turns at a RAM of %s', async (_, words, cyclesPerRead) => {
  const source = `
    int table[${words}] = {5};
    int f(void) { int total = 0; for (int i = 1; i < ${words}; i++) total += table[i] += i; return total; }`;
  const placed = { design: await compileCluster(source, { top: 'f', exports: ['table'] }), base: BASE };
  const table = addressIn(placed, 'table');
  // The host never drops its strobe during the second call.
  const script = `
    ${start(BASE)} i = now; while (!irq[1]) rest(1); $display("%0d", now - i); await(${BASE});
    ${start(BASE)} {asking, writing, address} <= {2'b10, 32'd${table}};
    while (!irq[1]) @(posedge clock) if (ack[0] && rdata !== 5) $display("misread");
    while (!ack[0]) @(posedge clock); asking <= 0; rest(1);
    await(${BASE}); show(${BASE + 4}); show(${table + 4 * words - 4});`;
  const [cycles, ...rest] = (await runSystem([placed], script, 0)).split(' ');
  expect(rest.join(' ')).toBe(`done done ${words * (words - 1)} ${2 * (words - 1)}`);
  expect(Number(cycles)).toBeLessThan((cyclesPerRead + 1) * words + 8);
});

describe('BASE_ADDR', () => {
  const program = (result: string): string => `
    int own[2] = {1, 2}, shared[2] = {30, 40};
    ${HWCALL} int second(int *p) { return p[1]; }
    int f(int which) { own[which & 1]++; return second(shared) + ${result}; }`;
  const build = (result: string) => compileCluster(program(result), { top: 'f', validate: false });

  test('may be any multiple of the span where no pointer is both private and on the bus', async () => {
    const placed = { design: await build('own[1] + shared[0]'), base: 0xf000_0000 };
    expect(await runSystem([placed], call(placed.base, 1))).toBe('done 73');
  });

  test.each([
    ['an access', '*(which ? own : shared)', 'done 41'],
    ['a comparison', '((which ? own : shared) == own)', 'done 41'],
  ])('may not hide the private addresses where %s tells them apart', async (_, result, expected) => {
    const design = await build(result);
    await expect(runSystem([{ design, base: 0xf000_0000 }], '')).rejects.toThrow(
      'BASE_ADDR_must_not_lie_from_0xf0000000_to_0xf00000',
    );
    expect(await runSystem([{ design, base: 0xf100_0000 }], call(0xf100_0000, 1))).toBe(expected);
  });

  test.each([
    ['iverilog', (base: number) => ['-g2005', '-s', 'f', `-Pf.BASE_ADDR=${base}`, '-o', 'f.vvp', 'f.v']],
    ['verilator', (base: number) => ['--lint-only', '--top-module', 'f', `-GBASE_ADDR=32'd${base}`, 'f.v']],
    ['yosys', (base: number) => ['-p', `read_verilog -defer f.v; hierarchy -check -top f -chparam BASE_ADDR ${base}`]],
  ] as const)('is refused by %s if it is no multiple of the span', async (tool, argumentsFor) => {
    const { verilog } = await compileCluster('int f(int a) { return a; }', { top: 'f', validate: false });
    await withFiles({ 'f.v': verilog }, async (folder) => {
      await runTool(tool, argumentsFor(BASE + 16), folder);
      await expect(runTool(tool, argumentsFor(BASE + 8), folder)).rejects.toThrow(
        'BASE_ADDR_must_be_a_multiple_of_0x10',
      );
    });
  });
});
