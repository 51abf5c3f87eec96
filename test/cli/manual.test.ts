/** Follows the manual as a new user would: the first commands of each page are run as they are written there. */
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { installHwcc, Workspace } from './workspace.js';

const installation = installHwcc();

/** The lines of the first fenced block that runs hwcc, and of the block after it. */
function firstExampleOf(page: string): string[][] {
  const blocks = [...readFileSync(packageFile(page), 'utf8').matchAll(/^```\w*\n(.*?)\n```$/gms)].map(([, text]) =>
    text.split('\n'),
  );
  const first = blocks.findIndex((lines) => lines.some((line) => /^(\$ )?hwcc /.test(line)));
  expect(first).toBeGreaterThanOrEqual(0);
  return blocks.slice(first, first + 2);
}

/** In a copy of `examples/`, up to the first command that fails. */
async function follow(commands: readonly string[]): Promise<{ stdout: string; exitCode?: number; project: Workspace }> {
  const project = new Workspace(installation);
  cpSync(packageFile('examples'), path.join(project.folder, 'examples'), { recursive: true });
  const { stdout, exitCode } = await project.shell(['set -e', ...commands].join('\n'));
  return { stdout, exitCode, project };
}

test("the README's first kernel", async () => {
  // Yosys takes ten seconds to start on xc7, and test/synth runs it.
  const commands = firstExampleOf('README.md')[0].filter((line) => !line.startsWith('hwcc synth '));
  const { stdout, exitCode, project } = await follow(commands);
  expect(stdout).toMatch(/main is proved.*the Verilog matches the C/s);
  expect([project.list('build'), exitCode]).toEqual([['main.v', 'report.html', 'report.json'], 0]);
});

test('arguments, vectors and a test bench', async () => {
  const { stdout, exitCode } = await follow(firstExampleOf('docs/simulation.md')[0]);
  expect([stdout.match(/the Verilog matches the C/g)?.length, exitCode]).toEqual([2, 0]);
});

test('accelerators on Wishbone', async () => {
  const { stdout, exitCode, project } = await follow(firstExampleOf('docs/wishbone.md')[0]);
  expect(stdout).toContain('the Verilog matches the C');
  expect([project.read('build/main.v').includes('wbs_cyc_i'), exitCode]).toEqual([true, 0]);
  expect(project.list('build')).toContain('main.h');
});

test('check prints what its page shows', async () => {
  const [transcript] = firstExampleOf('docs/check.md');
  const isTyped = (line: string): boolean => line.startsWith('$ ');
  const { stdout, exitCode } = await follow(transcript.filter(isTyped).map((line) => line.slice(2)));
  expect([stdout.split('\n'), exitCode]).toEqual([transcript.filter((line) => !isTyped(line)), 1]);
});

test('quotient prints what its page shows', async () => {
  const [commands, printed] = firstExampleOf('docs/quotient.md');
  const { stdout, exitCode } = await follow(commands);
  expect([stdout.split('\n').slice(0, printed.length), exitCode]).toEqual([printed, 0]);
});
