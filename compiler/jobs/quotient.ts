import type { SourceOptions } from '../driver/options.js';
import { type Quotient, quotientOf } from '../driver/quotient.js';
import { type StateGraph, toDot, toSvg } from '../quotient/state-graph.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

interface Drawn {
  readonly quotient: Quotient;
  /** The text of each file, by its name; nothing for a picture that would be too large. */
  readonly outputs: ReadonlyMap<string, string | undefined>;
}

export async function quotientJob({ files, options }: Request<SourceOptions>, notify: Notify): Promise<Drawn> {
  const quotient = await quotientOf(files, { ...options, ...callbacksFor(notify) });
  const { name, file, graph, automaton } = quotient;
  const outputs = new Map<string, string | undefined>([[`${name}.quotient.${file.extension}`, file.text]]);
  const draw = (kind: string, drawn: StateGraph): void => {
    outputs.set(`${name}.${kind}.svg`, toSvg(`The ${kind} of ${name}`, drawn));
    outputs.set(`${name}.${kind}.dot`, toDot(name, drawn));
  };
  draw('quotient', graph);
  if (automaton.finite) draw('automaton', automaton);
  return { quotient, outputs };
}
