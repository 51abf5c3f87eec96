/** Runs a snapshot of the command under GNU time, `prlimit` and `timeout`. */
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { execaSync } from 'execa';
import { withScratchFolder } from '../../compiler/support/tools.js';
import { takeSnapshot } from '../snapshot.js';

interface Bounds {
  readonly seconds: number;
  readonly gibibytes: number;
}

export interface Timed {
  readonly status?: number;
  readonly stderr: string;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** Writes `text` into `file`, and runs hwcc with `args` beside it. */
type Runner = (file: string, text: string, args: readonly string[]) => Timed;

export function withTimedCommand({ seconds, gibibytes }: Bounds, work: (run: Runner) => void): Promise<void> {
  return withScratchFolder((folder) => {
    takeSnapshot(folder);
    const bounds = ['prlimit', `--as=${gibibytes * 2 ** 30}`, 'timeout', String(seconds)];
    work((file, text, args) => {
      writeFileSync(path.join(folder, file), text);
      const command = [
        '-q',
        '-o',
        'time',
        '-f',
        '%U %S %M',
        ...bounds,
        process.execPath,
        'compiler/cli/main.js',
        ...args,
      ];
      const { exitCode, stderr } = execaSync('/usr/bin/time', command, { cwd: folder, reject: false });
      const [user, system, kilobytes] = readFileSync(path.join(folder, 'time'), 'utf8').split(' ').map(Number);
      return { status: exitCode, stderr, cpuSeconds: user + system, megabytes: Math.round(kilobytes / 1024) };
    });
    return Promise.resolve();
  });
}
