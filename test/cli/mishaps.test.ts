/** Whatever goes wrong, the user's files stay as they were and nothing is left behind. */
import { readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { GCD, installHwcc, Workspace } from './workspace.js';

const installation = installHwcc();
const workspace = (files?: Record<string, string>): Workspace =>
  new Workspace(installation, { 'gcd.c': GCD, ...files });
const FLAGS = '--top gcd -O0 --no-validate';

function isRunning(pid: string): boolean {
  try {
    return !/^State:\s*Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

test.each([
  ['a source behind a link', `compile gcd.c ${FLAGS} -o linked`, 'gcd.c'],
  ['a header', `compile includer.c ${FLAGS} -o .`, 'gcd.v'],
  ['a source, with waves', `sim gcd.c ${FLAGS} --arg a=1 --arg b=1 --vcd gcd.c`, 'gcd.c'],
])('%s is never overwritten', async (_, args, input) => {
  const project = workspace({ 'gcd.v': GCD, 'includer.c': '#include "gcd.v"' });
  const { stderr, exitCode } = await project.shell(`mkdir linked; ln -s ../gcd.c linked/gcd.v; hwcc ${args}`);
  expect(stderr).toContain(`would overwrite the input '${input}'`);
  expect([project.read(input), project.list(), exitCode]).toEqual([GCD, ['gcd.c', 'gcd.v', 'includer.c', 'linked'], 2]);
});

test('a write that fails half-way leaves the earlier outputs', async () => {
  const project = workspace({ 'build/gcd.v': 'earlier', 'build/report.json': 'earlier' });
  const { stderr, exitCode } = await project.shell(`ulimit -f 1; hwcc compile gcd.c ${FLAGS}`);
  expect(stderr).toContain("cannot write 'build/gcd.v': file too large");
  expect(project.list('build')).toEqual(['gcd.v', 'report.json']);
  expect([project.read('build/gcd.v'), project.read('build/report.json'), exitCode]).toEqual(['earlier', 'earlier', 2]);
});

test('a temporary folder without room is no fault in hwcc', async () => {
  const project = workspace();
  const { stderr, exitCode } = await project.shell(`ulimit -f 1; hwcc sim gcd.c ${FLAGS} --arg a=1 --arg b=1`);
  expect(stderr).toContain('a temporary file cannot be written');
  expect([project.list(project.temporaryFolder), exitCode]).toEqual([[], 4]);
});

test('a temporary folder with spaces and quotes in its name does not reach a shell', async () => {
  const project = workspace();
  const folder = `it's a "folder"`;
  project.write(`${folder}/kept`, '');
  project.env.TMPDIR = path.join(project.folder, folder);
  const { stdout, exitCode } = await project.hwcc(`sim gcd.c ${FLAGS} --arg a=4 --arg b=6 --simulator icarus`);
  expect(stdout).toContain('gcd returned 2');
  expect([project.list(folder), exitCode]).toEqual([['kept'], 0]);
});

test('a limit on addresses leaves room to work, and to read a pipe twice', async () => {
  const project = workspace({ 'bad.c': 'int f(void) { return y; }' });
  const { stdout, stderr } = await project.shell(
    `cat gcd.c | hwcc check /dev/stdin gcd.c --top gcd; ulimit -v ${2 * 2 ** 20}; hwcc compile bad.c; echo $?`,
  );
  expect(stdout).toMatch(/are equivalent.*\n2$/s);
  expect(stderr).toContain("bad.c:1:22: error: use of undeclared identifier 'y'");
});

test('an interrupt ends the simulator and its children, and removes every temporary file', async () => {
  const project = workspace({ 'gcd.vcd': 'earlier' });
  project.fakeTool('vvp', `sleep 100 & echo $$ $! >'${project.folder}/pids'; wait`);
  const run = project.hwcc(`sim gcd.c ${FLAGS} --arg a=1 --arg b=1 --simulator icarus --vcd gcd.vcd`);
  await vi.waitFor(() => expect(project.read('pids')).toMatch(/\d \d+\n/), 60_000);
  const pids = project.read('pids').trim().split(' ');
  expect(pids.map(isRunning)).toEqual([true, true]);
  run.kill('SIGINT');
  expect(await run).toMatchObject({ signal: 'SIGINT', stderr: '' });
  await vi.waitFor(() => expect(pids.map(isRunning)).toEqual([false, false]), 10_000);
  expect(project.list(project.temporaryFolder)).toEqual([]);
  expect([project.list(), project.read('gcd.vcd')]).toEqual([['bin', 'gcd.c', 'gcd.vcd', 'pids'], 'earlier']);
});

test('a reader that stops early causes no message', async () => {
  const project = workspace({
    'a.c': '#include <stdio.h>\nint main(void) { for (int i = 0; i < 100000; i++) printf("%d\\n", i); }',
  });
  expect(await project.shell('hwcc run a.c | head -1')).toMatchObject({ stdout: '0', stderr: '' });
});

test('a fault in hwcc is a short message and a reproducer', async () => {
  const templates = path.join(installation, 'templates');
  renameSync(templates, `${templates}.gone`);
  onTestFinished(() => renameSync(`${templates}.gone`, templates));
  const project = workspace();
  const { stdout, stderr, exitCode } = await project.hwcc(`compile gcd.c ${FLAGS} --json`);
  expect(JSON.parse(stdout)).toMatchObject({ error: { kind: 'fault' } });
  expect([stderr.split('\n').length, exitCode]).toEqual([2, 70]);

  const reproducer = /report this with (\S+),/.exec(stderr)?.[1];
  const again = await project.shell(`rm gcd.c; cd ${reproducer}; eval "$(grep '^cd ' fault.txt)"`);
  expect(again.exitCode).toBe(70);
});
