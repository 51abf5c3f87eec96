/** `memory-map.json`, which says where everything is, to people and to `hwcc load`. */
import path from 'node:path';
import type { BusMap, BusRange } from '../backend/wishbone/bus-map.js';
import { hexadecimal } from '../support/bits.js';
import { InputError } from '../support/diagnostics.js';
import { readTextFile } from '../support/text-file.js';
import { ACCELERATORS_BASE, CODE_BASE, type Device, type Ram, RAM_BASE } from './address-map.js';

export const MEMORY_MAP = 'memory-map.json';
export const BAUD = 115_200;

interface Place {
  readonly name: string;
  /** `0x` and eight digits. */
  readonly address: string;
  readonly size?: number;
}

export interface MemoryMap {
  readonly version: 1;
  /** What a read of the exit register gives. */
  readonly identity: string;
  readonly clockHz: number;
  readonly baud: number;
  /** `firmware.bin` belongs at `load`, and runs from `reset`. */
  readonly ram: Ram & Readonly<Record<'address' | 'fetchAddress' | 'load' | 'reset', string>>;
  readonly devices: readonly (Place & { readonly interrupt?: number })[];
  readonly accelerators: readonly (Place & {
    readonly registers: readonly Place[];
    readonly objects: readonly Place[];
  })[];
  /** The variables in the RAM that accelerators name. */
  readonly shared: readonly Place[];
  /** The Verilog of the system, without the bench and the board. */
  readonly sources: readonly string[];
}

interface System extends Pick<MemoryMap, 'clockHz' | 'sources'> {
  readonly identity: number;
  readonly ram: Ram;
  readonly devices: readonly Device[];
  readonly interrupts: readonly string[];
}

export function memoryMapOf(
  { identity, clockHz, ram, devices, interrupts, sources }: System,
  bus: BusMap | undefined,
  shared: readonly { readonly name: string; readonly address: number }[],
): MemoryMap {
  const placeOf = ({ name, offset, size }: BusRange): Place => ({
    name,
    address: hexadecimal(ACCELERATORS_BASE + offset),
    size,
  });
  return {
    version: 1,
    identity: hexadecimal(identity),
    clockHz,
    baud: BAUD,
    ram: {
      address: hexadecimal(RAM_BASE),
      fetchAddress: hexadecimal(CODE_BASE),
      ...ram,
      load: hexadecimal(RAM_BASE + ram.stack),
      reset: hexadecimal(CODE_BASE + ram.stack),
    },
    devices: devices.map(({ name, address, window }) => ({
      name,
      address: hexadecimal(address),
      size: window,
      ...(interrupts.includes(name) && { interrupt: interrupts.indexOf(name) }),
    })),
    accelerators: (bus?.accelerators ?? []).map((accelerator) => ({
      ...placeOf(accelerator),
      registers: accelerator.registers.map(placeOf),
      objects: accelerator.objects.map(placeOf),
    })),
    shared: shared
      .toSorted((a, b) => (a.name < b.name ? -1 : 1))
      .map(({ name, address }) => ({ name, address: hexadecimal(address) })),
    sources,
  };
}

export function readMemoryMap(folder: string): MemoryMap {
  const file = path.join(folder, MEMORY_MAP);
  const text = readTextFile(file);
  try {
    const map = JSON.parse(text) as MemoryMap;
    const numbers = [map.baud, map.ram.size, map.ram.stack, Number(map.ram.load), Number(map.identity)];
    const isSound =
      numbers.every(Number.isSafeInteger) && map.sources.every((name) => /^(peripherals\/)?\w+\.v$/.test(name));
    if ((map.version as number) === 1 && isSound) return map;
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  throw new InputError(`'${file}' is not a memory map of this version of hwcc`, undefined, 'run hwcc soc again');
}
