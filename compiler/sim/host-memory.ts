/**
 * The memory outside the design while the C runs. Regions are objects whose bounds are known: the buffers behind
 * pointer arguments, `extern` objects, and a test bench's variables. Any other address may be used freely.
 */
import { SparseMemory, type OutsideMemory } from '../fsmd/interpreter/index.js';
import type { DataType } from '../ir/data-type.js';

export interface Region {
  readonly name: string;
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly type: DataType;
  /** Where a call's result shows it, once written. */
  readonly shownIn?: 'args' | 'globals';
  readonly onWrite?: (offset: number, size: number) => void;
}

/** Regions that hwcc places lie here, clear of the design's own range and of the usual places for devices. */
export const HOST_BASE = 0xc000_0000;
export const HOST_END = 0xe000_0000;

/** An access this close to a region has run off it. */
const GUARD_SIZE = 4096;

export class HostMemory implements OutsideMemory {
  /** In order of address. */
  private readonly regions: Region[] = [];
  private readonly elsewhere = new SparseMemory();
  private readonly pendingReads = new Map<number, number[]>();

  /** Adds the region, in place of any that starts at the same address. */
  map(region: Region): void {
    const position = this.positionOf(region.address);
    if (this.regions[position]?.address === region.address) this.regions[position] = region;
    else this.regions.splice(position + 1, 0, region);
  }

  regionAt(address: number, size = 1): Region | undefined {
    const region: Region | undefined = this.regions[this.positionOf(address)];
    return region && address + size <= region.address + region.bytes.length ? region : undefined;
  }

  /** Makes `address` a device register whose volatile reads give these values in turn, and then the last for ever. */
  queueReads(address: number, values: readonly number[]): void {
    this.pendingReads.set(address, values.toReversed());
  }

  holds(address: number, size: number, volatile: boolean): boolean | undefined {
    if (this.regionAt(address, size) || this.elsewhere.has(address)) return true;
    // Only a device can be meant by an address that lies among the buffers, however far it is from each.
    const amongBuffers = address >= HOST_BASE - 2 ** 24 && address < HOST_END && this.regionAt(HOST_BASE, 0);
    if (amongBuffers && !volatile) return false;
    const near: Region | undefined = this.regions[this.positionOf(address + GUARD_SIZE)];
    return near && address < near.address + near.bytes.length + GUARD_SIZE ? false : undefined;
  }

  load(address: number, size: number, volatile = false): number {
    const pending = volatile ? this.pendingReads.get(address)?.pop() : undefined;
    if (pending !== undefined) this.store(address, size, pending);
    const region = this.regionAt(address, size);
    if (!region) return this.elsewhere.load(address, size);
    let value = 0;
    for (let index = size - 1; index >= 0; index--)
      value = value * 256 + region.bytes[address - region.address + index];
    return value;
  }

  store(address: number, size: number, value: number): void {
    const region = this.regionAt(address, size);
    if (!region) return this.elsewhere.store(address, size, value);
    for (let index = 0; index < size; index++) region.bytes[address - region.address + index] = value >>> (8 * index);
    region.onWrite?.(address - region.address, size);
  }

  /** Of the last region that starts at or below `address`; -1 if there is none. */
  private positionOf(address: number): number {
    let [low, high] = [0, this.regions.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.regions[middle].address <= address) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
