import { diffFiles, type DiffOptions, type DiffReport } from '../trace/diff/index.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export function diffJob({ files, options }: Request<DiffOptions>, notify: Notify): Promise<DiffReport> {
  return Promise.resolve(diffFiles(files, { ...options, warn: callbacksFor(notify).warn }));
}
