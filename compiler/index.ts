/**
 * The library. Each call works on a thread of its own, so it does not block the caller and can be cancelled.
 * Nothing is printed and no file is written.
 */
import type { CompileOptions as DriverOptions } from './driver/options.js';
import type { Report } from './driver/report.js';
import type { CheckReport } from './jobs/check.js';
import { perform } from './jobs/host.js';
import type { Notify } from './jobs/messages.js';
import type { SimulationResult } from './sim/results.js';
import { type Diagnostic, InputError } from './support/diagnostics.js';
import {
  INTERFACE_KINDS,
  type InterfaceKind,
  OPTIMIZATION_LEVELS,
  type OptimizationLevel,
  type Target,
  TARGETS,
} from './support/goals.js';

export type { Report } from './driver/report.js';
export { BudgetError, type Diagnostic, InputError, ToolError } from './support/diagnostics.js';

export interface CompileOptions {
  /** The function that becomes the design; `main` by default. */
  readonly top?: string;
  readonly includeDirectories?: readonly string[];
  /** Macros and their values, as `-D` gives them. */
  readonly defines?: Readonly<Record<string, string | number>>;
  /** The text of files by name; they hide those on disk. */
  readonly sources?: Readonly<Record<string, string>>;
  /** `'2'` by default. */
  readonly optimization?: OptimizationLevel;
  /** In nanoseconds; 10 by default. */
  readonly clockPeriod?: number;
  /** `'xc7'` by default. */
  readonly target?: Target;
  /** The ports of the top module; `'minimal'` by default. */
  readonly interface?: InterfaceKind;
  /** The globals that the host may reach. */
  readonly exports?: readonly string[];
  /** How deep recursion may go. */
  readonly stackDepth?: number;
  /** On unless `false`. */
  readonly validate?: boolean;
  /** Also proves the Verilog itself. Without Yosys the call rejects with a `ToolError`. */
  readonly validateRtl?: boolean;
  readonly signal?: AbortSignal;
}

export interface CompileResult {
  readonly verilog: string;
  /** The C driver, under the Wishbone interface. */
  readonly header?: string;
  /** What `report.json` holds. A design that could not be proved is returned too: look at `proved`. */
  readonly report: Report;
  readonly warnings: readonly Diagnostic[];
}

/** A number, an array for a pointer, or an object for a struct. */
export type Argument = number | bigint | string | readonly Argument[] | { readonly [member: string]: Argument };

export interface SimulateOptions extends CompileOptions {
  /** The arguments of one call, by name. */
  readonly args?: Readonly<Record<string, Argument>>;
  /** The path of a JSON file of calls. */
  readonly vectors?: string;
  /** The path of a C file whose `main` calls the top function. */
  readonly testbench?: string;
  readonly simulator?: 'auto' | 'icarus' | 'verilator';
  readonly maxCycles?: number;
}

export interface SimulateResult extends CompileResult, SimulationResult {}

/** Compiles C to Verilog. Bad input rejects with an `InputError`. */
export async function compile(files: readonly string[], options: CompileOptions = {}): Promise<CompileResult> {
  const warnings: Diagnostic[] = [];
  const request = { files, options: driverOptions(options) };
  const { verilog, header, report } = await perform('compile', request, collectInto(warnings), options.signal);
  return { verilog, header, report, warnings };
}

/**
 * Compiles, simulates the Verilog, and compares it with the C. Besides `InputError`, it rejects with a `ToolError`
 * when there is no simulator, and with a `BudgetError` when a call does not end.
 */
export async function simulate(files: readonly string[], options: SimulateOptions = {}): Promise<SimulateResult> {
  const { vectors, testbench, simulator, maxCycles } = options;
  requireChoice('simulator', simulator, ['auto', 'icarus', 'verilator']);
  requirePositive('maxCycles', maxCycles, Number.isSafeInteger);
  const warnings: Diagnostic[] = [];
  const args = Object.fromEntries(Object.entries(options.args ?? {}).map(([name, value]) => [name, spell(value)]));
  const request = { files, options: { ...driverOptions(options), args, vectors, testbench, simulator, maxCycles } };
  const { design, result } = await perform('simulate', request, collectInto(warnings), options.signal);
  return { ...result, verilog: design.verilog, header: design.header, report: design.report, warnings };
}

export interface CheckOptions extends Pick<
  CompileOptions,
  'top' | 'includeDirectories' | 'defines' | 'sources' | 'stackDepth' | 'signal'
> {
  /** A hypothesis about the private state, in C. It is proved, not believed. */
  readonly assume?: string;
}

/** What `hwcc check --json --relation` prints. */
export type CheckResult = CheckReport & { readonly warnings: readonly Diagnostic[] };

/** Compares two C files, two IR dumps or two `.fsmd` files. Bad input rejects with an `InputError`. */
export async function check(before: string, after: string, options: CheckOptions = {}): Promise<CheckResult> {
  const warnings: Diagnostic[] = [];
  const request = {
    files: [before, after],
    options: { ...driverOptions(options), assume: options.assume, relation: true },
  };
  const { report } = await perform('check', request, collectInto(warnings), options.signal);
  return { ...report, warnings };
}

function driverOptions(options: CompileOptions): DriverOptions {
  const { top, includeDirectories, optimization, clockPeriod, target, stackDepth, validate, validateRtl } = options;
  requireChoice('optimization', optimization, OPTIMIZATION_LEVELS);
  requireChoice('target', target, TARGETS);
  requireChoice('interface', options.interface, INTERFACE_KINDS);
  requirePositive('clockPeriod', clockPeriod, Number.isFinite);
  requirePositive('stackDepth', stackDepth, Number.isSafeInteger);
  const defines = Object.entries(options.defines ?? {});
  const macros = defines.map(([name, value]) => ({ kind: 'define', text: `${name}=${value}` }) as const);
  const sources = new Map(Object.entries(options.sources ?? {}));
  const ports = { interface: options.interface, exports: options.exports };
  return {
    ...ports,
    top,
    includeDirectories,
    macros,
    sources,
    optimization,
    clockPeriod,
    target,
    stackDepth,
    validate,
    validateRtl,
  };
}

function requireChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError(`${name} must be one of ${choices.map((choice) => `'${choice}'`).join(', ')}`);
}

function requirePositive(name: string, value: number | undefined, isRightKind: (value: number) => boolean): void {
  if (value !== undefined && !(isRightKind(value) && value > 0)) throw new InputError(`${name} cannot be ${value}`);
}

/** As it would be written after `--arg NAME=`. */
function spell(value: Argument): string {
  if (typeof value !== 'object') return String(value);
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
}

function collectInto(warnings: Diagnostic[]): Notify {
  return (event) => {
    if (event.kind === 'warning') warnings.push(event.warning);
  };
}
