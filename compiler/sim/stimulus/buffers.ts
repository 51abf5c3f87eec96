/**
 * Gives pointers in a stimulus something to point at. The JSON for a pointer is the contents of a new buffer, a raw
 * address, or a reference such as `"&a[2]"` to a buffer that has a name: this is how arguments come to overlap.
 */
import { sizeOf, type DataType, type PointerType } from '../../ir/data-type.js';
import { INSIDE_BASE } from '../../ir/memory-object.js';
import type { ExternalObject } from '../../ir/program.js';
import { alignUp } from '../../support/bits.js';
import { InputError } from '../../support/diagnostics.js';
import { listing, type Json } from '../../support/json.js';
import { HOST_BASE, HOST_END, type HostMemory, type Region } from '../host-memory.js';
import { BYTE, encode, encodeElements, encodeInteger, isInteger, type PointerEncoder } from './encode.js';

const REFERENCE = /^&([\p{ID_Continue}$]+)(?:\[(\d+)\])?$/u;

/** The room after a buffer, so that running off it is noticed; less once half of all the room is taken. */
function gapAfter(address: number): number {
  return address < (HOST_BASE + HOST_END) / 2 ? 2 ** 20 : 2 ** 8;
}

export class Buffers {
  /** The latest buffer of each parameter, and each `extern` object. */
  private readonly named = new Map<string, Region>();
  private free = HOST_BASE;

  constructor(private readonly memory: HostMemory) {}

  /** What stands for a pointer inside another value. */
  readonly pointer: PointerEncoder = (json, type) => {
    if (isAddress(json)) return this.address(json);
    const region = this.allocate('(buffer)', type, encodeElements(json, elementOf(type), this.pointer));
    this.memory.map(region);
    return region.address;
  };

  /** Makes room for a parameter's buffer, so that it can be referred to before `fill` is called. */
  reserve(name: string, type: PointerType, json: Json | undefined): Region {
    const contents = json ? encodeElements(json, elementOf(type), () => 0) : new Uint8Array();
    return this.define({ ...this.allocate(name, type, contents), shownIn: 'args' });
  }

  fill(region: Region, type: PointerType, json: Json): void {
    region.bytes.set(encodeElements(json, elementOf(type), this.pointer));
  }

  /** Maps an `extern` object, with the contents given or zeros. One of unknown length is as long as its contents. */
  setExternal({ name, type, defaultAddress: address }: ExternalObject, json?: Json): void {
    if (type.kind === 'array' && type.length === 0) {
      if (!json) return;
      const bytes = encodeElements(json, type.element, this.pointer);
      this.define({ name, address, bytes, type: arrayOf(type.element, bytes), shownIn: 'globals' });
    } else if (sizeOf(type) > 0) {
      const bytes = json ? encode(json, type, this.pointer) : new Uint8Array(sizeOf(type));
      this.define({ name, address, bytes, type, shownIn: 'globals' });
    }
  }

  region(name: string, mention: Json): Region {
    const region = this.named.get(name);
    if (!region) throw mention.error(`no buffer is named '${name}'`, listing([...this.named.keys()]));
    return region;
  }

  address(json: Json): number {
    if (json.text === 'null') return 0;
    const reference = REFERENCE.exec(json.text);
    if (!reference) {
      const address = Number(encodeInteger(json, 32));
      if (address >= INSIDE_BASE)
        throw json.error(`addresses from 0x${INSIDE_BASE.toString(16)} up are the design's own`);
      return address;
    }
    const { address, bytes, type } = this.region(reference[1], json);
    const offset = Number(reference[2] ?? 0) * sizeOf(type.kind === 'array' ? type.element : type);
    if (offset > bytes.length) throw json.error(`${json.text} lies beyond the end of '${reference[1]}'`);
    return address + offset;
  }

  private define(region: Region): Region {
    this.named.set(region.name, region);
    this.memory.map(region);
    return region;
  }

  /** A buffer is at least as long as its parameter is declared, and keeps its address while it keeps its length. */
  private allocate(name: string, type: PointerType, contents: Uint8Array): Region {
    const element = elementOf(type);
    const bytes = new Uint8Array(Math.max(contents.length, (type.length ?? 0) * sizeOf(element)));
    bytes.set(contents);
    const previous = this.named.get(name);
    const reusable = previous?.shownIn === 'args' && previous.bytes.length === bytes.length;
    const address = reusable ? previous.address : this.free;
    if (!reusable) this.free = alignUp(address + bytes.length + gapAfter(address), 2 ** 8);
    if (this.free > HOST_END) throw new InputError('the buffers of these calls do not fit in 512 MiB');
    return { name, address, bytes, type: arrayOf(element, bytes) };
  }
}

export function isAddress(json: Json): boolean {
  return json.kind === 'number' || json.text === 'null' || isInteger(json) || REFERENCE.test(json.text);
}

function elementOf({ pointee }: PointerType): DataType {
  return sizeOf(pointee) > 0 ? pointee : BYTE;
}

function arrayOf(element: DataType, bytes: Uint8Array): DataType {
  return { kind: 'array', element, length: bytes.length / sizeOf(element) };
}
