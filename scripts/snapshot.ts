/**
 * Copies the compiler into a folder as plain JavaScript. Measurements and tests of the command run on such a copy:
 * it starts as fast as an installed hwcc, which source run through tsx does not, and later edits cannot reach it.
 */
import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { bundlePage } from '../compiler/report/bundle.js';
import { packageFile } from '../compiler/support/package-files.js';

/** Files keep their place, so the command is `compiler/cli/main.js`. `extraSources` are named from the root. */
export function takeSnapshot(folder: string, extraSources: readonly string[] = []): void {
  for (const shipped of ['package.json', 'runtime-ip', 'templates']) {
    cpSync(packageFile(shipped), path.join(folder, shipped), { recursive: true });
  }
  symlinkSync(packageFile('node_modules'), path.join(folder, 'node_modules'));

  const entries = readdirSync(packageFile('compiler'), { recursive: true, encoding: 'utf8' });
  const sources = entries.filter((entry) => entry.endsWith('.ts')).map((entry) => path.join('compiler', entry));
  buildSync({
    entryPoints: [...sources, ...extraSources].map(packageFile),
    outbase: packageFile('.'),
    outdir: folder,
    format: 'esm',
    target: 'es2023',
  });
  writeFileSync(path.join(folder, 'compiler/report/page.bundle.js'), bundlePage());
}
