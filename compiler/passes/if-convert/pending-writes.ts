/**
 * Holds the writes of a region back until a read on their own path needs them. So a read in one arm does not wait
 * for a write in the other, and writes that exclude each other can share one memory port.
 */
import type { Emitter } from '../../ir/emitter.js';
import type { Write } from '../../ir/instruction.js';
import { type Operand, sameOperand } from '../../ir/operand.js';
import { obtain } from '../../support/collections.js';
import type { Choose } from './choose.js';
import type { Predicates } from './predicates.js';
import type { Region } from './region.js';
import type { SharedWork } from './shared-work.js';

/** Writes to one object, of which no run performs more than one. */
type Group = { readonly block: number; readonly write: Write }[];

interface Tools {
  readonly emitter: Emitter;
  readonly predicates: Predicates;
  readonly work: SharedWork;
  readonly choose: Choose;
  readonly isRam: (object: string) => boolean;
}

export class PendingWrites {
  /** For each object, the groups in the order in which they must happen. */
  private readonly groups = new Map<string, Group[]>();

  constructor(
    private readonly region: Region,
    private readonly tools: Tools,
  ) {}

  add(write: Write, block: number): void {
    const groups = obtain(this.groups, write.object, () => []);
    const free = groups.slice(this.countBefore(groups, block));
    // Selecting between the constant indices of an object that lives in registers would make it a RAM.
    const group =
      free.find(([other]) => sameOperand(other.write.index, write.index)) ??
      (this.tools.isRam(write.object) ? free.at(0) : undefined);
    if (group) group.push({ block, write });
    else groups.push([{ block, write }]);
  }

  /** Emits the writes to the object that `block` could see; without a block, all of them. */
  flush(object: string, block?: number): void {
    const groups = this.groups.get(object) ?? [];
    for (const group of groups.splice(0, block === undefined ? groups.length : this.countBefore(groups, block)))
      this.emit(group);
  }

  flushAll(block?: number): void {
    for (const object of this.groups.keys()) this.flush(object, block);
  }

  private countBefore(groups: readonly Group[], block: number): number {
    return groups.findLastIndex((group) => group.some((write) => this.region.mayPrecede(write.block, block))) + 1;
  }

  private emit(group: Group): void {
    const { predicates, emitter, work } = this.tools;
    const given = predicates.commonDominator(group.map(({ block }) => block));
    const choose = (field: 'index' | 'value' | 'mask'): Operand =>
      this.tools.choose(
        group.map(({ block, write }) => ({
          block,
          condition: (above) => predicates.ofBlock(block, above),
          value: write[field],
        })),
      );
    const enables = group.map(({ block, write }) => emitter.both(predicates.ofBlock(block, given), write.predicate));
    const predicate = emitter.both(predicates.ofBlock(given), predicates.any(enables));
    const [{ write: first }] = group;
    work.emit({ ...first, index: choose('index'), value: choose('value'), mask: choose('mask'), predicate }, given);
  }
}
