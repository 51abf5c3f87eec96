import { type MapOptions, mapVariables } from '../sim/map.js';
import type { SignalMap } from '../trace/map/index.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export function mapJob({ files, options }: Request<MapOptions>, notify: Notify): Promise<SignalMap> {
  return mapVariables(files, { ...options, ...callbacksFor(notify) });
}
