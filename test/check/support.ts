import { readdirSync } from 'node:fs';
import path from 'node:path';
import { checkJob } from '../../compiler/jobs/check.js';

export async function checkFiles(files: readonly string[], options = {}) {
  const warnings = [];
  const checked = await checkJob({ files, options }, (notice) =>
    warnings.push(...(notice.kind === 'warning' ? [notice.warning] : [])),
  );
  return { ...checked, warnings };
}

/** Two texts, as files with the given extension. The top function of C is `f`. */
export function checkTexts(before: string, after: string, extension = 'c', options = {}) {
  const files = [`before.${extension}`, `after.${extension}`];
  const sources = new Map([
    [files[0], before],
    [files[1], after],
  ]);
  return checkFiles(files, { sources, top: extension === 'c' ? 'f' : undefined, ...options });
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
