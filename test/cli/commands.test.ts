import { describe, expect, test } from 'vitest';
import type { Report } from '../../compiler/index.js';
import { GCD, installHwcc, Workspace } from './workspace.js';

const installation = installHwcc();
const workspace = (files?: Record<string, string>): Workspace =>
  new Workspace(installation, { 'gcd.c': GCD, ...files });

describe('usage', () => {
  test('help has examples', async () => {
    const { stdout, exitCode } = await workspace().hwcc('sim --help');
    expect(stdout).toContain('Examples:\n  hwcc sim fir.c');
    expect(exitCode).toBe(0);
  });

  test.each([
    ['', 'name a command'],
    ['compil gcd.c', 'did you mean compile?'],
    ['compile gcd.c --clock-perod 5', 'did you mean --clock-period?'],
    ['compile gcd.c --clock-period 0', 'nanoseconds above 0'],
    ['compile gcd.c -O7', 'Allowed choices are 0, 1, 2, 3, s'],
    ['compile gcd.c --top gcd --dump-after simplfy', "did you mean 'simplify'?"],
    ['sim gcd.c --arg a', 'NAME=VALUE'],
    ['compile absent.c', 'absent.c'],
  ])('hwcc %s is refused', async (args, message) => {
    const { stdout, stderr, exitCode } = await workspace().hwcc(args);
    expect(stderr).toContain(message);
    expect([stdout, exitCode]).toEqual(['', 2]);
  });

  test('an error is one JSON object, and still a message with its place', async () => {
    const { stdout, stderr, exitCode } = await workspace({ 'a.c': 'int main(void) { return x; }' }).hwcc(
      'run a.c --json',
    );
    expect(JSON.parse(stdout)).toMatchObject({
      error: { kind: 'input', location: { file: 'a.c', line: 1, column: 25 } },
    });
    expect(stderr).toMatch(/^a\.c:1:25: error: /);
    expect(exitCode).toBe(2);
  });

  test('NO_COLOR wins over FORCE_COLOR, and a pipe gets no colour', async () => {
    const { stdout } = await workspace().shell(
      'hwcc x 2>&1 | head -1; export FORCE_COLOR=1; hwcc x 2>&1 | head -1; NO_COLOR=1 hwcc x 2>&1 | head -1',
    );
    expect(stdout.split('\n').map((line) => line.includes('\x1b['))).toEqual([false, true, false]);
  });
});

describe('compile', () => {
  test('writes the Verilog and both reports, and shows each step once', async () => {
    const project = workspace();
    const { stdout, stderr, exitCode } = await project.hwcc('compile gcd.c --top gcd -o out');
    expect(project.list('out')).toEqual(['gcd.v', 'report.html', 'report.json']);
    expect(project.read('out/gcd.v')).toMatch(/^module gcd\b/m);
    expect(project.read('out/report.html')).toContain('"pass":"schedule"');
    const report = JSON.parse(project.read('out/report.json')) as Report;
    expect(report).toMatchObject({ version: 1, top: 'gcd', proved: true, provedTo: 'netlist' });
    const shown = stderr.split('\n').map((line) => line.trim().split(' ')[0]);
    expect(shown).toEqual([...new Set(report.validation.map(({ pass }) => pass))]);
    expect(stdout).toContain('gcd is proved');
    expect(exitCode).toBe(0);
  });

  test('is never proved without validation', async () => {
    const project = workspace();
    const { stdout, exitCode } = await project.hwcc('compile gcd.c --top gcd --no-validate --json --dump-after lower');
    expect(JSON.parse(stdout)).toMatchObject({ proved: false, validation: [] });
    expect(project.read('build/report.json').trimEnd()).toBe(stdout);
    expect(project.read('build/gcd.000-lower.ir')).toContain('function @gcd');
    expect(exitCode).toBe(0);
  });

  test('-MD tells Make of headers', async () => {
    const project = workspace({
      'a.c': '#include <stdint.h>\n#include "my n.h"\nint main(void) { return N; }',
      'inc/my n.h': '#define N 3',
      Makefile: 'build/main.v:\n\ttrue\ninclude build/main.d\n',
    });
    await project.hwcc('compile a.c -Iinc -MD -O0 --no-validate');
    expect(project.read('build/main.d')).toBe('build/main.v: a.c \\\n  inc/my\\ n.h\ninc/my\\ n.h:\n');
    const { stdout } = await project.shell('make -q; echo $?; touch -d tomorrow inc/*; make -q; echo $?');
    expect(stdout).toBe('0\n1');
  });
});

