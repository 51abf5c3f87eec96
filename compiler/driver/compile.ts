/** The whole way from C to Verilog. */
import type { TopInterface } from '../backend/top-interface.js';
import { emitVerilog } from '../backend/verilog.js';
import type { Program } from '../ir/program.js';
import { createContext } from './context.js';
import { checkDumpRequests } from './dump-requests.js';
import { buildHardware, type Hardware } from './hardware.js';
import { optimise } from './optimise.js';
import type { CompileOptions } from './options.js';
import { buildReference } from './reference.js';
import type { Report } from './report.js';
import type { Dump, Stage } from './stages.js';

export interface Compilation extends Hardware {
  readonly reference: Program;
  readonly optimised: Program;
  /** From the reference program to the netlist. */
  readonly stages: readonly Stage[];
  readonly verilog: string;
  readonly top: TopInterface;
  readonly report: Report;
  readonly dumps: readonly Dump[];
  readonly proofMilliseconds: number;
}

export async function compileDesign(files: readonly string[], options: CompileOptions = {}): Promise<Compilation> {
  const context = createContext(options);
  checkDumpRequests(context);
  const reference = await buildReference(files, context);
  const optimised = await optimise(reference, context);
  const hardware = await buildHardware(optimised, context);
  const { ledger, history } = context;
  const emitted = emitVerilog(optimised, hardware.modules, context.goals);
  options.onProgress?.({ kind: 'compiled', proofMilliseconds: ledger.proofMilliseconds });
  return {
    reference,
    optimised,
    ...hardware,
    ...emitted,
    report: {
      version: 1,
      top: reference.top,
      proved: ledger.proved,
      provedTo: 'netlist',
      assumptions: [],
      validation: ledger.records,
    },
    stages: history.stages,
    dumps: history.dumps,
    proofMilliseconds: ledger.proofMilliseconds,
  };
}
