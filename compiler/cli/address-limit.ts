/**
 * Node reserves 10 GiB of addresses around the memory of each WebAssembly module, so that it need check no bounds.
 * Under `ulimit -v`, as batch queues set it, that fails however little is used. Only a flag at Node's start turns it
 * off, so under such a limit the command starts itself again.
 */
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { ENDING_SIGNALS } from './exit-status.js';

const FLAG = '--disable-wasm-trap-handler';

export function mustRestart(): boolean {
  if (process.execArgv.includes(FLAG)) return false;
  try {
    const isLimited = /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'utf8'));
    return isLimited && process.allowedNodeEnvironmentFlags.has(FLAG);
  } catch {
    return false;
  }
}

/** This process then ends as the new one does. */
export function restart(): void {
  // glibc would reserve 64 MiB for each thread.
  const env = { MALLOC_ARENA_MAX: '2', ...process.env };
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
    env,
  });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of ENDING_SIGNALS) process.on(signal, forward);
  child.on('exit', (status, signal) => {
    for (const ending of ENDING_SIGNALS) process.off(ending, forward);
    if (signal) process.kill(process.pid, signal);
    else process.exitCode = status ?? undefined;
  });
}
