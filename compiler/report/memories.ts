/** The objects of a core that take room in the hardware, and how each is stored. */
import { originOf } from '../analysis/origins.js';
import { BLOCK_RAM_BITS } from '../backend/storage.js';
import type { Core } from '../driver/core.js';
import { type MemoryObject, wordCount, wordWidth } from '../ir/memory-object.js';
import { groupBy } from '../support/collections.js';
import { areaOfMemory, NO_AREA } from './area.js';
import type { Memory } from './data.js';
import type { Setting } from './machines.js';

export function memoriesOf({ optimised, modules, legend }: Core, { target, places, positions }: Setting): Memory[] {
  const ports = groupBy(
    modules.flatMap(({ memoryPorts }) => memoryPorts),
    ({ object }) => object,
  );
  const uses = groupBy(
    modules.flatMap(({ name, memoryPorts, wordPorts, cells }) =>
      [...memoryPorts, ...wordPorts, ...cells.filter((cell) => cell.kind === 'read')].map(({ object }) => ({
        object,
        name,
      })),
    ),
    ({ object }) => object,
  );
  const written = new Set(modules.flatMap(({ wordPorts }) => wordPorts.map(({ object }) => object)));
  const registers = groupBy(legend.words, ({ object }) => object);

  const storageOf = (
    object: MemoryObject,
  ): Pick<Memory, 'words' | 'storage' | 'ports' | 'area' | 'signal'> | undefined => {
    const [words, width] = [wordCount(object), originOf(object).bits];
    const held = registers.get(object.name);
    if (held) {
      const area = { ...NO_AREA, ff: written.has(object.name) || object.open ? held.length * width : 0 };
      return { words: held.length, storage: 'registers', ports: '', area, signal: held[0].net };
    }
    const signal = legend.memories.get(object.name);
    const sides = groupBy(ports.get(object.name) ?? [], ({ side }) => side);
    if (signal === undefined && sides.size === 0) return undefined;
    const writers = [...sides.values()].filter((side) => side.some(({ writer }) => writer.strobe.length > 0)).length;
    const isWritten = writers > 0 || object.open === true;
    const inBlockRam = words * wordWidth(object) >= BLOCK_RAM_BITS || writers > 1;
    const described = { words, signal, ports: writers > 0 ? `${sides.size}, ${writers} writing` : `${sides.size}` };
    if (object.parameter !== undefined) return { ...described, storage: 'RAM outside', area: NO_AREA };
    const area = areaOfMemory({ words, width, ports: Math.max(1, sides.size), writers, inBlockRam }, target);
    return { ...described, storage: `${inBlockRam ? 'block' : 'LUT'} ${isWritten ? 'RAM' : 'ROM'}`, area };
  };

  return optimised.objects.flatMap((object) => {
    const storage = storageOf(object);
    const { name, address, location } = object;
    const { whole, cuts, bits } = originOf(object);
    const bytes = cuts.length > 0 ? object.size : whole.size;
    const users = [...new Set(uses.get(name)?.flatMap((use) => positions.get(use.name) ?? []))];
    return storage ? { name, address, bytes, width: bits, place: places.of(location), users, ...storage } : [];
  });
}
