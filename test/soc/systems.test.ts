/** Whole systems, built by the real command in a folder whose name has a space, and run. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { installHwcc, Workspace } from '../cli/workspace.js';

const installation = installHwcc();

function projectWith(...files: string[]): Workspace {
  const named = files.map((file) => [file.replace(/.*\//, ''), readFileSync(packageFile(file), 'utf8')] as const);
  return new Workspace(installation, Object.fromEntries(named));
}

async function json(project: Workspace, args: string, status = 0): Promise<Record<string, unknown>> {
  const { stdout, stderr, exitCode } = await project.hwcc(`${args} --json`);
  expect(exitCode, stderr).toBe(status);
  return JSON.parse(stdout) as Record<string, unknown>;
}

/** What the same files do on a PC. */
async function withGcc(project: Workspace, files: string): Promise<{ uart: string; exitCode?: number }> {
  Object.assign(project.env, {
    ORACLE: packageFile('scripts/run-with-gcc'),
    HEADERS: packageFile('runtime-ip/soc/include'),
  });
  const { stdout, exitCode } = await project.shell(`"$ORACLE" -I"$HEADERS" ${files}`);
  return { uart: `${stdout}\n`, exitCode };
}

const QUICKLY = '--simulator icarus --no-validate';

test('a CRC lights the LEDs, by polling and by interrupt', async () => {
  const project = projectWith('examples/soc/crc.c');
  const gpio = { levels: 0x26, driven: 0xff };
  expect(await json(project, 'soc crc.c --compare')).toMatchObject({
    ...{ exitCode: 0, uart: '', cycles: expect.any(Number) as number, gpio },
    ...{ software: { exitCode: 0, gpio }, matches: true, proved: true },
  });
  expect(project.list('build')).toEqual(
    'Makefile bench.v firmware firmware.bin firmware.elf firmware.hex include memory-map.json report.html report.json soc.v'.split(
      ' ',
    ),
  );
  expect(project.list(project.temporaryFolder)).toEqual([]);
});

test('a system runs in Icarus; new firmware from its Makefile loads through the debug port, in Verilator', async () => {
  const project = projectWith('examples/soc/tour.c');
  const name = `it's "a" $tour #1.c`;
  const tour = project.read('tour.c');
  project.write(name, tour);
  const { stdout } = await project.shell(`hwcc soc it*.c ${QUICKLY} --json -o 'my system'`);
  expect(JSON.parse(stdout)).toMatchObject(await withGcc(project, 'tour.c'));

  const image = project.read('my system/firmware.hex');
  expect(await project.shell("make -C 'my system'")).toMatchObject({ exitCode: 0, stderr: '' });
  expect(project.read('my system/firmware.hex') === image).toBe(true);

  project.write(name, tour.replace('calls = 100', 'calls = 7000').replace('return 0', 'return 9'));
  const loaded = await project.shell(
    "make -s -C 'my system' && hwcc load 'my system' --sim --simulator verilator --json",
  );
  expect(loaded.stderr).toBe('');
  expect(JSON.parse(loaded.stdout)).toMatchObject({ ...(await withGcc(project, 'it*.c')), exitCode: 9 });

  project.write(name, tour.replace('3 * x', '5 * x'));
  expect((await project.shell("make -C 'my system'")).stderr).toContain('a marked function seems to have changed');
}, 300_000);

test('values of every kind pass as gcc passes them', async () => {
  const project = projectWith('test/soc/programs/values.c');
  expect(await json(project, `soc values.c ${QUICKLY} --wait polling`)).toMatchObject(
    await withGcc(project, 'values.c'),
  );
});

test('a variable or a function that both sides have is one thing', async () => {
  const project = projectWith('test/soc/programs/sharing.c', 'test/soc/programs/sharing-other.c');
  const files = 'sharing.c sharing-other.c';
  const shared = ['count', 'count.1', 'history', 'next', 'primes'].map((name) => ({ name }));
  expect(await json(project, `soc ${files} ${QUICKLY} --gcc-flag=-DPICOLIBC_INTEGER_PRINTF_SCANF`)).toMatchObject({
    ...(await withGcc(project, files)),
    memoryMap: { shared },
  });
});

test('traps reach the firmware, with their cause', async () => {
  const project = projectWith('test/soc/programs/traps.c');
  expect(await json(project, `soc traps.c ${QUICKLY}`)).toMatchObject({
    uart: 'rA00 rB00 rE70 rF00 rF00 oE705',
    exitCode: 3,
  });
});

test('a peripheral interrupts, and its handler calls an accelerator', async () => {
  const project = projectWith('examples/soc/timer.c', 'examples/soc/timer.v');
  expect(await json(project, `soc timer.c --peripheral timer.v ${QUICKLY}`)).toMatchObject({
    uart: 'abcd\n',
    exitCode: 0,
  });
});

test("accelerators' text reaches the UART, also from two that run at once", async () => {
  const project = projectWith('test/soc/programs/printing.c');
  expect(await json(project, `soc printing.c ${QUICKLY}`)).toMatchObject({
    uart: '<" me?%é2  |0.5|-1 100000000\0\nabab>',
    exitCode: 0,
  });
});

