/** The entry of the thread that does one job. It loads the code of that job alone. */
import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { parentPort, workerData } from 'node:worker_threads';
import { failureOf, type Notify, type WorkerMessage } from './messages.js';

const JOBS = {
  check: async () => (await import('./check.js')).checkJob,
  compile: async () => (await import('./compile.js')).compileJob,
  diff: async () => (await import('./diff.js')).diffJob,
  load: async () => (await import('./load.js')).loadJob,
  map: async () => (await import('./map.js')).mapJob,
  quotient: async () => (await import('./quotient.js')).quotientJob,
  run: async () => (await import('./run.js')).runJob,
  simulate: async () => (await import('./simulate.js')).simulateJob,
  soc: async () => (await import('./soc.js')).socJob,
  synthesize: async () => (await import('./synthesize.js')).synthesizeJob,
};

export type JobName = keyof typeof JOBS;
type Job<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type JobRequest<Name extends JobName> = Parameters<Job<Name>>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<Job<Name>>>;

function post(message: WorkerMessage<unknown>): void {
  parentPort?.postMessage(message);
}

// The host may end this thread at any moment, and must then know which outside tools are still running.
subscribe('child_process', (message) => {
  const child = (message as { process: ChildProcess }).process;
  child.once('spawn', () => {
    const { pid } = child;
    if (pid === undefined) return;
    post({ kind: 'child-started', pid });
    child.once('exit', () => post({ kind: 'child-ended', pid }));
  });
});

try {
  const { name, request } = workerData as { name: JobName; request: never };
  const job: (request: never, notify: Notify) => Promise<unknown> = await JOBS[name]();
  post({ kind: 'done', result: await job(request, post) });
} catch (error) {
  post({ kind: 'failed', failure: failureOf(error) });
}
