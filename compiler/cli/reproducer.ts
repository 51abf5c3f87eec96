/** Saves what it takes to see a fault in hwcc again: the command, the versions, the evidence and the input files. */
import { copyFileSync, mkdirSync, mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Dump } from '../driver/stages.js';
import { version } from './version.js';

/** Returns advice that names the folder, or that gives the command alone where nothing can be saved. */
export function saveReproducer(evidence: string, inputs: Iterable<string>, dumps: readonly Dump[] = []): string {
  const command = ['hwcc', ...process.argv.slice(2)].map(quoteForShell).join(' ');
  try {
    const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-fault-'));
    // Whole paths are kept, so that includes still find each other.
    const mirror = (file: string): string => path.join(folder, 'files', path.resolve(file).replace(':', ''));
    for (const file of inputs) {
      if (!statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
      mkdirSync(path.dirname(mirror(file)), { recursive: true });
      copyFileSync(file, mirror(file));
    }
    mkdirSync(mirror('.'), { recursive: true });
    const lines = [
      `hwcc ${version()}, Node ${process.version}, ${process.platform} ${process.arch}`,
      `cd ${quoteForShell(path.relative(folder, mirror('.')))} && ${command}`,
      evidence,
    ];
    writeFileSync(path.join(folder, 'fault.txt'), `${lines.join('\n\n')}\n`);
    for (const { fileName, text } of dumps) writeFileSync(path.join(folder, fileName), text);
    return `please report this with ${folder}, which holds the command, the details and a copy of your input`;
  } catch {
    return `please report this with your input and the command: ${command}`;
  }
}

function quoteForShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
