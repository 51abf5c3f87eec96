/** Makes one script of the code in page/ and its libraries. An installed hwcc has the result, and never loads this file. */
import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { packageFile } from '../support/package-files.js';

const LIBRARIES = ['@dagrejs/dagre', 'diff'];

export function bundlePage(): string {
  const { outputFiles } = buildSync({
    entryPoints: [packageFile('compiler/report/page/main.js')],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    legalComments: 'none',
    write: false,
  });
  const licences = LIBRARIES.map(
    (name) => `${name}\n\n${readFileSync(packageFile(`node_modules/${name}/LICENSE`), 'utf8')}`,
  );
  // A browser reads every line ending as \n, and would then find that the script's hash is wrong.
  return `/*! This page includes:\n\n${licences.join('\n')}*/\n${outputFiles[0].text}`.replaceAll('\r', '');
}
