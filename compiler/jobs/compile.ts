import { type Compilation, compileDesign } from '../driver/compile.js';
import type { CompileOptions } from '../driver/options.js';
import type { Report } from '../driver/report.js';
import type { Dump } from '../driver/stages.js';
import type { Findings } from '../report/gather.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

/** The part of a compilation that leaves its thread. */
export interface Design {
  readonly verilog: string;
  /** The C driver, under the Wishbone interface. */
  readonly header?: string;
  readonly report: Report;
  /** The text of `report.html`, if it was asked for. */
  readonly page?: string;
  readonly dumps: readonly Dump[];
}

export interface PageOptions {
  readonly page?: boolean;
}

export async function compileJob(
  { files, options }: Request<CompileOptions & PageOptions>,
  notify: Notify,
): Promise<Design> {
  return designWithPage(await compileDesign(files, { ...options, ...callbacksFor(notify) }), options);
}

export async function designWithPage(
  compilation: Compilation,
  options: CompileOptions & PageOptions,
  findings?: Findings,
): Promise<Design> {
  const { verilog, header, report, dumps } = compilation;
  if (!options.page) return { verilog, header, report, dumps };
  const { renderReport } = await import('../report/html.js');
  return { verilog, header, report, dumps, page: await renderReport(compilation, options, findings) };
}
