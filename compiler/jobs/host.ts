/**
 * Runs a job on a thread of its own. That is the one way for Node to give the compiler a stack deep enough for
 * heavily nested C and long terms. It also leaves the caller's thread free to show progress and to cancel, and
 * ending the thread ends Z3's threads with it. However the job ends, no process or temporary file outlives it.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { type ResourceLimits, Worker } from 'node:worker_threads';
import { ToolError } from '../support/diagnostics.js';
import { errorOf, failureOf, type Notify, type WorkerMessage } from './messages.js';
import { childrenStartedWith, killProcessTree } from './process-tree.js';
import type { JobName, JobRequest, JobResult } from './worker.js';

const ENTRY = new URL(import.meta.url.endsWith('.ts') ? 'worker-from-source.js' : 'worker.js', import.meta.url);
export const THREAD_LIMITS: ResourceLimits = {
  // Only the pages of the stack that are touched cost memory.
  stackSizeMb: 256,
  // Most terms and instructions die young, if they are given the time.
  maxYoungGenerationSizeMb: 64,
  // Left alone, each thread reserves far more addresses than its code needs, which `ulimit -v` counts.
  codeRangeSizeMb: 128,
};
/** An access that is streamed dies at once, so more room would only cost memory. */
const STREAMING_LIMITS: ResourceLimits = { ...THREAD_LIMITS, maxYoungGenerationSizeMb: 24 };
const JOBS_WITH_TOOLS: readonly JobName[] = ['load', 'simulate', 'soc', 'synthesize'];

export async function perform<Name extends JobName>(
  name: Name,
  request: JobRequest<Name>,
  notify: Notify,
  signal?: AbortSignal,
): Promise<JobResult<Name>> {
  signal?.throwIfAborted();
  const scratch = JOBS_WITH_TOOLS.includes(name) ? createScratchFolder() : undefined;
  const children = new Set<number>();
  let worker: Worker | undefined;
  let cancel = (): void => {};
  try {
    return await new Promise<JobResult<Name>>((resolve, reject) => {
      cancel = () => reject(signal?.reason as Error);
      signal?.addEventListener('abort', cancel);
      worker = new Worker(ENTRY, {
        workerData: { name, request },
        env: { ...process.env, ...(scratch && { TMPDIR: scratch, HWCC_JOB: scratch }) },
        execArgv: [],
        resourceLimits: name === 'diff' ? STREAMING_LIMITS : THREAD_LIMITS,
      });
      const receive = (message: WorkerMessage<JobResult<Name>>): void => {
        if (message.kind === 'done') resolve(message.result);
        else if (message.kind === 'failed') reject(errorOf(message.failure));
        else if (message.kind === 'child-started') children.add(message.pid);
        else if (message.kind === 'child-ended') children.delete(message.pid);
        else notify(message);
      };
      worker.on('message', (message: WorkerMessage<JobResult<Name>>) => {
        try {
          receive(message);
        } catch (error) {
          reject(errorOf(failureOf(error)));
        }
      });
      worker.on('error', reject);
      worker.on('exit', () => reject(new Error(`the ${name} job stopped with no result`)));
    });
  } finally {
    signal?.removeEventListener('abort', cancel);
    await worker?.terminate();
    // The worker may have been stopped between starting a tool and saying so.
    if (scratch) for (const pid of childrenStartedWith(`HWCC_JOB=${scratch}`)) children.add(pid);
    children.forEach(killProcessTree);
    if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

function createScratchFolder(): string {
  try {
    return mkdtempSync(path.resolve(tmpdir(), 'hwcc-'));
  } catch (error) {
    throw new ToolError(`outside tools need a temporary folder; set TMPDIR to one (${(error as Error).message})`);
  }
}
