import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compileAndSimulate, type SimulateOptions } from '../../compiler/sim/index.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool } from '../../compiler/support/tools.js';
import { compileCluster, HWCALL, runIcarus, withFiles } from './support.js';

async function simulate(source: string, options: SimulateOptions = {}) {
  const { result, compilation } = await compileAndSimulate(['design.c'], {
    sources: new Map([['design.c', source]]),
    interface: 'wishbone',
    simulator: 'icarus',
    waitStates: 20,
    maxCycles: 200_000,
    ...options,
  });
  expect(result.mismatch).toBeUndefined();
  expect(compilation.report.proved).toBe(options.validate !== false);
  const owners = compilation.report.wishbone?.accelerators.map(({ name, objects }) => [
    name,
    objects.map((o) => o.name),
  ]);
  return { ...result.calls[0], stdout: result.stdout, owners: Object.fromEntries(owners ?? []), compilation };
}

describe('hwcc sim --interface wishbone', () => {
  test('calls three deep share objects that live in the nearest common ancestor of their users', async () => {
    const { returnValue, owners, compilation } = await simulate(`
      int everywhere = 1, below_middle = 10, only_left = 100;
      static const char digits[] = {3, 1, 4, 1};
      ${HWCALL} int left(int *p) { *p += digits[everywhere++]; return below_middle++ + only_left++; }
      ${HWCALL} int right(short *p) { p[1] = -p[0]; return below_middle += digits[everywhere]; }
      ${HWCALL} int middle(int *p) { short pair[2] = {7}; int sum = left(p); sum += right(pair); return sum + pair[1]; }
      ${HWCALL} int outer(int x) { int sum = middle(&x); return sum + x; }
      int main(void) { int sum = outer(1000); return sum + everywhere; }`);
    expect(returnValue).toBe('1121');
    expect(owners).toEqual({
      main: ['everywhere'],
      outer: ['x'],
      middle: ['pair', 'below_middle'],
      left: [],
      right: [],
    });
    await withFiles({ 'main.v': compilation.verilog }, (folder) =>
      runTool('verilator', ['--lint-only', '--top-module', 'main', 'main.v'], folder),
    );
    expect(compilation.verilog.match(/^module \w+/gm)!.filter((line) => !/^module main(_|$)/.test(line))).toEqual([]);
  });

  test('parameters and results of every type cross the bus', async () => {
    const { returnValue, stdout } = await simulate(
      `
      #include <stdio.h>
      struct odd { char bytes[5]; };
      ${HWCALL} void nothing(void) { puts("nothing"); }
      ${HWCALL} signed char narrow(short s, _Bool b) { return s + b; }
      ${HWCALL} struct odd turned(struct odd o) { o.bytes[0] = o.bytes[4]; o.bytes[4] = 9; return o; }
      ${HWCALL} long long wide(char c, long long x) { return x * 2 + c; }
      struct odd f(char c, long long x, struct odd o, long long *out) {
        nothing();
        out[0] = wide(narrow(c, 1), x);
        ((char *)out)[9] = c;
        printf("%lld\\n", out[0]);
        return turned(o);
      }`,
      { top: 'f', args: { c: '-5', x: '0x123456789', o: '{"bytes":[1,2,3,4,5]}', out: '[0,0]' } },
    );
    expect(stdout).toBe('nothing\n9773436686\n');
    expect(returnValue).toEqual({ bytes: ['5', '2', '3', '4', '9'] });
  });

  test('function pointers are parameters, results, table entries and struct members', async () => {
    const { returnValue, owners } = await simulate(`
      typedef int (*order)(int, int);
      ${HWCALL} int rising(int a, int b) { return a - b; }
      static int falling(int a, int b) { return b - a; }
      static int alone(int a, int b) { return a * b; }
      static const order orders[] = {rising, falling};
      static struct __attribute__((packed)) { char tag; order by; } choice = {7, falling};
      volatile int one = 1;
      ${HWCALL} order pick(int which) { return orders[which]; }
      static int sorted(order by) {
        int a[4] = {2, 4, 1, 3};
        for (int i = 1; i < 4; i++)
          for (int j = i; j > 0 && by(a[j - 1], a[j]) > 0; j--) { int t = a[j]; a[j] = a[j - 1]; a[j - 1] = t; }
        return ((a[0] * 10 + a[1]) * 10 + a[2]) * 10 + a[3];
      }
      int main(void) {
        order private = one ? alone : 0;
        return pick(one) == falling && choice.tag == 7 ? private(sorted(pick(one - 1)), 10000) + sorted(choice.by) : -1;
      }`);
    expect(returnValue).toBe('12344321');
    expect(Object.keys(owners).sort()).toEqual(['falling', 'main', 'pick', 'rising']);
  });

  test('an address may cross as an integer, and leave the cluster', async () => {
    const { returnValue, owners } = await simulate(
      `
      static int kept[2] __attribute__((aligned(128))) = {3, 4};
      ${HWCALL} int peek(unsigned bits) { union { unsigned bits; int *p; } pun = {bits}; return *pun.p; }
      int *f(int **out) { *out = kept; return kept + peek((unsigned)kept) - 2 + (unsigned)kept % 128; }`,
      { top: 'f', args: { out: '[null]' } },
    );
    expect(owners.f).toEqual(['kept']);
    expect(Number(returnValue) % 128).toBe(4);
  });

  test("a callee's trap ends the call, and the host sets globals", async () => {
    const source = `
      #include <stdlib.h>
      int limit;
      ${HWCALL} int checked(int x) { if (x > limit) exit(x - limit); return x; }
      int f(int x) { return checked(x) + 1; }`;
    const { trap } = await simulate(source, { top: 'f', args: { x: '12', limit: '9' } });
    expect(trap).toEqual({ kind: 'exit', code: '3' });
  });

  test('a call with four parameters and a result costs at most 10 cycles more than a private one', async () => {
    const source = readFileSync(packageFile('examples/hwcall/call-cost.c'), 'utf8');
    const shared = await simulate(source, { waitStates: 0 });
    const macros = [{ kind: 'define', text: 'PRIVATE' }] as const;
    const own = await simulate(source, { waitStates: 0, macros });
    expect([Object.keys(shared.owners), Object.keys(own.owners)]).toEqual([['main', 'mix'], ['main']]);
    expect(own.compilation.modules).toHaveLength(2);
    expect(shared.cycles - own.cycles).toBeLessThanOrEqual(10);
  });

  test('its wrapper takes at most 300 LUTs', async () => {
    const { verilog } = await compileCluster(readFileSync(packageFile('examples/hwcall/call-cost.c'), 'utf8'), {
      top: 'mix',
    });
    const script = 'read_verilog mix.v; blackbox mix_mix_core; synth_xilinx -flatten -top mix; stat';
    const log = await withFiles({ 'mix.v': verilog }, (folder) => runTool('yosys', ['-p', script], folder));
    const counts = [...log.slice(log.lastIndexOf('=== mix ===')).matchAll(/(\d+) +LUT\d|LUT\d +(\d+)/g)];
    const luts = counts.reduce((sum, [, before, after]) => sum + Number(before ?? after), 0);
    expect(luts).toBeGreaterThan(32);
    expect(luts).toBeLessThanOrEqual(300);
  });
});

