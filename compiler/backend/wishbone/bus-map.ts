/** The addresses of a cluster, as the report gives them. Offsets count bytes from `BASE_ADDR`. */
import { BUS_BYTES, busWordsFor, type Cluster, registersOf } from '../../ir/cluster.js';
import { functionNamed } from '../../ir/traverse.js';

export interface BusMap {
  /** A power of two; `BASE_ADDR` is a multiple of it. */
  readonly span: number;
  /** The top function's is first. */
  readonly accelerators: readonly (BusRange & {
    /** `control`, the parameters, and `return` unless there is no result. */
    readonly registers: readonly BusRange[];
    readonly objects: readonly BusRange[];
  })[];
}

export interface BusRange {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
}

export function busMapOf({ span, accelerators }: Cluster): BusMap {
  return {
    span,
    accelerators: accelerators.map(({ program, offset, size, objects }) => {
      const fn = functionNamed(program, program.top);
      const words = registersOf(fn);
      const register = (name: string, word: number, width: number): BusRange => ({
        name,
        offset: offset + word * BUS_BYTES,
        size: busWordsFor(width) * BUS_BYTES,
      });
      const registers = [
        register('control', 0, 8 * BUS_BYTES),
        ...fn.signature.parameters.map(({ name }, at) =>
          register(name || `arg${at}`, words.parameters[at], fn.parameters[at].width),
        ),
        ...(fn.resultWidth > 0 ? [register('return', words.result, fn.resultWidth)] : []),
      ];
      const mapped = objects.map(({ object, offset: start }) => ({
        name: object.name,
        offset: start,
        size: object.size,
      }));
      return { name: fn.name, offset, size, registers, objects: mapped };
    }),
  };
}
