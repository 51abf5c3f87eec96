/** Runs a command under GNU time. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { execaSync } from 'execa';

export interface Timed {
  readonly status?: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** It runs in `folder`, and leaves a file `time` there. */
export function runTimed(command: readonly string[], folder: string): Timed {
  const args = ['-q', '-o', 'time', '-f', '%e %U %S %M', ...command];
  const { exitCode: status, stdout, stderr } = execaSync('/usr/bin/time', args, { cwd: folder, reject: false });
  const [seconds, user, system, kilobytes] = readFileSync(path.join(folder, 'time'), 'utf8').split(' ').map(Number);
  return { status, stdout, stderr, seconds, cpuSeconds: user + system, megabytes: Math.round(kilobytes / 1024) };
}
