/** The design's own globals, which the test bench reads out of the Verilog's registers and memories after each call. */
import type { TopInterface } from '../../backend/top-interface.js';
import type { ClusterInterface } from '../../backend/wishbone/cluster.js';
import { BUS_BYTES } from '../../ir/cluster.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { writeBytes } from '../../support/bits.js';
import { byName, obtain } from '../../support/collections.js';

/** Some words of a global: one register, or `count` words of an array from `firstIndex` on. */
export interface GlobalPart {
  readonly object: MemoryObject;
  /** In bytes, within the object. */
  readonly offset: number;
  readonly wordBytes: number;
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
      const { name, size, wordBytes } = holder.object;
      const object = objects.get(name);
      if (object?.size !== size || holder.signal === undefined) return [];
      const part = { object, wordBytes, signal: path + holder.signal };
      if (holder.kind === 'register') return [{ ...part, offset: holder.index * wordBytes, count: 1 }];
      return [{ ...part, offset: 0, count: Math.ceil(size / wordBytes), firstIndex: 0 }];
    }),
  );
  const onBus = (cluster?.map.accelerators ?? []).flatMap(({ objects: mapped, offset: start }, position) =>
    mapped.flatMap(({ name, offset, size }): GlobalPart[] => {
      const object = objects.get(name);
      const signal = `${cluster?.accelerators[position].instance}.memory`;
      const count = Math.ceil(size / BUS_BYTES);
      return object
        ? [{ object, offset: 0, wordBytes: BUS_BYTES, count, signal, firstIndex: (offset - start) / BUS_BYTES }]
        : [];
    }),
  );
  return [...inCores, ...onBus];
}

/** `words` are those of `parts`, in order. A word that has no register was never written. */
export function assembleGlobals(parts: readonly GlobalPart[], words: readonly bigint[]): Map<string, Uint8Array> {
  const contents = new Map<string, Uint8Array>();
  let next = 0;
  for (const { object, offset, wordBytes, count } of parts) {
    const bytes = obtain(contents, object.name, () =>
      Uint8Array.from({ length: object.size }, (_, at) => object.initial[at] ?? 0),
    );
    for (let word = 0; word < count; word++) writeBytes(bytes, offset + word * wordBytes, wordBytes, words[next++]);
  }
  return contents;
}
