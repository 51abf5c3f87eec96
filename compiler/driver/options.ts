import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import type { MacroFlag } from '../frontend/preprocessor/token.js';
import type { Warn } from '../support/diagnostics.js';
import type { Goals, InterfaceKind } from '../support/goals.js';
import type { StepRecord } from './report.js';
import type { Dump } from './stages.js';

/** How to read the C. */
export interface SourceOptions {
  readonly top?: string;
  /** `minimal` by default. */
  readonly interface?: InterfaceKind;
  readonly includeDirectories?: readonly string[];
  readonly macros?: readonly MacroFlag[];
  /** Files held in memory, by name; they hide those on disk. */
  readonly sources?: ReadonlyMap<string, string>;
  /** Globals that the host may read and write between calls. */
  readonly openGlobals?: readonly string[];
  /** Open globals that the design's interface reaches. */
  readonly exports?: readonly string[];
  /** How many calls of a recursive function may be under way at once. */
  readonly stackDepth?: number;
  /** Where the objects start, for a program that is only interpreted, beside a design. */
  readonly addressBase?: number;
  /** In such a program, the design's top function. */
  readonly intercepted?: string;
  readonly warn?: Warn;
  /** Hears of each of the user's files that is read, headers too. */
  readonly onFileRead?: (path: string) => void;
  /** Hears of each variable that becomes SSA values. */
  readonly onLocalVariable?: (variable: LocalVariable) => void;
}

export interface CompileOptions extends SourceOptions, Partial<Omit<Goals, 'directives'>> {
  /** On unless `false`. */
  readonly validate?: boolean;
  /** Also proves the emitted Verilog, as Yosys reads it. */
  readonly validateRtl?: boolean;
  /** Names of passes, or `all`. */
  readonly dumpAfter?: readonly string[];
  /** Also dump the obligations of each proof, as SMT-LIB. */
  readonly dumpProofs?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

export type Progress =
  | { readonly kind: 'proving'; readonly pass: string; readonly function: string }
  | { readonly kind: 'step'; readonly step: StepRecord }
  | { readonly kind: 'refuted'; readonly dumps: readonly Dump[] }
  | { readonly kind: 'compiled'; readonly proofMilliseconds: number };
