/** Which hardware is taken in which cycle, modulo an initiation interval; that is infinite outside a pipeline. */
import { lookup, obtain } from '../support/collections.js';
import { type Device, poolOf } from './devices.js';
import { byPool, type Operation } from './operation.js';

const BLOCKING = 'blocking';

export class Reservations {
  private readonly busy = new Map<string, Set<number>>();
  /** For each device, how many operations that can use no other are still to come. */
  private readonly promised = new Map<string, number>();
  /** For each choice of devices, the runs of cycles that were found full, so that none is searched twice. */
  private readonly skips = new Map<string, Map<number, number>>();
  private readonly users: ReadonlyMap<string, readonly Operation[]>;

  constructor(
    operations: readonly Operation[],
    private readonly interval: number,
  ) {
    for (const { devices } of operations) if (devices.length === 1) this.promise(devices[0], 1);
    this.users = byPool(operations);
  }

  /** Takes the first free cycle from `earliest` on. */
  reserve(
    { blocks, devices, usualDevices = Infinity }: Operation,
    earliest: number,
  ): { cycle: number; device?: Device } | undefined {
    if (!blocks && devices.length === 0) return { cycle: earliest };
    if (devices.length === 1) this.promise(devices[0], -1);
    const needed = devices.length > 0 ? lookup(this.users, poolOf(devices[0])).length / this.interval : 0;
    const open = devices
      .slice(0, Math.max(usualDevices, Math.ceil(needed)))
      .filter(({ name }) => this.slotsOf(name).size + (this.promised.get(name) ?? 0) < this.interval);
    const skips = obtain(this.skips, open.map(({ name }) => name).join(), () => new Map<number, number>());
    for (let cycle = earliest; cycle < earliest + this.interval; cycle = skips.get(cycle) ?? cycle + 1) {
      const slot = cycle % this.interval;
      if (blocks && this.slotsOf(BLOCKING).has(slot)) continue;
      const device = open.find(({ name }) => !this.slotsOf(name).has(slot));
      if (devices.length > 0 && !device) continue;
      if (blocks) this.slotsOf(BLOCKING).add(slot);
      if (device) this.slotsOf(device.name).add(slot);
      if (cycle > earliest) skips.set(earliest, cycle);
      return { cycle, device };
    }
    return undefined;
  }

  private promise({ name }: Device, change: number): void {
    this.promised.set(name, (this.promised.get(name) ?? 0) + change);
  }

  private slotsOf(resource: string): Set<number> {
    return obtain(this.busy, resource, () => new Set());
  }
}
