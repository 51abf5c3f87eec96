/** Runs a snapshot of the command under GNU time, `prlimit` and `timeout`. */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { withScratchFolder } from '../../compiler/support/tools.js';
import { runTimed, type Timed } from '../gnu-time.js';
import { takeSnapshot } from '../snapshot.js';

interface Bounds {
  readonly seconds: number;
  readonly gibibytes: number;
}

/** Writes `text` into `file`, and runs hwcc with `args` beside it. */
type Runner = (file: string, text: string, args: readonly string[]) => Timed;

export function withTimedCommand({ seconds, gibibytes }: Bounds, work: (run: Runner) => void): Promise<void> {
  return withScratchFolder((folder) => {
    takeSnapshot(folder);
    const bounds = ['prlimit', `--as=${gibibytes * 2 ** 30}`, 'timeout', String(seconds)];
    work((file, text, args) => {
      writeFileSync(path.join(folder, file), text);
      return runTimed([...bounds, process.execPath, 'compiler/cli/main.js', ...args], folder);
    });
    return Promise.resolve();
  });
}