describe('run', () => {
  test('-D and -U act in order, and no outside tool is needed', async () => {
    const project = workspace({ 'a.c': '#ifndef B\n#define B 0\n#endif\nint main(void) { return 10 * A + B; }' });
    project.env.PATH = '';
    const { stdout } = await project.hwcc('run a.c -DA=1 -UA -D A=4 -DB=7 -U B -O2 --json');
    expect(JSON.parse(stdout)).toEqual({ calls: [{ returnValue: '40' }], stdout: '' });
  });

  test("prints the program's text and then its outcome, with status 0 whatever that is", async () => {
    const source = '#include <stdio.h>\n#include <stdlib.h>\nint main(void) { printf("no newline"); exit(3); }';
    const { stdout, exitCode } = await workspace({ 'a.c': source }).hwcc('run a.c');
    expect([stdout, exitCode]).toEqual(['no newline\nmain trapped with exit (code 3)', 0]);
  });

  test('an unmet expectation is a difference', async () => {
    const calls = JSON.stringify({ calls: [{ args: { a: 4, b: 6 }, expect: { returnValue: 3 } }] });
    const { exitCode } = await workspace({ 'calls.json': calls }).hwcc('run gcd.c --top gcd --vectors calls.json');
    expect(exitCode).toBe(1);
  });

  test('has the stack for deep nesting', async () => {
    const source = `int main(void) { int x = 7; return ${'('.repeat(9000)}x${')'.repeat(9000)}; }`;
    expect((await workspace({ 'a.c': source }).hwcc('run a.c')).stdout).toBe('main returned 7');
  });
});

describe('sim', () => {
  const CALL = 'sim gcd.c --top gcd --arg a=48 --arg b=18 --simulator icarus';

  test('gives the calls, the verdicts and the waves, and leaves nothing else', async () => {
    const project = workspace();
    const { stdout, exitCode } = await project.hwcc(`${CALL} --vcd gcd.vcd --json`);
    expect(JSON.parse(stdout)).toMatchObject({
      calls: [{ returnValue: '6' }],
      stdout: '',
      matches: true,
      proved: true,
    });
    expect(project.read('gcd.vcd')).toContain('done_port');
    expect([project.list(), project.list(project.temporaryFolder), exitCode]).toEqual([['gcd.c', 'gcd.vcd'], [], 0]);
  });

  test('is undecided when the cycles run out', async () => {
    const { stderr, exitCode } = await workspace().hwcc(`${CALL} --no-validate --max-cycles 2`);
    expect(stderr).toContain('--max-cycles');
    expect(exitCode).toBe(3);
  });

  test('says how to get a missing simulator, as doctor does', async () => {
    const project = workspace();
    project.env.PATH = project.folder;
    const sim = await project.hwcc(`${CALL} --no-validate`);
    expect(sim.stderr).toContain('apt-get install iverilog');
    expect(sim.exitCode).toBe(4);
    const { tools } = JSON.parse((await project.hwcc('doctor --json')).stdout) as { tools: object[] };
    expect(tools[0]).toMatchObject({ name: 'iverilog', found: false, install: 'sudo apt-get install iverilog' });
  });
});

test('doctor gives the version of a tool that it finds', async () => {
  const project = workspace();
  project.fakeTool('yosys', 'echo Yosys 9.87');
  expect((await project.hwcc('doctor')).stdout).toMatch(/yosys +9\.87 /);
});

test('synth gives the area, and the longest path with its lines of C', async () => {
  const { stdout, exitCode } = await workspace().hwcc('synth gcd.c --top gcd --target ice40 --clock-period 40');
  expect(stdout).toMatch(/^Area on iCE40 HX8K: \d+ LUTs/);
  expect(stdout).toMatch(/ ns {2}\S+ +gcd\.c:\d/);
  expect(stdout).toContain('The 40 ns clock is met');
  expect(exitCode).toBe(0);
});