describe('what cannot be built', () => {
  test.each([
    [
      `int g(int);\n${HWCALL} int f(int n) { return n ? g(n) : 0; }\nint g(int n) {\n  return f(n - 1) * 2; }\nint main(void) { return f(3); }`,
      "design.c:4:10: the accelerator 'f' may be called while it is running",
    ],
    [
      `${HWCALL} void set(int *);\nint f(int n) {\n  int x;\n  set(&x);\n  return n ? f(n - 1) * x : 1; }\nint main(void) { return f(3); }`,
      "design.c:3:7: the address of this variable of the recursive function 'f' may leave its accelerator",
    ],
  ])('is refused with its place %#', async (source, message) => {
    await expect(compileCluster(source)).rejects.toThrow(message);
  });

  test('only a global can be exported', async () => {
    await expect(compileCluster('static int n;\nint main(void) { return n++; }', { exports: ['n'] })).rejects.toThrow(
      "design.c:1:12: cannot export 'n'",
    );
  });
});

test.each([
  [[], ["the only results of 'f' go to the private global 'total'"]],
  [['total'], []],
])('results that the host cannot see get a warning, with --export %j', async (exports, expected) => {
  const warnings: string[] = [];
  const options = { top: 'f', exports, warn: ({ message }) => void warnings.push(message) };
  await compileCluster('int total; void f(int x) { total += x; }', options);
  expect(warnings).toEqual(expected);
});

