import { checkFiles, type CheckOptions, type Comparison } from '../driver/check.js';
import { CHOICE, entriesNamed, entryAt } from '../driver/entries.js';
import type { Program } from '../ir/program.js';
import { functionNamed } from '../ir/traverse.js';
import { type VectorCall, vectorsOf } from '../sim/stimulus/write-vectors.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { Call } from '../validate/refutation/boundary.js';
import { describeCall } from '../validate/refutation/describe.js';
import type { Counterexample } from '../validate/refutation/index.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

interface Evidence {
  readonly relation?: boolean;
  readonly obligations?: boolean;
}

/** What one program does on the last call of a counterexample, and where it parts from the other. */
interface Behaviour {
  readonly outcome: string;
  readonly location?: SourceLocation;
}

/** What `check --json` prints. */
export type CheckReport =
  | { readonly verdict: 'equivalent'; readonly relation?: readonly string[] }
  | {
      readonly verdict: 'not-equivalent';
      readonly counterexample: { readonly calls: readonly (VectorCall & { readonly function?: string })[] };
      /** Present where the calls are too long to run, and the outcomes were computed from what they depend on. */
      readonly computed?: true;
      readonly before: Behaviour;
      readonly after: Behaviour;
    }
  | { readonly verdict: 'unknown'; readonly reason: string; readonly location?: SourceLocation };

export interface Checked {
  readonly report: CheckReport;
  readonly isC: boolean;
  readonly obligations?: string;
  /** The inputs of each call of a counterexample, in words. */
  readonly inputs?: readonly string[];
  /** The same calls, where the second program has other names for its parameters. */
  readonly renamedCalls?: readonly VectorCall[];
}

export async function checkJob({ files, options }: Request<CheckOptions & Evidence>, notify: Notify): Promise<Checked> {
  const comparison = await checkFiles(files, { ...options, ...callbacksFor(notify) });
  const isC = comparison.language === 'c';
  switch (comparison.verdict) {
    case 'equivalent': {
      const report = { verdict: comparison.verdict, ...(options.relation && { relation: comparison.relation }) };
      return { isC, report, obligations: options.obligations ? comparison.obligations() : undefined };
    }
    case 'not-equivalent':
      return { isC, ...present(comparison.counterexample, comparison, entriesNamed(options.top ?? '')) };
    case 'unknown':
      return { isC, report: { verdict: 'unknown', reason: comparison.reason, location: plain(comparison.location) } };
  }
}

function present(
  counterexample: Counterexample,
  { before, after }: Comparison,
  entries: readonly string[],
): Omit<Checked, 'isC'> {
  const { trial, boundary, outcomes, parting, isComputed } = counterexample;
  const [names, otherNames] = [before, after].map(parameterNames);
  const callsFor = (parameters: readonly string[]): VectorCall[] =>
    vectorsOf(counterexample, parameters).map((call) => (entries.length > 1 ? ofOneEntry(call, entries) : call));
  const inWords = (call: Call): string => {
    if (entries.length === 1) return describeCall(call, boundary);
    const entry = entryAt(entries, call.areas.get(boundary.parameters[0])?.[0] ?? 0);
    const areas = [...call.areas].filter(
      ([{ kind, name }]) => kind === 'global' || kind === 'extern' || name.startsWith(`${entry}.`),
    );
    return `${entry}: ${describeCall({ ...call, areas: new Map(areas) }, boundary).replaceAll(`${entry}.`, '')}`;
  };
  return {
    report: {
      verdict: 'not-equivalent',
      counterexample: { calls: callsFor(names) },
      before: { outcome: outcomes.before, location: plain(parting.before) },
      after: { outcome: outcomes.after, location: plain(parting.after) },
      ...(isComputed && { computed: true }),
    },
    inputs: trial.map(inWords),
    renamedCalls: names.join() === otherNames.join() ? undefined : callsFor(otherNames),
  };
}

function ofOneEntry(call: VectorCall, entries: readonly string[]): VectorCall & { function: string } {
  const entry = entryAt(entries, Number(call.args[CHOICE]));
  const own = Object.entries(call.args).filter(([name]) => name.startsWith(`${entry}.`));
  return {
    function: entry,
    ...call,
    args: Object.fromEntries(own.map(([name, value]) => [name.slice(entry.length + 1), value])),
  };
}

function parameterNames(program: Program): string[] {
  return functionNamed(program, program.top).signature.parameters.map(({ name }) => name);
}

function plain(location: SourceLocation | undefined): SourceLocation | undefined {
  return location && { file: location.file, line: location.line, column: location.column };
}
