/** Builds dist/ from nothing, so that no file of an earlier build is shipped, and makes the command executable. */
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';
import { fileURLToPath } from 'node:url';

const { resolve } = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Types are checked by `npm run typecheck`; here that would only make every installation slower.
const flags = ['--project', 'tsconfig.build.json', '--noCheck'];

rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [resolve('typescript/bin/tsc'), ...flags], {
  stdio: 'inherit',
});
chmodSync('dist/cli/main.js', 0o755);

const { bundlePage } = await import('../dist/report/bundle.js');
writeFileSync('dist/report/page.bundle.js', bundlePage());

// Of the grammar's package only this is used. Shipping it spares users that package's native install script.
for (const file of ['tree-sitter-c.wasm', 'LICENSE']) cpSync(resolve(`tree-sitter-c/${file}`), `dist/grammar/${file}`);
process.exitCode = status ?? 1;
