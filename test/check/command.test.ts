import { expect, test } from 'vitest';
import { check } from '../../compiler/index.js';
import { installHwcc, Workspace } from '../cli/workspace.js';

const installation = installHwcc();

const SUM = 'int f(int n) {\n  int s = 0;\n  for (int i = 0; i < n; i++)\n    s += i * 2;\n  return s;\n}\n';
const FILES = {
  'sum.c': SUM,
  'same.c': SUM.replace('i * 2', 'i + i'),
  'wrong.c': SUM.replace('i * 2', 'i * i').replaceAll(/\bn\b/g, 'count'),
  'collatz.c':
    'int f(int n) { unsigned long long x = n > 0 ? n : 1; while (x != 1) x = x % 2 ? 3 * x + 1 : x / 2; return 0; }',
  'zero.c': 'int f(int n) { return 0; }',
  'm.fsmd': '"m" q0 0 ;',
};

test('a proof gives status 0, and its evidence on request', async () => {
  const project = new Workspace(installation, FILES);
  const plain = await project.hwcc('check sum.c same.c --top f --json');
  expect([plain.exitCode, JSON.parse(plain.stdout)]).toEqual([0, { verdict: 'equivalent' }]);
  expect(project.list()).toEqual(Object.keys(FILES).sort());

  const { stdout } = await project.hwcc('check sum.c same.c --top f --relation --export-smt proof.smt2');
  expect(stdout).toMatch(/^sum\.c and same\.c are equivalent\n[^]*before s\S* = after s/);
  expect(project.read('proof.smt2')).toContain('(check-sat)');
});

test('a difference gives status 1, and vectors that replay on each program', async () => {
  const project = new Workspace(installation, FILES);
  const { exitCode, stdout } = await project.hwcc('check sum.c wrong.c --top f --counterexample calls.json');
  expect(exitCode).toBe(1);
  expect(stdout.split('\n').slice(0, 5)).toEqual([
    'sum.c and wrong.c are not equivalent',
    '  call 1: n = 2',
    'On the last call:',
    '  sum.c returns 2',
    '  wrong.c returns 1',
  ]);
  expect((await project.hwcc('run sum.c --top f --vectors calls.json')).stdout).toBe('f returned 2');
  const simulated = await project.hwcc('sim wrong.c --top f --vectors calls.after.json --simulator icarus --json');
  expect(JSON.parse(simulated.stdout)).toMatchObject({ calls: [{ returnValue: '1' }], matches: true });

  const json = await project.hwcc('check sum.c wrong.c --top f --json');
  expect(JSON.parse(json.stdout)).toMatchObject({
    verdict: 'not-equivalent',
    counterexample: { calls: [{ args: { n: '2' }, globals: {} }] },
  });
  expect(project.list('build')).toContain('counterexample.json');
});

test('neither gives status 3, with the obligation that failed', async () => {
  const { exitCode, stdout } = await new Workspace(installation, FILES).hwcc('check collatz.c zero.c --top f --json');
  expect([exitCode, JSON.parse(stdout)]).toMatchObject([
    3,
    { verdict: 'unknown', reason: expect.stringContaining('loop') },
  ]);
});

test.each([
  ['sum.c m.fsmd', "m.fsmd:1:1: error: 'sum.c' is C, but 'm.fsmd' is an FSMD"],
  ['sum.c missing.c --top f', "cannot read 'missing.c': no such file"],
  ['sum.c', "missing required argument 'after'"],
  ['sum.c wrong.c --top f --counterexample sum.c', "would overwrite the input 'sum.c'"],
])('check %s gives status 2', async (args, message) => {
  const project = new Workspace(installation, FILES);
  const { exitCode, stderr } = await project.hwcc(`check ${args}`);
  expect([exitCode, stderr, project.read('sum.c')]).toEqual([2, expect.stringContaining(message), SUM]);
});

test('the library checks too', async () => {
  expect(await check('sum.c', 'wrong.c', { top: 'f', sources: FILES })).toMatchObject({
    verdict: 'not-equivalent',
    before: { outcome: 'returns 2' },
    warnings: [],
  });
});
