import type { Warn } from '../support/diagnostics.js';
import { Pragmas } from '../support/directives.js';
import { DEFAULT_GOALS, type Goals } from '../support/goals.js';
import { Ledger } from './ledger.js';
import type { CompileOptions } from './options.js';
import type { LoopRecord } from './report.js';
import { History } from './stages.js';

/** What all phases of one compilation share. */
export interface Context {
  readonly options: CompileOptions;
  readonly goals: Goals;
  readonly warn: Warn;
  readonly ledger: Ledger;
  readonly history: History;
  readonly pragmas: Pragmas;
  /** Of every core that has been built. */
  readonly loops: LoopRecord[];
  /** The user's sources and headers. */
  readonly filesRead: string[];
}

export function createContext(options: CompileOptions): Context {
  const history = new History(options.dumpAfter);
  return {
    options,
    goals: {
      optimization: options.optimization ?? DEFAULT_GOALS.optimization,
      clockPeriod: options.clockPeriod ?? DEFAULT_GOALS.clockPeriod,
      target: options.target ?? DEFAULT_GOALS.target,
    },
    warn: (warning) => options.warn?.(warning),
    ledger: new Ledger(options, history),
    history,
    pragmas: new Pragmas(),
    loops: [],
    filesRead: [],
  };
}
