/**
 * The ports of an array parameter whose RAM lies outside the design, named as Vitis names them. They take the place of
 * the memory in the top module; only the bypass of a forwarded word stays inside.
 */
import { indexWidth, wordCount, wordWidth } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { functionNamed } from '../ir/traverse.js';
import { lookup } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import type { Port } from './expressions.js';
import type { Links, RamPart } from './links.js';
import { type StoredPort, storedPort } from './storage.js';
import type { RamParameter } from './top-interface.js';

interface RamPorts {
  readonly ports: Port[];
  readonly assignments: { readonly name: string; readonly expression: string }[];
  /** The ports that read. */
  readonly readers: (StoredPort & { readonly width: number })[];
  readonly rams: RamParameter[];
}

export function ramPortsOf(program: Program, links: Links): RamPorts {
  const all: RamPorts = { ports: [], assignments: [], readers: [], rams: [] };
  for (const object of program.objects) {
    const { parameter: position, size, wordBytes } = object;
    if (position === undefined) continue;
    const { name } = functionNamed(program, program.top).signature.parameters[position];
    if (wordCount(object) === 1)
      throw new InputError(`'${name}' is accessed as one word, so it cannot have RAM ports`, object.location);
    const width = wordWidth(object);
    const used = links.memories.get(object.name)?.ports ?? new Map<string, never>();
    const sides = [...used.keys()].sort().map((side, number) => {
      const port = (direction: Port['direction'], part: RamPart, bits: number, meaning: string): string => {
        const signal = links.identifiers.exact(`${name}_${part}${number}`);
        all.ports.push({ name: signal, width: bits, direction, meaning });
        return signal;
      };
      const output = (part: RamPart, bits: number, meaning: string, expression: string): string => {
        const signal = port('output', part, bits, meaning);
        all.assignments.push({ name: signal, expression });
        return signal;
      };
      const { writer } = lookup(used, side);
      const stored = storedPort(lookup(used, side), used.get('a'), links);
      const lanes = stored.lanes.map(({ condition }) => condition).reverse();
      const signals = {
        address: output('address', indexWidth(object), `in words of ${width} bits`, stored.address),
        ce: output('ce', 1, 'a read or a write', stored.enable),
        we:
          writer &&
          output('we', lanes.length, writer.mask ? 'a bit for each byte' : 'a write', `{${lanes.join(', ')}}`),
        d: writer && output('d', width, 'the word to write', writer.data.name),
        q: stored.register && port('input', 'q', width, 'the old word, from the cycle after ce until the next ce'),
      };
      if (stored.register && signals.q) all.readers.push({ ...stored, width, source: signals.q });
      return { ...signals, lanes: lanes.length };
    });
    all.rams.push({ position, size, wordBytes, addressWidth: indexWidth(object), sides });
  }
  return all;
}
