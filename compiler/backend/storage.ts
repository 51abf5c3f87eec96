/** The registers and memories that hold the program's objects, as the data of templates/design/storage.v.njk. */
import { initialWord, wordCount, wordWidth } from '../ir/memory-object.js';
import { groupBy, lookup, range } from '../support/collections.js';
import { type Batch, batchesOf } from './batches.js';
import { literal, placeOf, type Signal } from './expressions.js';
import type { Links, MemoryLinks, PortLinks, WordLinks, WriterLinks } from './links.js';

/** One assignment of a write: the whole word, or one byte of it. */
interface Lane {
  readonly condition: string;
  readonly bits: string;
  readonly data: string;
}

export interface StoredWord extends Signal {
  readonly initial: string;
  readonly comment: string;
  readonly lanes: readonly Lane[];
}

export interface StoredMemory extends Signal {
  readonly depth: number;
  readonly comment: string;
  readonly inBlockRam: boolean;
  /** The first words, in groups. */
  readonly contents: readonly (readonly { readonly index: number; readonly word: string }[])[];
  /** Present where the words from `from` on start as zero: the loops that clear them, `step` to a group. */
  readonly zeros?: {
    readonly from: number;
    readonly step: number;
    readonly word: string;
    readonly group?: Readonly<Record<'first' | 'block', string>>;
  };
  readonly ports: readonly StoredPort[];
}

export interface StoredPort {
  readonly enable: string;
  readonly address: string;
  readonly lanes: readonly Lane[];
  /** The register that takes the word read. */
  readonly register?: string;
  /** For a RAM outside the design: the input that stands for that register. */
  readonly source?: string;
  /** Puts the word that the other port has just written in the place of the one read. */
  readonly bypass?: Readonly<Record<'output' | 'hit' | 'hits' | 'word' | 'written', string>>;
}

/** From this many bits on, a memory would take more lookup tables than a block RAM is worth. No other RAM has two writing ports. */
export const BLOCK_RAM_BITS = 512;

/** The time that Yosys takes to read an `initial` block grows with the square of its length, so each has few words. */
export const GROUP = 128;
/** Verilator unrolls no longer a `generate` loop. */
export const MOST_GENERATED = 512;

export function storedWord({ object, index, output, writer }: WordLinks): StoredWord {
  const initial = literal(initialWord(object, index), output.width);
  return { ...output, initial, comment: placeOf(object.location), lanes: lanesOf(writer) };
}

export function storedMemory({ object, name, ports }: MemoryLinks, links: Links): StoredMemory {
  const [width, depth] = [wordWidth(object), wordCount(object)];
  const given = Math.ceil((object.initial.findLastIndex((byte) => byte !== 0) + 1) / object.wordBytes);
  const words = range(given).map((index) => ({ index, word: literal(initialWord(object, index), width) }));
  const step = Math.max(GROUP, depth / MOST_GENERATED);
  const zeros = {
    from: given,
    step,
    word: links.identifiers.fresh('word'),
    group:
      depth - given > step
        ? { first: links.identifiers.fresh('first'), block: links.identifiers.fresh(`${name}_zeros`) }
        : undefined,
  };
  return {
    name,
    width,
    depth,
    comment: placeOf(object.location),
    inBlockRam: width * depth >= BLOCK_RAM_BITS || ports.get('b')?.writer !== undefined,
    contents: [...groupBy(words, ({ index }) => Math.floor(index / GROUP)).values()],
    zeros: given < depth ? zeros : undefined,
    ports: [...ports.keys()].sort().map((side) => storedPort(lookup(ports, side), ports.get('a'), links)),
  };
}

/** A port that both reads and writes also reads where it writes, as the ports of a block RAM do. */
export function storedPort(
  { address, reader, writer, forward }: PortLinks,
  other: PortLinks | undefined,
  { identifiers }: Links,
): StoredPort {
  const enable = [reader?.enable, writer?.strobe].flatMap((signal) => signal?.name ?? []).join(' | ');
  const port = { enable, address: address.name, lanes: lanesOf(writer), register: reader?.output.name };
  if (!reader || !forward || !other?.writer) return port;
  const output = reader.output.name;
  const [register, hit, word] = ['stored', 'hit', 'bypassed'].map((part) => identifiers.fresh(`${output}_${part}`));
  const hits = `${forward.name} & ${other.writer.strobe.name} & (${other.address.name} == ${address.name})`;
  return { ...port, register, bypass: { output, hit, hits, word, written: other.writer.data.name } };
}

/** Synthesis tools want a block RAM in an `always` block of its own. */
export function batchesOfStorage(
  words: readonly StoredWord[],
  memories: readonly StoredMemory[],
  { identifiers }: Links,
): Batch<StoredWord | StoredMemory>[] {
  const updated = [
    ...words.filter(({ lanes }) => lanes.length > 0),
    ...memories.filter(({ inBlockRam }) => !inBlockRam),
  ];
  const conditionsOf = (stored: StoredWord | StoredMemory): string[] =>
    'ports' in stored ? stored.ports.map(({ enable }) => enable) : stored.lanes.map(({ condition }) => condition);
  return batchesOf(updated, conditionsOf, identifiers);
}

function lanesOf(writer: WriterLinks | undefined): Lane[] {
  if (!writer) return [];
  const { strobe, data, mask } = writer;
  if (!mask) return [{ condition: strobe.name, bits: '', data: data.name }];
  return range(mask.width).map((byte) => {
    const bits = `[${8 * byte + 7}:${8 * byte}]`;
    return {
      condition: `${strobe.name} & ${mask.name}${mask.width > 1 ? `[${byte}]` : ''}`,
      bits,
      data: data.name + bits,
    };
  });
}
