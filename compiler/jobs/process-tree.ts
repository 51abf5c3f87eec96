import { readdirSync, readFileSync } from 'node:fs';

/** Ends a process and all that it started: a simulator's build is a tree of make, compilers and linkers. */
export function killProcessTree(root: number): void {
  const pending = [root];
  for (const pid of pending) {
    // A stopped process starts no more children, so the list that is read next is complete.
    send(pid, 'SIGSTOP');
    for (const child of childrenOf(pid)) pending.push(child);
    send(pid, 'SIGKILL');
  }
}

/** This process's children that were started with `setting`, such as `NAME=value`, in their environment. */
export function childrenStartedWith(setting: string): number[] {
  return childrenOf(process.pid).filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0').includes(setting);
    } catch {
      return false;
    }
  });
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended by itself.
  }
}

/** Empty where the system has no /proc. */
function childrenOf(pid: number): number[] {
  try {
    return readdirSync('/proc')
      .filter((entry) => /^\d+$/.test(entry) && parentOf(entry) === pid)
      .map(Number);
  } catch {
    return [];
  }
}

function parentOf(pid: string): number | undefined {
  try {
    return Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
  } catch {
    return undefined;
  }
}
