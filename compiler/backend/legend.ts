/** Tells the validator which names the parts of the machines were given in the Verilog. */
import type { Legend } from '../fsmd/legend.js';
import type { FunctionModule } from './function-module.js';
import type { Links } from './links.js';
import type { TopInterface } from './top-interface.js';
import type { TopModule } from './top-module.js';

/** The top module has an instance for each of `functions`, in their order. */
export function legendOf(
  { name, instances }: TopModule,
  { parameters }: TopInterface,
  functions: ReadonlyMap<string, FunctionModule>,
  { words, memories, exported, waitCalls, addresses }: Links,
  library: Legend['library'],
): Legend {
  return {
    module: name,
    parameters: parameters.map(({ port }) => port),
    addresses,
    library,
    exported,
    waitCalls,
    words: Array.from(words.values(), ({ object, index, output }) => ({
      object: object.name,
      index,
      net: output.name,
    })),
    memories: new Map(Array.from(memories, ([object, memory]) => [object, memory.name])),
    functions: new Map(
      Array.from(functions, ([source, { legend }], position) => [
        source,
        { ...legend, instance: instances[position].name },
      ]),
    ),
  };
}
