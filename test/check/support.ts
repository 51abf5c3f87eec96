import { readdirSync } from 'node:fs';
import path from 'node:path';
import { type Checked, checkJob } from '../../compiler/jobs/check.js';

export function checkFiles(files: readonly string[], options = {}): Promise<Checked> {
  return checkJob({ files, options }, () => {});
}

/** Two texts, as files with the given extension. The top function of C is `f`. */
export function checkTexts(before: string, after: string, extension = 'c'): Promise<Checked> {
  const files = [`before.${extension}`, `after.${extension}`];
  const sources = new Map([
    [files[0], before],
    [files[1], after],
  ]);
  return checkFiles(files, { sources, top: extension === 'c' ? 'f' : undefined });
}

export function pairIn(folder: string): string[] {
  const names = readdirSync(folder);
  return ['before.', 'after.'].map((stem) =>
    path.join(
      folder,
      names.find((name) => name.startsWith(stem)),
    ),
  );
}
