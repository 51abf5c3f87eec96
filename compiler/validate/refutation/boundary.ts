/** Where a design meets the world: what a caller may set before each call, and can see after it. */
import type { System } from '../../fsmd/fsmd.js';
import { type DataType, sizeOf } from '../../ir/data-type.js';
import { alignUp, hexadecimal } from '../../support/bits.js';
import { byName, lookup, obtain } from '../../support/collections.js';

/** Bytes that a call starts with. A `buffer` is what a pointer argument points to; a `global` is an open object. */
export interface Area {
  readonly kind: 'argument' | 'buffer' | 'global' | 'extern';
  readonly name: string;
  readonly type: DataType;
  readonly size: number;
  /** Of those in outside memory. */
  readonly address: number;
}

/** A source of values during a call: a device register, an input port, or a function that is only declared. */
export interface Channel {
  readonly name: string;
  readonly width: number;
  /** Absent for a function. */
  readonly address?: number;
}

export interface Call {
  /** Every argument and buffer. A global that is left out keeps what it holds. */
  readonly areas: ReadonlyMap<Area, Uint8Array>;
  /** The values that each channel gives in turn; the last one stays. */
  readonly streams: ReadonlyMap<Channel, readonly bigint[]>;
}

/** Calls in a row, from the initialisers on. */
export type Trial = readonly Call[];

export const BYTE: DataType = { kind: 'integer', size: 1, signed: false };

const BUFFER_BASE = 0xc000_0000;
const BUFFER_GAP = 2 ** 20;
/** For what a pointer without a declared bound points to. */
const BUFFER_BYTES = 2 ** 15;

export class Boundary {
  readonly parameters: readonly Area[];
  /** For each parameter that is a pointer to data. */
  readonly buffers = new Map<Area, Area>();
  /** The areas in outside memory, and all areas. */
  readonly outside: readonly Area[];
  readonly areas: readonly Area[];
  readonly result: DataType;
  /** Those that runs have met so far. */
  readonly channels = new Map<string, Channel>();

  constructor(system: System) {
    const top = lookup(byName(system.machines), system.top);
    this.result = typeWithin(top.signature.result, top.resultWidth);
    this.parameters = top.parameters.map(({ name, width }, position) => {
      const declared = top.signature.parameters.at(position);
      return areaOf('argument', declared?.name ?? name, typeWithin(declared?.type, width));
    });
    let address = BUFFER_BASE;
    for (const parameter of this.parameters) {
      const { name, type } = parameter;
      if (type.kind !== 'pointer' || type.pointee.kind === 'function') continue;
      const element = sizeOf(type.pointee) > 0 ? type.pointee : BYTE;
      const buffer = areaOf('buffer', name, arrayOf(element, type.length), address);
      this.buffers.set(parameter, buffer);
      address = alignUp(address + buffer.size + BUFFER_GAP, 2 ** 8);
    }
    const externs = system.externals.flatMap((external) => {
      if (external.kind !== 'object') return [];
      const { name, type, defaultAddress } = external;
      return [
        areaOf('extern', name, type.kind === 'array' ? arrayOf(type.element, type.length) : type, defaultAddress),
      ];
    });
    const globals = system.objects.filter(({ open }) => open).map(({ name, type }) => areaOf('global', name, type));
    this.outside = [...this.buffers.values(), ...externs];
    this.areas = [...this.parameters, ...this.outside, ...globals];
  }

  areaAt(address: number, size = 1): Area | undefined {
    return this.outside.find((area) => address >= area.address && address + size <= area.address + area.size);
  }

  nameOf(address: number): string {
    const area = this.areaAt(address);
    if (!area) return `address ${hexadecimal(address)}`;
    return address === area.address ? area.name : `byte ${address - area.address} of ${area.name}`;
  }

  /** What a volatile read draws on. A buffer is plain memory. */
  deviceAt(address: number, width: number): Channel | undefined {
    if (this.areaAt(address)?.kind === 'buffer') return undefined;
    return obtain(this.channels, String(address), () => ({ name: this.nameOf(address), width, address }));
  }

  resultsOf(callee: string): Channel {
    return obtain(this.channels, `${callee}()`, () => ({ name: `${callee}()`, width: 64 }));
  }
}

export function streamValue({ streams }: Call, channel: Channel, position: number): bigint | undefined {
  const values = streams.get(channel) ?? [];
  return values.at(Math.min(position, values.length - 1));
}

export function withArea(call: Call, area: Area, bytes: Uint8Array | undefined): Call {
  const areas = new Map(call.areas);
  if (bytes) areas.set(area, bytes);
  else areas.delete(area);
  return { ...call, areas };
}

function areaOf(kind: Area['kind'], name: string, type: DataType, address = 0): Area {
  return { kind, name, type, size: sizeOf(type), address };
}

function arrayOf(element: DataType, length = 0): DataType {
  return { kind: 'array', element, length: length || Math.ceil(BUFFER_BYTES / Math.max(1, sizeOf(element))) };
}

/** Hand-written IR may have values of any width, whatever their C types. */
function typeWithin(type: DataType | undefined, width: number): DataType {
  return type && 8 * sizeOf(type) === width ? type : { kind: 'integer', size: Math.ceil(width / 8), signed: false };
}
