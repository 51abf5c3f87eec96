/**
 * Compares two complete sequences of accesses, after Große, Groß, Kühne and Drechsler (2011). The two at the front must
 * be equal, unless each has a partner within the window; then the one that has moved further counts as swapped.
 */
import type { Entry } from './feed.js';
import { type Matcher, Queue, type Tally, type Waiting } from './tally.js';

/** After a difference the sides are brought back into step, if they agree again within so many accesses. */
const LOOKAHEAD = 8;

export class InOrder implements Matcher {
  private readonly queues: readonly Queue<Entry>[];

  /** The first access of the side `optional` needs no partner. */
  constructor(
    private readonly tally: Tally,
    waiting: Waiting,
    private readonly window: number,
    private optional?: number,
  ) {
    this.queues = [new Queue(waiting, 0), new Queue(waiting, 1)];
  }

  add(side: number, entry: Entry): void {
    this.queues[side].push(entry);
    this.advance(Math.max(this.window, LOOKAHEAD));
  }

  settle(): void {
    this.advance(0);
    this.dropOptional();
    this.queues.forEach((queue, side) => {
      while (queue.length > 0) this.tally.missOn(side, queue.take());
    });
  }

  private advance(lookahead: number): void {
    const [a, b] = this.queues;
    while (a.length > 0 && b.length > 0) {
      if (isSame(a.at(0), b.at(0))) {
        a.take();
        b.take();
        this.tally.matched++;
        this.optional = undefined;
      } else if (this.optional !== undefined) this.dropOptional();
      else if (Math.min(a.length, b.length) > lookahead) this.resolve();
      else return;
    }
  }

  private dropOptional(): void {
    if (this.optional !== undefined && this.queues[this.optional].length > 0) this.queues[this.optional].take();
    this.optional = undefined;
  }

  private resolve(): void {
    const { queues, tally, window } = this;
    const [a, b] = queues;
    const reach = Math.max(window, LOOKAHEAD) + 1;
    // For each side, how far down it the other side's front is.
    const distances = queues.map((queue, side) =>
      queue.find(1, reach, (entry) => isSame(entry, queues[1 - side].at(0))),
    );
    if (distances.every((distance) => distance > 0 && distance <= window)) {
      const further = distances[0] > distances[1] ? 0 : 1;
      queues[further].take(distances[further]);
      queues[1 - further].take();
      tally.swapped++;
      return;
    }
    const [inA, inB] = distances.map((distance) => (distance < 0 ? Infinity : distance));
    const goOnAlike = a.length > 1 && b.length > 1 && isSame(a.at(1), b.at(1));
    if (goOnAlike || inA === inB) tally.miss(a.take(), b.take());
    else tally.missOn(inA < inB ? 0 : 1, (inA < inB ? a : b).take());
  }
}

function isSame(a: Entry, b: Entry): boolean {
  return a.value === b.value && a.access.index === b.access.index;
}
