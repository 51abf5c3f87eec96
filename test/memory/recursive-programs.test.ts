import { execa } from 'execa';
import { expect, test } from 'vitest';
import { compileAndSimulate, runProgram } from '../../compiler/sim/index.js';
import { packageFile } from '../../compiler/support/package-files.js';

const file = packageFile('test/programs/recursive-algorithms.c');

test('recursive algorithms are proved, and print in hardware what they print under gcc', async () => {
  const { stdout } = await execa(packageFile('scripts/run-with-gcc'), [file], { stripFinalNewline: false });
  const { result, compilation } = await compileAndSimulate([file], { simulator: 'icarus' });
  expect(result).toMatchObject({ calls: [{ returnValue: '0' }], stdout, matches: true });
  expect(compilation.report.proved).toBe(true);
});

test('too deep a recursion traps in the interpreter and in hardware', async () => {
  const trapped = { calls: [{ trap: { kind: 'stack-overflow' } }] };
  expect(await runProgram([file], { stackDepth: 4 })).toMatchObject(trapped);
  const { result } = await compileAndSimulate([file], { stackDepth: 4, simulator: 'icarus', validate: false });
  expect(result).toMatchObject({ ...trapped, matches: true });
});
