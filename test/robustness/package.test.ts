/** What `npm pack` ships is enough. To need no registry, the dependencies are linked, and only those that users get. */
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { scratchFolder } from '../sim/support.js';

const BUILT_FROM = [
  'compiler',
  'runtime-ip',
  'templates',
  'scripts',
  'package.json',
  'tsconfig.json',
  'tsconfig.build.json',
];

const USER = `import { compile, type Report } from 'hwcc';
const { report }: { report: Report } = await compile(['add.c'], { top: 'add', optimization: 's' });
console.log(report.proved);
`;

async function install(): Promise<string> {
  const [checkout, project] = [scratchFolder(), scratchFolder()];
  for (const name of BUILT_FROM) cpSync(packageFile(name), path.join(checkout, name), { recursive: true });
  symlinkSync(packageFile('node_modules'), path.join(checkout, 'node_modules'));
  const { stdout } = await execa('npm', ['pack', '--silent'], { cwd: checkout });

  const installed = path.join(project, 'node_modules/hwcc');
  mkdirSync(installed, { recursive: true });
  await execa('tar', ['-xzf', path.join(checkout, stdout), '--strip-components=1'], { cwd: installed });
  const { dependencies } = JSON.parse(readFileSync(path.join(installed, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    const link = path.join(project, 'node_modules', name);
    mkdirSync(path.dirname(link), { recursive: true });
    symlinkSync(packageFile(`node_modules/${name}`), link);
  }
  return project;
}

test('the packed command and library work with nothing but Node', { timeout: 300_000 }, async () => {
  const project = await install();
  writeFileSync(path.join(project, 'add.c'), '#include <stdlib.h>\nint add(int a, int b) { return abs(a) + b; }');
  writeFileSync(path.join(project, 'user.mts'), USER);
  const node = async (...args: string[]): Promise<string> =>
    (await execa(process.execPath, args, { cwd: project, env: { PATH: '' }, extendEnv: false })).stdout;

  expect(await node('node_modules/hwcc/dist/cli/main.js', 'compile', 'add.c', '--top', 'add')).toContain(
    'add is proved',
  );
  await node(packageFile('node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'user.mts');
  expect(await node('user.mjs')).toBe('true');
});
