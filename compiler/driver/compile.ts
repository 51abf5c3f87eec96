/** The whole way from C to Verilog. */
import type { Program } from '../ir/program.js';
import type { Goals } from '../support/goals.js';
import { stemOf } from '../support/names.js';
import { buildCluster, type BuiltCluster } from './cluster.js';
import { type Context, createContext } from './context.js';
import { buildCore, type Core } from './core.js';
import { checkDumpRequests } from './dump-requests.js';
import { warnOfHiddenResults } from './hidden-results.js';
import type { Change } from './ledger.js';
import type { CompileOptions } from './options.js';
import { readProgram } from './reference.js';
import type { Report } from './report.js';
import type { Dump, Stage } from './stages.js';
import { checkVerilogRequest, provedTo } from './verilog-proof.js';

export interface Compilation extends Core, Partial<Pick<BuiltCluster, 'cluster' | 'header'>> {
  /** From the reference program to the netlist. */
  readonly stages: readonly Stage[];
  /** One for each accelerator; under the minimal interface, the whole design. */
  readonly cores: readonly Core[];
  readonly goals: Goals;
  readonly filesRead: readonly string[];
  readonly changes: readonly Change[];
  readonly report: Report;
  readonly dumps: readonly Dump[];
  readonly proofMilliseconds: number;
}

export async function compileDesign(files: readonly string[], options: CompileOptions = {}): Promise<Compilation> {
  const context = startCompilation(options);
  return compileProgram(await readProgram(files, context), context);
}

export function startCompilation(options: CompileOptions): Context {
  const context = createContext(options);
  checkDumpRequests(context);
  checkVerilogRequest(options);
  return context;
}

export async function compileProgram(lowered: Program, context: Context): Promise<Compilation> {
  const { options, ledger, history } = context;
  for (const fault of context.pragmas.faults) context.warn({ severity: 'warning', ...fault });
  const built: Core & Partial<BuiltCluster> =
    options.interface === 'wishbone'
      ? await buildCluster(lowered, context)
      : await buildCore(lowered, context, { exported: [...new Set(options.exports)] });
  warnOfHiddenResults(built.reference, context.warn);
  options.onProgress?.({ kind: 'compiled', proofMilliseconds: ledger.proofMilliseconds });
  return {
    stages: history.stages,
    cores: [built],
    ...built,
    goals: context.goals,
    filesRead: context.filesRead,
    changes: ledger.changes,
    report: {
      version: 1,
      top: lowered.top,
      proved: ledger.proved,
      provedTo: provedTo(ledger.records),
      assumptions: assumptionsOf(lowered),
      validation: ledger.records,
      loops: context.loops,
      ...(built.cluster && { wishbone: built.cluster.map }),
    },
    dumps: history.dumps,
    proofMilliseconds: ledger.proofMilliseconds,
  };
}

function assumptionsOf({ objects }: Program): string[] {
  const names = objects.flatMap(({ name, parameter }) => (parameter === undefined ? [] : stemOf(name)));
  return names.length > 0 ? [`the arrays on RAM ports (${names.join(', ')}) overlap no other argument or object`] : [];
}
