/** The design's own globals, which the test bench reads out of the Verilog's registers and memories after each call. */
import { indexInWhole, keepsEveryBit, type Origin, originOf, wordInWhole } from '../../analysis/origins.js';
import type { TopInterface } from '../../backend/top-interface.js';
import type { ClusterInterface } from '../../backend/wishbone/cluster.js';
import { BUS_BYTES } from '../../ir/cluster.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { writeBytes } from '../../support/bits.js';
import { byName, obtain } from '../../support/collections.js';

/** Some words of a global: one register, or `count` words of an array from `firstIndex` on. */
export interface GlobalPart {
  readonly object: MemoryObject;
  /** How the words relate to the object's; `first` counts among them. */
  readonly origin: Origin;
  readonly first: number;
  readonly count: number;
  readonly signal: string;
  readonly firstIndex?: number;
}

export function partsOfGlobals(
  shown: readonly MemoryObject[],
  top: TopInterface,
  cluster?: ClusterInterface,
): GlobalPart[] {
  const objects = byName(shown);
  const cores = cluster?.accelerators.map(({ instance, core }) => ({ core, path: `${instance}.core.` })) ?? [
    { core: top, path: '' },
  ];
  const inCores = cores.flatMap(({ core, path }) =>
    core.holders.flatMap((holder): GlobalPart[] => {
      const origin = originOf(holder.object);
      const { name, size } = origin.whole;
      const object = objects.get(name);
      if (object?.size !== size || holder.signal === undefined || !keepsEveryBit(origin)) return [];
      const part = { object, origin, signal: path + holder.signal };
      if (holder.kind === 'register') return [{ ...part, first: holder.index, count: 1 }];
      return [{ ...part, first: 0, count: Math.ceil(holder.object.size / holder.object.wordBytes), firstIndex: 0 }];
    }),
  );
  const onBus = (cluster?.map.accelerators ?? []).flatMap(({ objects: mapped, offset: start }, position) =>
    mapped.flatMap(({ name, offset, size }): GlobalPart[] => {
      const object = objects.get(name);
      const signal = `${cluster?.accelerators[position].instance}.memory`;
      const count = Math.ceil(size / BUS_BYTES);
      return object
        ? [
            {
              object,
              origin: originOf({ ...object, wordBytes: BUS_BYTES }),
              first: 0,
              count,
              signal,
              firstIndex: (offset - start) / BUS_BYTES,
            },
          ]
        : [];
    }),
  );
  return [...inCores, ...onBus];
}

/** `words` are those of `parts`, in order. A word that has no register was never written. */
export function assembleGlobals(parts: readonly GlobalPart[], words: readonly bigint[]): Map<string, Uint8Array> {
  const contents = new Map<string, Uint8Array>();
  let next = 0;
  for (const { object, origin, first, count } of parts) {
    const { wordBytes } = origin.whole;
    const bytes = obtain(contents, object.name, () =>
      Uint8Array.from({ length: object.size }, (_, at) => object.initial[at] ?? 0),
    );
    for (let word = 0; word < count; word++)
      writeBytes(bytes, indexInWhole(origin, first + word) * wordBytes, wordBytes, wordInWhole(origin, words[next++]));
  }
  return contents;
}
