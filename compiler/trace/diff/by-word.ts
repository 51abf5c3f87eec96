/**
 * Compares a variable of optimised hardware, which reorders the accesses to different words, reads what it likes, and
 * may leave out writes that nobody can see. What still holds, for each word and within each call:
 *
 * - its writes are those of the other side, in their order, less those that it is free to leave out;
 * - it is left with the same value, unless the variable is automatic;
 * - a read gives what that side last wrote or read there, and before any write both sides read the same.
 */
import type { Bits } from '../format.js';
import type { Entry } from './feed.js';
import { type Matcher, Queue, type Tally, type Waiting } from './tally.js';
import { WordTable } from './word-table.js';

interface Freedoms {
  /** For each side, whether it may leave out writes. */
  readonly mayOmit: readonly boolean[];
  readonly automatic: boolean;
  /** The side whose first write to a word needs no partner. */
  readonly startsEarly?: number;
}

/** What one side has in a word, from the write or first read that showed it until the next write. */
interface Version {
  readonly value: Bits;
  readonly isWritten: boolean;
  /** Until it has a partner. Most versions outlive that by far, and would keep much memory alive. */
  entry: Entry | undefined;
  /** How many more times A has read it than B. */
  surplus: number;
  /** Whether it is a write that the other side need not have, as it may have changed nothing. */
  readonly isIdle: boolean;
}

/** The writes to a word that wait for their partners. */
interface Pending {
  readonly queues: readonly Queue<Version>[];
  /** How far each queue is known not to hold the front of the other. */
  readonly searched: number[];
}

/** Once a word has gone wrong, a partner is looked for only so far: that keeps the comparison linear. */
const REACH_AFTER_FAILURE = 32;

export class ByWord implements Matcher {
  /** For each side, by word: what it has there now, and what it read there before it wrote. */
  private readonly current = [new WordTable<Version>(), new WordTable<Version>()];
  private readonly initial = [new WordTable<Version>(), new WordTable<Version>()];
  private readonly failed = new Set<number>();
  private readonly pending = new Map<number, Pending>();
  /** Those that have run empty, for the next word that needs one. */
  private readonly spare: Pending[] = [];
  private readonly lastPaired = [-1, -1];

  constructor(
    private readonly reads: Tally,
    private readonly writes: Tally,
    private readonly waiting: Waiting,
    private readonly freedoms: Freedoms,
  ) {}

  add(side: number, entry: Entry): void {
    if (entry.access.writes) this.write(entry.access.index, side, entry);
    else this.read(entry.access.index, side, entry);
  }

  settle(callHasEnded: boolean): void {
    for (const [word, pending] of this.pending) this.advance(word, pending, true);
    if (!callHasEnded) return;
    if (this.freedoms.mayOmit.includes(true) && !this.freedoms.automatic)
      for (const word of new Set(this.current.flatMap((words) => words.keys()))) this.compareFinalValues(word);
    for (const words of [...this.current, ...this.initial, this.failed]) words.clear();
  }

  private read(word: number, side: number, entry: Entry): void {
    const version = this.current[side].get(word);
    const surplus = side === 0 ? 1 : -1;
    if (!version) this.readInitial(word, side, { value: entry.value, isWritten: false, entry, surplus, isIdle: false });
    else if (version.value !== entry.value) this.reads.missOn(side, entry);
    else {
      if (Math.sign(version.surplus) === -surplus) this.reads.matched++;
      version.surplus += surplus;
    }
  }

  private readInitial(word: number, side: number, version: Version): void {
    this.current[side].set(word, version);
    this.initial[side].set(word, version);
    const [a, b] = this.initial.map((words) => words.get(word));
    if (!a || !b) return;
    if (a.value === b.value) this.link(word, a, b);
    else if (!this.freedoms.automatic) this.reads.miss(a.entry, b.entry);
  }

  private write(word: number, side: number, entry: Entry): void {
    const { mayOmit, startsEarly } = this.freedoms;
    const before = this.current[side].get(word);
    const isIdle = before ? mayOmit[side] && before.value === entry.value : side === startsEarly;
    const version = { value: entry.value, isWritten: true, entry, surplus: 0, isIdle };
    this.current[side].set(word, version);
    let pending = this.pending.get(word);
    if (!pending) {
      pending = this.spare.pop() ?? { queues: [0, 1].map((own) => new Queue(this.waiting, own)), searched: [1, 1] };
      this.pending.set(word, pending);
    }
    pending.queues[side].push(version);
    this.advance(word, pending, false);
  }

  private advance(word: number, pending: Pending, isFinal: boolean): void {
    const { queues, searched } = pending;
    const [a, b] = [queues[0], queues[1]];
    while (a.length + b.length > 0) {
      const hasBoth = a.length > 0 && b.length > 0;
      if (!hasBoth && !isFinal) return;
      if (hasBoth && a.at(0).value === b.at(0).value) this.pair(word, a.take(), b.take());
      else if (!this.excuse(word, pending)) {
        if (!isFinal && this.freedoms.mayOmit.includes(true)) return;
        this.giveUp(word, pending);
      }
      searched[0] = searched[1] = 1;
    }
    this.pending.delete(word);
    this.spare.push(pending);
  }

  /** Drops writes from the front of a queue, where the other side is free to lack them and is seen to. */
  private excuse(word: number, { queues, searched }: Pending): boolean {
    const idle = queues.find((queue) => queue.length > 0 && queue.at(0).isIdle);
    if (idle) return Boolean(idle.take());
    return queues.some((queue, side) => {
      const other = queues[1 - side];
      if (!this.freedoms.mayOmit[1 - side] || other.length === 0) return false;
      const { value } = other.at(0);
      const reach = this.failed.has(word) ? REACH_AFTER_FAILURE : Infinity;
      const found = queue.find(searched[side], reach, (version) => version.value === value);
      searched[side] = Math.max(1, queue.length);
      for (let skipped = 0; skipped < found; skipped++) queue.take();
      return found > 0;
    });
  }

  private giveUp(word: number, { queues }: Pending): void {
    const [a, b] = queues.map((queue) => (queue.length > 0 ? queue.take().entry : undefined));
    const { mayOmit } = this.freedoms;
    if ((!a || mayOmit[1]) && (!b || mayOmit[0])) return;
    this.writes.miss(a, b);
    this.failed.add(word);
  }

  private compareFinalValues(word: number): void {
    const [a, b] = this.current.map((words) => words.get(word)).map((last) => (last?.isWritten ? last : undefined));
    if (this.failed.has(word) || (!(a && b) && (a ?? b)?.isIdle && this.freedoms.startsEarly !== undefined)) return;
    const initial = this.initial[0].get(word) ?? this.initial[1].get(word);
    if ((a ?? initial)?.value !== (b ?? initial)?.value) this.writes.miss(a?.entry, b?.entry);
  }

  private pair(word: number, a: Version, b: Version): void {
    const { lastPaired } = this;
    const [inA, inB] = [a.entry?.sequence ?? 0, b.entry?.sequence ?? 0];
    if (inA > lastPaired[0] === inB > lastPaired[1]) this.writes.matched++;
    else this.writes.swapped++;
    lastPaired[0] = inA;
    lastPaired[1] = inB;
    this.link(word, a, b);
  }

  /** From here on, the two are one version. */
  private link(word: number, a: Version, b: Version): void {
    this.reads.matched += Math.min(a.surplus, Math.abs(b.surplus));
    a.surplus += b.surplus;
    a.entry = undefined;
    if (this.current[1].get(word) === b) this.current[1].set(word, a);
    if (!b.isWritten) this.initial[1].set(word, a);
  }
}
