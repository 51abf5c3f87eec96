import { buildSoc, type Soc } from '../soc/build.js';
import type { SocOptions } from '../soc/options.js';
import { type Design, designWithPage } from './compile.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export async function socJob(
  { files, options }: Request<SocOptions>,
  notify: Notify,
): Promise<Omit<Soc, 'accelerators'> & { readonly design?: Design }> {
  const { accelerators, ...soc } = await buildSoc(files, { ...options, ...callbacksFor(notify) });
  return { ...soc, design: accelerators && (await designWithPage(accelerators, { ...options, page: true })) };
}
