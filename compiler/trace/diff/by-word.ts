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

export interface Freedoms {
  /** For each side, whether it may leave out writes. */
  readonly mayOmit: readonly boolean[];
  readonly automatic: boolean;
  /** The side whose first write to a word needs no partner. */
  readonly startsEarly?: number;
}

/** What one side has in a word, from the write or first read that showed it until the next write. */
interface Version {
  readonly entry: Entry;
  /** Those that have no partner yet. */
  reads: number;
  partner?: Version;
  /** Whether it is a write that the other side need not have, as it may have changed nothing. */
  readonly isIdle?: boolean;
}

interface Word {
  readonly current: (Version | undefined)[];
  /** What each side read before it wrote. */
  readonly initial: (Version | undefined)[];
  /** Present while writes wait. */
  pending?: Pending;
  hasFailed: boolean;
}

interface Pending {
  readonly queues: readonly Queue<Version>[];
  /** How far each queue is known not to hold the front of the other. */
  searched: number[];
}

/** Once a word has gone wrong, a partner is looked for only so far: that keeps the comparison linear. */
const REACH_AFTER_FAILURE = 32;

export class ByWord implements Matcher {
  private readonly words = new Map<number, Word>();
  private readonly lastPaired = [-1, -1];

  constructor(
    private readonly reads: Tally,
    private readonly writes: Tally,
    private readonly waiting: Waiting,
    private readonly freedoms: Freedoms,
  ) {}

  add(side: number, entry: Entry): void {
    let word = this.words.get(entry.access.index);
    if (!word) {
      word = { current: [undefined, undefined], initial: [undefined, undefined], hasFailed: false };
      this.words.set(entry.access.index, word);
    }
    if (entry.access.writes) this.write(word, side, entry);
    else this.read(word, side, entry);
  }

  settle(callHasEnded: boolean): void {
    for (const word of this.words.values()) {
      this.advance(word, true);
      if (callHasEnded) this.compareFinalValues(word);
    }
    if (callHasEnded) this.words.clear();
  }

  private read(word: Word, side: number, entry: Entry): void {
    const version = word.current[side];
    if (!version) {
      word.current[side] = word.initial[side] = { entry, reads: 1 };
      const [a, b] = word.initial;
      if (!a || !b) return;
      if (a.entry.value === b.entry.value) this.link(a, b);
      else if (!this.freedoms.automatic) this.reads.miss(a.entry, b.entry);
    } else if (version.entry.value !== entry.value) this.reads.missOn(side, entry);
    else if (version.partner?.reads) {
      version.partner.reads--;
      this.reads.matched++;
    } else version.reads++;
  }

  private write(word: Word, side: number, entry: Entry): void {
    const { mayOmit, startsEarly } = this.freedoms;
    const before = word.current[side];
    const isIdle = before ? mayOmit[side] && before.entry.value === entry.value : side === startsEarly;
    const version = { entry, reads: 0, isIdle };
    word.current[side] = version;
    word.pending ??= { queues: [new Queue(this.waiting, 0), new Queue(this.waiting, 1)], searched: [1, 1] };
    word.pending.queues[side].push(version);
    this.advance(word, false);
  }

  private advance(word: Word, isFinal: boolean): void {
    const { pending } = word;
    if (!pending) return;
    const [a, b] = pending.queues;
    while (a.length + b.length > 0) {
      const hasBoth = a.length > 0 && b.length > 0;
      if (!hasBoth && !isFinal) return;
      if (hasBoth && a.at(0).entry.value === b.at(0).entry.value) this.pair(a.take(), b.take());
      else if (!this.excuse(word, pending)) {
        if (!isFinal && this.freedoms.mayOmit.includes(true)) return;
        this.giveUp(word, pending);
      }
      pending.searched = [1, 1];
    }
    word.pending = undefined;
  }

  /** Drops writes from the front of a queue, where the other side is free to lack them and is seen to. */
  private excuse({ hasFailed }: Word, { queues, searched }: Pending): boolean {
    const idle = queues.find((queue) => queue.length > 0 && queue.at(0).isIdle);
    if (idle) return Boolean(idle.take());
    return queues.some((queue, side) => {
      const other = queues[1 - side];
      if (!this.freedoms.mayOmit[1 - side] || other.length === 0) return false;
      const { value } = other.at(0).entry;
      const reach = hasFailed ? REACH_AFTER_FAILURE : Infinity;
      const found = queue.find(searched[side], reach, ({ entry }) => entry.value === value);
      searched[side] = Math.max(1, queue.length);
      for (let skipped = 0; skipped < found; skipped++) queue.take();
      return found > 0;
    });
  }

  private giveUp(word: Word, { queues }: Pending): void {
    const [a, b] = queues.map((queue) => (queue.length > 0 ? queue.take().entry : undefined));
    const { mayOmit } = this.freedoms;
    if ((!a || mayOmit[1]) && (!b || mayOmit[0])) return;
    this.writes.miss(a, b);
    word.hasFailed = true;
  }

  private compareFinalValues({ current, initial, hasFailed }: Word): void {
    const [a, b] = current.map((version) => (version?.entry.access.writes ? version : undefined));
    if (hasFailed || this.freedoms.automatic || !this.freedoms.mayOmit.includes(true)) return;
    if (!(a && b) && (a ?? b)?.isIdle && this.freedoms.startsEarly !== undefined) return;
    const finalValue = (version: Version | undefined): Bits | undefined =>
      (version ?? initial[0] ?? initial[1])?.entry.value;
    if (finalValue(a) === finalValue(b)) return;
    const [lastA, lastB] = [a, b].map((version) => (version?.partner ? undefined : version?.entry));
    this.writes.miss(lastA, lastB);
  }

  private pair(a: Version, b: Version): void {
    const { lastPaired } = this;
    if (a.entry.sequence > lastPaired[0] === b.entry.sequence > lastPaired[1]) this.writes.matched++;
    else this.writes.swapped++;
    lastPaired[0] = a.entry.sequence;
    lastPaired[1] = b.entry.sequence;
    this.link(a, b);
  }

  private link(a: Version, b: Version): void {
    const common = Math.min(a.reads, b.reads);
    this.reads.matched += common;
    a.reads -= common;
    b.reads -= common;
    a.partner = b;
    b.partner = a;
  }
}