test("an accelerator's exit ends the program, and a difference is found", async () => {
  const project = new Workspace(installation, {
    'a.c': `#include <stdio.h>
      #include <stdlib.h>
      static void finish(int c) {
      #ifdef __HWCC__
        c++;
      #endif
        exit(c);
      }
      int main(void) { putchar(getchar()); finish(getchar()); }`,
    typed: 'xy',
  });
  expect(await json(project, `soc a.c --hwcall finish --input typed --compare ${QUICKLY}`, 1)).toMatchObject({
    ...{ uart: 'x', exitCode: 122 },
    ...{ software: { uart: 'x', exitCode: 121 }, matches: false },
  });
});

test('a full stack ends the program with a message', async () => {
  const project = new Workspace(installation, {
    'a.c':
      'int deep(int n) { volatile int a[100]; a[0] = n; return deep(n + 1) + a[0]; } int main(void) { return deep(0); }',
  });
  const uart = expect.stringContaining('the stack is full') as string;
  expect(await json(project, `soc a.c --ram 6K ${QUICKLY}`)).toMatchObject({ uart, exitCode: 139 });
});

test('each pragma that a system cannot meet gets one warning, and the report and the dumps have the C', async () => {
  const project = new Workspace(installation, {
    'a.c': `#pragma HLS unroll
      int table[16];
      static int at(int i) {
      #pragma HLS array_partition variable=table
        return table[i];
      }
      __attribute__((hwcall)) int f(int a[16]) {
      #pragma HLS interface bram port=a
        return at(a[1]);
      }
      __attribute__((hwcall)) int g(int i) { return at(i); }
      int main(void) { int soft(void) { return f(table) + g(0); } return soft(); }`,
  });
  const { stderr } = await project.hwcc('soc a.c --no-validate --dump-after lower');
  expect(stderr.match(/^a\.c.*/gm)).toEqual([
    expect.stringMatching(/^a\.c:1:1: warning: #pragma HLS unroll is ignored/),
    expect.stringMatching(/^a\.c:8:7: warning: 'a' gets no RAM ports/),
    expect.stringMatching(/^a\.c:4:7: warning: .* 'table' is reached over the bus/),
  ]);
  expect(project.read('build/report.html')).toContain('return at(a[1]);');
  expect(project.list('build')).toContain('f.000-lower.ir');
});

describe('nothing is written', () => {
  const MARKED = '__attribute__((hwcall)) int f(int n)';

  test.each([
    ['int main(void) {\n  return x;\n}', '', 2, /^a\.c:2:10: error: 'x' undeclared/],
    ['int g(void);\nint main(void) { return g(); }', '', 2, /^a\.c:2:1: error: undefined reference to 'g'/],
    [
      `int g(void) { int h(void) {} }\n${MARKED} { return g(); }\nint main(void) {}`,
      '',
      2,
      /^a\.c:1:\d+: error: a function cannot be defined here/,
    ],
    [
      `extern int x asm("y");\nint x;\n${MARKED} { return x++; }\nint main(void) { return f(0) + x; }`,
      '',
      2,
      /^a\.c:\d:\d+: error: 'x' .* another name in assembly/,
    ],
    [
      `static int *const p = (int[]){1};\n${MARKED} { return ++*p; }\nint main(void) { f(0); return *p; }`,
      '',
      2,
      /^a\.c:1:\d+: error: an accelerator uses this compound literal/,
    ],
    ['volatile char a[300 << 20]; int main(void) { return a[1]; }', '', 2, /does not fit in the RAM/],
    ['int main(void) { for (;;); }', '--max-cycles 500', 3, /has not ended after 500 cycles/],
  ])('for %j %s', async (source, flags, status, message) => {
    const project = new Workspace(installation, { 'a.c': source });
    const { stderr, exitCode } = await project.hwcc(`soc a.c ${flags}`);
    expect(stderr).toMatch(message);
    expect(exitCode).toBe(status);
    expect(project.list()).toEqual(['a.c']);
  });

  test("over the user's own Makefile", async () => {
    const project = new Workspace(installation, { 'a.c': 'int main(void) {}', Makefile: 'all:\n' });
    expect((await project.hwcc('soc a.c -o .')).exitCode).toBe(2);
    expect(project.read('Makefile')).toBe('all:\n');
  });

  test('without the toolchain, whose package is named', async () => {
    const project = new Workspace(installation, { 'a.c': 'int main(void) {}' });
    project.fakeTool('riscv64-unknown-elf-gcc', 'echo picolibc.specs');
    const stderr = (name: string): unknown => expect.stringContaining(name);
    expect(await project.hwcc('soc a.c')).toMatchObject({
      exitCode: 4,
      stderr: stderr('picolibc-riscv64-unknown-elf'),
    });
    project.env.PATH = project.folder;
    expect(await project.hwcc('soc a.c')).toMatchObject({ exitCode: 4, stderr: stderr('gcc-riscv64-unknown-elf') });
  });
});
