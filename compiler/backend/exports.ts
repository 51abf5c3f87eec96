/**
 * The RAM ports through which the host reaches an exported global under the minimal interface. The host is one more
 * driver of the object's links, which works only while every function is idle.
 */
import { indexWidth, type MemoryObject, wordCount, wordWidth } from '../ir/memory-object.js';
import { ones } from '../support/bits.js';
import { literal, type Port, type Signal } from './expressions.js';
import type { ExportPart, Links } from './links.js';

interface Export {
  readonly ports: readonly Port[];
  readonly outputs: readonly { readonly link: Signal; readonly expression: string }[];
  readonly answer: { readonly name: string; readonly expression: string };
}

export function exportOf(object: MemoryObject, links: Links): Export {
  const ports: Port[] = [];
  const outputs: Export['outputs'][number][] = [];
  const port = (direction: Port['direction'], part: ExportPart, width: number, meaning: string): string => {
    const name = links.identifiers.exact(`${object.name}_${part}`);
    ports.push({ name, width, direction, meaning });
    return name;
  };
  const drive = (link: Signal | undefined, strobe: string, value: string): unknown =>
    link && outputs.push({ link, expression: `${strobe} ? ${value} : ${literal(0, link.width)}` });

  const width = wordWidth(object);
  const reading = wordCount(object) > 1 ? links.port(object.name, 'b') : undefined;
  const address = reading && port('input', 'address', indexWidth(object), `in words of ${width} bits`);
  if (reading?.reader && address) {
    const read = port('input', 'oe', 1, 'a read, only while idle');
    outputs.push({ link: reading.reader.enable, expression: read });
    drive(reading.address, read, address);
  }
  const owner = object.readOnly ? undefined : address ? links.port(object.name, 'a') : links.word(object.name, 0n);
  if (owner?.writer) {
    const write = port('input', 'we', 1, 'a write, only while idle');
    outputs.push({ link: owner.writer.strobe, expression: write });
    drive(owner.writer.data, write, port('input', 'wdata', width, 'the word to write'));
    drive(owner.writer.mask, write, literal(ones(object.wordBytes), object.wordBytes));
    if (address && 'address' in owner) drive(owner.address, write, address);
  }
  const name = port('output', 'rdata', width, reading ? 'valid in the cycle after a read' : 'valid while idle');
  const { output } = reading?.reader ?? links.word(object.name, 0n);
  return { ports, outputs, answer: { name, expression: output.name } };
}
