import { expect, test } from 'vitest';
import { installHwcc, Workspace } from '../cli/workspace.js';
import { TALLY } from './programs.js';

const installation = installHwcc();
const CALL = 'f.c --top f --arg seed=123456789';
const QUICK = '-O1 --no-validate --simulator icarus';

test('from traces of the C and the Verilog to the line of a bug, and from waves to a variable', async () => {
  const project = new Workspace(installation, { 'f.c': TALLY });
  await project.hwcc(`run ${CALL} --trace c.trace`);
  await project.hwcc(`sim ${CALL} ${QUICK} --trace verilog.trace --vcd f.vcd -o build`);
  expect(await project.hwcc('diff c.trace verilog.trace')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/\n +writes +40 +40 +40 +0 +0 +0\n[^]*No difference/),
  });

  project.write('bug.v', project.read('build/f.v').replace("+ 8'd3;", "+ 8'd4;"));
  const { exitCode, stdout } = await project.hwcc(`sim ${CALL} ${QUICK} --verilog bug.v --trace bug.trace`);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(
    /f\.c:10:\d+: error: first difference: the Verilog writes 4 to tally\[\d\] in cycle \d+, but the C writes 3 to/,
  );
  expect(stdout).toMatch(/\+= 3;[^]*Leading up to it in the C:\n.* to table\[\d+\] +f\.c:7/);
  const piped = await project.shell('hwcc diff c.trace <(cat bug.trace) --json');
  expect([piped.exitCode, JSON.parse(piped.stdout).firstDifference.location.line]).toEqual([1, 10]);

  const mapped = await project.hwcc(`map ${CALL} --vcd f.vcd --only hash --json --gtkwave f.gtkw`);
  const { variables } = JSON.parse(mapped.stdout);
  expect(variables).toMatchObject([{ name: 'hash' }]);
  expect(variables[0].candidates[0]).toMatchObject({
    signal: expect.stringMatching(/\.hash_\d+$/),
    fit: expect.closeTo(1, 1),
  });
  expect(project.read('f.gtkw')).toContain(`+{hash} ${variables[0].candidates[0].signal}[31:0]`);

  project.write('cut.vcd', project.read('f.vcd').replace(/(\nb[01]+) \S+\n(?![^]*\nb)[^]*/, '$1'));
  expect(await project.hwcc(`map ${CALL} --vcd cut.vcd`)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/^cut\.vcd:\d+:\d+: error: the waves are cut off here/m),
  });
});

test('a trace is never written over an input', async () => {
  const project = new Workspace(installation, { 'f.c': TALLY });
  expect((await project.hwcc(`run ${CALL} --trace f.c`)).exitCode).toBe(2);
  expect(project.read('f.c')).toBe(TALLY);
});
