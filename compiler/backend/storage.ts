/** The registers and memories that hold the program's objects, as the data of templates/design/storage.v.njk. */
import { initialWord, wordCount, wordWidth } from '../ir/memory-object.js';
import { lookup, range } from '../support/collections.js';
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
  /** Present where some words start as zero: the variable of the loop that clears them all. */
  readonly counter?: string;
  readonly contents: readonly { readonly index: number; readonly word: string }[];
  readonly ports: readonly StoredPort[];
}

interface StoredPort {
  readonly enable: string;
  readonly address: string;
  readonly lanes: readonly Lane[];
  /** The register that takes the word read. */
  readonly register?: string;
  /** Puts the word that the other port has just written in the place of the one read. */
  readonly bypass?: Readonly<Record<'output' | 'hit' | 'hits' | 'word' | 'written', string>>;
}

/** From this many bits on, a memory would take more lookup tables than a block RAM is worth. No other RAM has two writing ports. */
const BLOCK_RAM_BITS = 512;

export function storedWord({ object, index, output, writer }: WordLinks): StoredWord {
  const initial = literal(initialWord(object, index), output.width);
  return { ...output, initial, comment: placeOf(object.location), lanes: lanesOf(writer) };
}

export function storedMemory({ object, name, ports }: MemoryLinks, links: Links): StoredMemory {
  const [width, depth] = [wordWidth(object), wordCount(object)];
  const given = range(Math.ceil(object.initial.length / object.wordBytes)).map((index) => ({
    index,
    bits: initialWord(object, index),
  }));
  const contents = given
    .filter(({ bits }) => bits !== 0n)
    .map(({ index, bits }) => ({ index, word: literal(bits, width) }));
  return {
    name,
    width,
    depth,
    comment: placeOf(object.location),
    inBlockRam: width * depth >= BLOCK_RAM_BITS || ports.get('b')?.writer !== undefined,
    counter: contents.length < depth ? links.identifiers.fresh(`${name}_word`) : undefined,
    contents,
    ports: [...ports.keys()].sort().map((side) => storedPort(lookup(ports, side), ports.get('a'), links)),
  };
}

/** A port that both reads and writes also reads where it writes, as the ports of a block RAM do. */
function storedPort(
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
