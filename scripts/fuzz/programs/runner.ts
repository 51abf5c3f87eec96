/** Runs trials on a thread that stays warm from one to the next, and that is replaced when one takes too long. */
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setInterval } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { THREAD_LIMITS } from '../../../compiler/jobs/host.js';
import { childrenStartedWith, killProcessTree } from '../../../compiler/jobs/process-tree.js';
import { packageFile } from '../../../compiler/support/package-files.js';
import type { Subject } from './subject.js';
import type { Outcome } from './trial.js';

/** The solver's heap and the cache of its answers only grow. */
const TRIALS_OF_A_THREAD = 400;
/** Memory is traded for time, which a user's compilation cannot count on. */
const LIMITS = { ...THREAD_LIMITS, maxYoungGenerationSizeMb: 384 };

/** Of this process, and of the children that have ended. */
export function cpuSeconds(): number {
  const fields = readFileSync('/proc/self/stat', 'utf8').replace(/.*\) /s, '').split(' ');
  return fields.slice(11, 15).reduce((total, ticks) => total + Number(ticks), 0) / 100;
}

export class Runner {
  /** Two folders deep in the package, as `packageFile` expects of the code. */
  private readonly entry = packageFile(`build/fuzz-code/${process.pid}.js`);
  private readonly scratch = mkdtempSync(path.join(tmpdir(), 'hwcc-fuzz-'));
  private worker?: Worker;
  private trials = 0;

  /** The compiler is bundled once, so a run is of one version even if the sources are edited meanwhile. */
  constructor(
    private readonly mostSeconds: number,
    private readonly simulatorSeconds: number,
  ) {
    mkdirSync(path.dirname(this.entry), { recursive: true });
    buildSync({
      entryPoints: [packageFile('scripts/fuzz/programs/worker.ts')],
      outfile: this.entry,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
    });
  }

  async run(subject: Subject): Promise<Outcome> {
    if (++this.trials % TRIALS_OF_A_THREAD === 0) await this.stop();
    const env = { ...process.env, TMPDIR: this.scratch, HWCC_JOB: this.scratch };
    const worker = (this.worker ??= new Worker(this.entry, { env, execArgv: [], resourceLimits: LIMITS }));
    const ended = new AbortController();
    const { signal } = ended;
    worker.postMessage([subject, this.simulatorSeconds]);
    try {
      const answer = (await Promise.race([once(worker, 'message', { signal }), this.overrun(signal)])) as [Outcome?];
      if (answer[0]) return answer[0];
      await this.stop();
      return { kind: 'too slow', detail: `more than ${this.mostSeconds} CPU seconds` };
    } catch (error) {
      await this.stop();
      return { kind: 'crashed', detail: String(error) };
    } finally {
      ended.abort();
    }
  }

  async close(): Promise<void> {
    await this.stop();
    for (const place of [this.entry, this.scratch]) rmSync(place, { recursive: true, force: true });
  }

  private async overrun(signal: AbortSignal): Promise<[]> {
    const deadline = cpuSeconds() + this.mostSeconds;
    for await (const limit of setInterval(1000, deadline, { signal })) if (cpuSeconds() > limit) break;
    return [];
  }

  private async stop(): Promise<void> {
    await this.worker?.terminate();
    this.worker = undefined;
    childrenStartedWith(`HWCC_JOB=${this.scratch}`).forEach(killProcessTree);
  }
}