test('--export gives RAM ports under the minimal interface', async () => {
  const source =
    'int table[4] = {1, 2, 3, 4}; short total; void f(int i) { total += table[i]; ((char *)table)[4 * i + 1] = 1; }';
  const { verilog } = await compileCluster(source, { top: 'f', interface: 'minimal', exports: ['table', 'total'] });
  const bench = `
    module tb;
      reg clock = 0, reset = 1, start = 0, oe = 0, we = 0;
      wire done;
      wire [31:0] word;
      wire [15:0] total;
      always #5 clock = !clock;
      f dut (.clock(clock), .reset(reset), .start_port(start), .done_port(done), .i(32'd2),
             .table_address(2'd2), .table_oe(oe), .table_we(we), .table_wdata(32'd30), .table_rdata(word),
             .total_we(we), .total_wdata(16'd500), .total_rdata(total));
      initial begin
        #10 reset = 0; oe = 1;
        #10 $display("%0d", word); oe = 0; we = 1;
        #10 we = 0; start = 1;
        #10 start = 0;
        #100 oe = 1;
        #10 $display("%0d %0d", word, total);
        $finish;
      end
    endmodule`;
  expect(await runIcarus(bench + '\n' + verilog)).toBe('3 286 530');
  await simulate(source, { top: 'f', interface: 'minimal', exports: ['table', 'total'], args: { i: '1' } });
});

test('the driver makes the accesses that the register map asks for', async () => {
  const source =
    'struct s { char b[6]; }; int gain; long long f(signed char base, struct s s, float *p) { return base + s.b[5] + gain; }';
  const { header } = await compileCluster(source, { top: 'f', exports: ['gain'], validate: false });
  const program = `
    #include <stdio.h>
    static const unsigned answers[] = {1, 1, 2, 0x89abcdef, 0x01234567};
    static int reads;
    #define F_READ(address) (printf("r%x ", (unsigned)(address)), answers[reads++])
    #define F_WRITE(address, word) printf("w%x=%x ", (unsigned)(address), (unsigned)(word))
    #include "f.h"
    int main(void) {
      int64_t result = 0;
      unsigned state = f_call(0x100, -2, "abcdef", 0x2000, &result);
      printf("%d %llx %x %x %x", state == F_DONE, (long long)result, F_GAIN, F_GAIN_SIZE, F_SPAN);
    }`;
  const output = await withFiles({ 'f.h': header!, 'main.c': program }, async (folder) => {
    await runTool('gcc', ['-std=c99', '-Wall', '-Wextra', '-Werror', 'main.c', '-o', 'main'], folder);
    return runTool(`${folder}/main`, [], folder);
  });
  expect(output).toBe(
    'w104=fe w108=64636261 w10c=6665 w110=2000 w100=0 r100 r100 r100 r114 r118 1 123456789abcdef 20 4 40',
  );
});

test('the driver tells apart names that differ only in case, or in what C cannot spell', async () => {
  const source = `${HWCALL} int ä(int x) { return x; } ${HWCALL} int ö(int x) { return -x; }
    int f(int a, int A, int a_1, int base, int base_1) { return ä(a + A + a_1) + ö(base + base_1); }`;
  const { header } = await compileCluster(source, { top: 'f', validate: false });
  const program = `
    #include <stdio.h>
    #define F_READ(address) ((void)(address), F_DONE)
    #define F_WRITE(address, word) printf("%x=%x ", (unsigned)(address), (unsigned)(word))
    #include "f.h"
    int main(void) { f_start(0, 0, 1, 2, 3, 4, 5); }`;
  const output = await withFiles({ 'f.h': header!, 'main.c': program }, async (folder) => {
    await runTool('gcc', ['-Werror', 'main.c', '-o', 'main'], folder);
    return runTool(`${folder}/main`, [], folder);
  });
  expect(output).toBe('4=1 8=2 c=3 10=4 14=5 0=0 ');
});
