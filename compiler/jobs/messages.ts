/** What a worker tells its host. Only plain data crosses between threads, so errors are taken apart and rebuilt. */
import type { Progress } from '../driver/options.js';
import { BudgetError, type Diagnostic, InputError, ToolError, type Warn } from '../support/diagnostics.js';

/** News from a job that is under way. */
export type JobEvent =
  | Progress
  | { readonly kind: 'warning'; readonly warning: Diagnostic }
  | { readonly kind: 'file-read'; readonly file: string }
  | { readonly kind: 'output'; readonly bytes: Uint8Array };

export type Notify = (event: JobEvent) => void;

/** What a job is to do: the options of the function that does it, less those that are functions themselves. */
export interface Request<Options> {
  readonly files: readonly string[];
  readonly options: Omit<Options, keyof Callbacks>;
}

interface Callbacks {
  readonly warn: Warn;
  readonly onProgress: (progress: Progress) => void;
  readonly onFileRead: (file: string) => void;
  readonly onOutput: (bytes: Uint8Array) => void;
}

export function callbacksFor(notify: Notify): Callbacks {
  return {
    warn: (warning) => notify({ kind: 'warning', warning }),
    onProgress: notify,
    onFileRead: (file) => notify({ kind: 'file-read', file }),
    onOutput: (bytes) => notify({ kind: 'output', bytes }),
  };
}

type Failure =
  | { readonly kind: 'input'; readonly diagnostic: Diagnostic }
  | { readonly kind: 'tool' | 'budget'; readonly message: string }
  | { readonly kind: 'fault'; readonly message: string; readonly stack?: string };

export type WorkerMessage<Result> =
  | JobEvent
  | { readonly kind: 'child-started'; readonly pid: number }
  | { readonly kind: 'child-ended'; readonly pid: number }
  | { readonly kind: 'done'; readonly result: Result }
  | { readonly kind: 'failed'; readonly failure: Failure };

export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) return { kind: 'input', diagnostic: error.diagnostic };
  if (error instanceof ToolError) return { kind: 'tool', message: error.message };
  if (error instanceof BudgetError) return { kind: 'budget', message: error.message };
  if (!(error instanceof Error)) return { kind: 'fault', message: String(error) };
  return shortageBehind(error) ?? { kind: 'fault', message: error.message, stack: error.stack };
}

/** What the machine lacks is no fault in hwcc. */
function shortageBehind({ code = '', message }: NodeJS.ErrnoException): Failure | undefined {
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code))
    return {
      kind: 'tool',
      message: `a temporary file cannot be written; set TMPDIR to a folder with room (${message})`,
    };
  const lacksMemory =
    ['ERR_WORKER_OUT_OF_MEMORY', 'ERR_WORKER_INIT_FAILED', 'ENOMEM'].includes(code) ||
    /could not allocate memory|allocation failed|out of memory/i.test(message);
  return lacksMemory ? { kind: 'budget', message: `there is not enough memory (${message})` } : undefined;
}

export function errorOf(failure: Failure): Error {
  switch (failure.kind) {
    case 'input':
      return new InputError(failure.diagnostic.message, failure.diagnostic.location, failure.diagnostic.advice);
    case 'tool':
      return new ToolError(failure.message);
    case 'budget':
      return new BudgetError(failure.message);
    case 'fault':
      return Object.assign(new Error(failure.message), { stack: failure.stack });
  }
}
