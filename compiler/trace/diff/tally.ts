/** What became of the reads, or the writes, of one pair; and the queue in which accesses wait for their partners. */
import type { Entry } from './feed.js';

export interface Counts {
  /** How many each side made. */
  readonly a: number;
  readonly b: number;
  /** These count pairs. Two accesses that stand in each other's place but differ are one unmatched. */
  readonly matched: number;
  readonly swapped: number;
  readonly unmatched: number;
  /** Accesses without a partner that a side was free to leave out or to add. */
  readonly excused: number;
}

export class Tally {
  readonly totals = [0, 0];
  matched = 0;
  swapped = 0;
  /** The earliest unmatched access of each side. */
  readonly first: (Entry | undefined)[] = [undefined, undefined];
  unmatched = 0;
  /** How many of the unmatched are two accesses. */
  differing = 0;

  miss(a: Entry | undefined, b: Entry | undefined): void {
    this.unmatched++;
    if (a && b) this.differing++;
    if (a && a.sequence < (this.first[0]?.sequence ?? Infinity)) this.first[0] = a;
    if (b && b.sequence < (this.first[1]?.sequence ?? Infinity)) this.first[1] = b;
  }

  missOn(side: number, entry: Entry): void {
    this.miss(side === 0 ? entry : undefined, side === 0 ? undefined : entry);
  }

  get counts(): Counts {
    const { matched, swapped, unmatched, differing } = this;
    const [a, b] = this.totals;
    return { a, b, matched, swapped, unmatched, excused: a + b - 2 * (matched + swapped) - unmatched - differing };
  }
}

/** Pairs off the accesses of one variable as they come. */
export interface Matcher {
  add(side: number, entry: Entry): void;
  /** Judges all that is waiting, as no partner will come. */
  settle(callHasEnded: boolean): void;
}

/** How many entries of each side are in queues. */
export type Waiting = [number, number];

/** A ring, whose size is a power of two. */
export class Queue<T> {
  length = 0;
  private items: T[] = [];
  private start = 0;

  constructor(
    private readonly waiting: Waiting,
    private readonly side: number,
  ) {}

  at(position: number): T {
    return this.items[this.slotOf(position)];
  }

  push(item: T): void {
    const { items, start, length } = this;
    if (length === items.length) {
      this.items = items.slice(start).concat(items.slice(0, start), new Array<T>(length || 1).fill(item));
      this.start = 0;
    }
    this.items[this.slotOf(this.length++)] = item;
    this.waiting[this.side]++;
  }

  take(position = 0): T {
    const item = this.at(position);
    for (let at = position; at > 0; at--) this.items[this.slotOf(at)] = this.at(at - 1);
    this.start = this.slotOf(1);
    this.length--;
    this.waiting[this.side]--;
    return item;
  }

  /** The first position from `from` and below `to` at which `holds`; -1 if there is none. */
  find(from: number, to: number, holds: (item: T) => boolean): number {
    for (let at = from; at < Math.min(to, this.length); at++) if (holds(this.at(at))) return at;
    return -1;
  }

  private slotOf(position: number): number {
    return (this.start + position) & (this.items.length - 1);
  }
}
