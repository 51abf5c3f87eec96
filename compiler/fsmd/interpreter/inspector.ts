/**
 * Judges the accesses that probes mark. Generated code clears the common case by itself and calls here for the
 * rest. What the C leaves merely unspecified gets a warning, once for each source line; what it leaves undefined
 * stops the run.
 */
import type { Probe, Unset } from '../../ir/instruction.js';
import { INSIDE_BASE, OUTSIDE } from '../../ir/memory-object.js';
import { hexadecimal } from '../../support/bits.js';
import { InputError, type SourceLocation, type Warn } from '../../support/diagnostics.js';
import { stemOf } from '../../support/names.js';
import type { OutsideMemory } from './environment.js';
import { DEAD, UNWRITTEN, WRITTEN, type Storage } from './storage.js';

/** An address below this is taken for a null pointer with a member's offset or an index added. */
const NULL_PAGE_SIZE = 4096;

export interface ProbeSite {
  readonly probe: Probe;
  /** Its targets inside the design. */
  readonly storages: readonly Storage[];
  /** Whether it marks a volatile access, which may be meant for a device register at a small address. */
  readonly volatile: boolean;
}

export class Inspector {
  strayed = false;
  private readonly warnedLines = new Set<string>();

  constructor(
    private readonly outside: OutsideMemory,
    private readonly warn: Warn | undefined,
  ) {}

  inspect(site: ProbeSite, address: number): void {
    const { probe } = site;
    for (const storage of site.storages) {
      const offset = address - storage.object.address;
      if (offset >= 0 && offset + probe.size <= storage.object.size) return this.inspectInside(probe, storage, offset);
    }
    const mayBeOutside = probe.targets.at(-1) === OUTSIDE && address < INSIDE_BASE;
    const held = mayBeOutside ? this.outside.holds?.(address, probe.size, site.volatile) : false;
    const mayBeDevice = mayBeOutside && site.volatile && address !== 0;
    if (!held && !mayBeDevice && address < NULL_PAGE_SIZE) stop(probe, `${verb(probe)} through a null pointer`);
    checkAlignment(probe, address);
    if (held !== false) return;
    const message = (): string => `${verb(probe)} out of bounds${whereabouts(site, address, mayBeOutside)}`;
    if (probe.writes) stop(probe, message());
    this.stray(probe.location, message);
  }

  readUnset({ variable, location }: Unset): void {
    this.stray(location, () => `'${variable}' is read before it has a value`);
  }

  private inspectInside(probe: Probe, { object, shadow }: Storage, offset: number): void {
    checkAlignment(probe, object.address + offset);
    if (probe.writes && object.readOnly) stop(probe, `write to '${stemOf(object.name)}', which is read-only`);
    if (!shadow) return;
    if (shadow[offset] === DEAD) {
      stop(probe, `${verb(probe)} through a pointer to '${stemOf(object.name)}', whose function has returned`);
    }
    for (let index = offset; index < offset + probe.size; index++) {
      if (probe.writes) shadow[index] = WRITTEN;
      else if (shadow[index] === UNWRITTEN) {
        return this.stray(
          probe.location,
          () => `byte ${index} of '${stemOf(object.name)}' is read before it is written`,
        );
      }
    }
  }

  private stray(location: SourceLocation | undefined, message: () => string): void {
    this.strayed = true;
    if (!this.warn) return;
    const line = `${location?.line}:${location?.file}`;
    if (this.warnedLines.has(line)) return;
    this.warnedLines.add(line);
    this.warn({ severity: 'warning', message: message(), location });
  }
}

function verb(probe: Probe): string {
  return probe.writes ? 'write' : 'read';
}

function stop(probe: Probe, message: string, advice?: string): never {
  throw new InputError(message, probe.location, advice);
}

function checkAlignment(probe: Probe, address: number): void {
  if (address % probe.size === 0) return;
  const message = `misaligned ${verb(probe)} of ${probe.size} bytes at address ${hexadecimal(address)}`;
  stop(probe, message, 'copy the bytes with memcpy, or align the object');
}

function whereabouts({ storages }: ProbeSite, address: number, mayBeOutside: boolean): string {
  const distance = ({ object }: Storage): number =>
    Math.abs(address - object.address - object.size / 2) - object.size / 2;
  const nearest = storages.toSorted((a, b) => distance(a) - distance(b)).at(0)?.object;
  if (!nearest || mayBeOutside) return `, at address ${hexadecimal(address)}`;
  return `, at byte ${(address - nearest.address) | 0} of '${stemOf(nearest.name)}', which has ${nearest.size}`;
}
