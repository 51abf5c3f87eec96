import { compileDesign } from '../driver/compile.js';
import type { CompileOptions } from '../driver/options.js';
import type { Goals } from '../support/goals.js';
import { type Synthesis, synthesize } from '../synth/index.js';
import { type Design, designWithPage, type PageOptions } from './compile.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export async function synthesizeJob(
  { files, options }: Request<CompileOptions & Goals & PageOptions>,
  notify: Notify,
): Promise<{ readonly design: Design; readonly synthesis: Synthesis }> {
  const compilation = await compileDesign(files, { ...options, ...callbacksFor(notify) });
  const synthesis = await synthesize(compilation.verilog, (compilation.cluster ?? compilation.top).module, options);
  return { design: await designWithPage(compilation, options, { synthesis }), synthesis };
}
