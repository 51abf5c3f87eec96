import { type Compilation, compileDesign } from '../driver/compile.js';
import type { CompileOptions } from '../driver/options.js';
import type { Report } from '../driver/report.js';
import type { Dump } from '../driver/stages.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

/** The part of a compilation that leaves its thread. */
export interface Design {
  readonly verilog: string;
  /** The C driver, under the Wishbone interface. */
  readonly header?: string;
  readonly report: Report;
  readonly dumps: readonly Dump[];
}

export async function compileJob({ files, options }: Request<CompileOptions>, notify: Notify): Promise<Design> {
  return designOf(await compileDesign(files, { ...options, ...callbacksFor(notify) }));
}

export function designOf({ verilog, header, report, dumps }: Compilation): Design {
  return { verilog, header, report, dumps };
}
