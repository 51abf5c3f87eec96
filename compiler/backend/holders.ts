/** Where the top module keeps each object, and the signals by which it is accessed: what a test bench can watch. */
import type { MemoryObject } from '../ir/memory-object.js';
import { lookup } from '../support/collections.js';
import type { Links, WriterLinks } from './links.js';

/** The register of one word, or a memory. */
export type Holder =
  | {
      readonly kind: 'register';
      readonly object: MemoryObject;
      readonly index: number;
      readonly signal: string;
      readonly writer?: WriterLinks;
    }
  | {
      readonly kind: 'memory';
      readonly object: MemoryObject;
      /** Absent for the RAM of a parameter, which lies outside. */
      readonly signal?: string;
      readonly ports: readonly HolderPort[];
    };

interface HolderPort {
  readonly side: string;
  readonly address: string;
  /** `output` has the word from the clock edge on. Where `forward` is set, that is the word written at this edge. */
  readonly reader?: { readonly enable: string; readonly output: string; readonly forward?: string };
  readonly writer?: WriterLinks;
}

export function holdersOf({ words, memories }: Links): Holder[] {
  return [
    ...Array.from(words.values(), ({ output, ...word }): Holder => ({
      kind: 'register',
      ...word,
      signal: output.name,
    })),
    ...Array.from(memories.values(), ({ object, name, ports }): Holder => ({
      kind: 'memory',
      object,
      signal: object.parameter === undefined ? name : undefined,
      ports: [...ports.keys()].sort().map((side) => {
        const { address, reader, forward, writer } = lookup(ports, side);
        return {
          side,
          address: address.name,
          reader: reader && { enable: reader.enable.name, output: reader.output.name, forward: forward?.name },
          writer,
        };
      }),
    })),
  ];
}
