/**
 * A machine unfolded into acyclic regions: its whole body, and the body of each cut cycle. In the region around it
 * a cut cycle is one node. States are copied where a cycle is unrolled, or entered elsewhere than at its head.
 */
import { type State, transitionsOf } from '../../fsmd/fsmd.js';
import { lookup, memoize, obtain } from '../../support/collections.js';
import { reversePostorder } from '../../support/graph.js';
import { Unproved } from '../unproved.js';
import type { Cycle, Nest } from './cycles.js';

/** Each node before its successors; the first is the entry. */
export type Region = readonly Node[];

export type Node = StateNode | LoopNode | Sink;

export interface StateNode {
  readonly kind: 'state';
  /** Where control is on arriving at the node: the name of a state. */
  readonly at: string;
  readonly state: State;
  /** One for each transition, or the `finish` alone. */
  readonly successors: () => readonly Node[];
}

export interface LoopNode {
  readonly kind: 'loop';
  readonly at: string;
  readonly cycle: Cycle;
  readonly body: Region;
  /** One for each `leave` of the body, in its order. */
  readonly successors: () => readonly Node[];
}

/** Control goes back to the head, out of the loop, out of the function, or round an unrolled cycle once too often. */
export interface Sink {
  readonly kind: 'again' | 'leave' | 'finish' | 'overrun';
  readonly at: string;
  readonly successors: () => readonly Node[];
}

/** The node that a transition to a state leads to. */
type Destination = (state: string) => Node;

const MOST_NODES = 200_000;

export function unfold(states: ReadonlyMap<string, State>, whole: Nest, entry: string): Region {
  let count = 0;
  const sink = (kind: Sink['kind'], at: string): Sink => ({ kind, at, successors: () => [] });
  const finish = sink('finish', '');
  const regionFrom = (start: Node): Region => reversePostorder(start, (node) => node.successors());

  /** One copy of a nest, as the node for entering it at each member. `exit` takes the edges to its head or out of it. */
  const copyOf = (nest: Nest & { head?: string }, exit: Destination): Destination => {
    const cycles = new Map<Cycle, Destination>();
    const follow: Destination = (name) => (name !== nest.head && nest.members.has(name) ? enter(name) : exit(name));
    const enter = remembering((name: string): Node => {
      const cycle = nest.inner.get(name);
      if (cycle) return obtain(cycles, cycle, () => enterCycle(cycle, follow))(name);
      if (++count > MOST_NODES) throw new Unproved('unrolling gives too many states');
      const state = lookup(states, name);
      const targets = transitionsOf(state).map(({ target }) => target);
      return {
        kind: 'state',
        at: name,
        state,
        successors: once(() => (targets.length ? targets.map(follow) : [finish])),
      };
    });
    return enter;
  };

  /** `count` trips round a cycle from its head, and then `last`. */
  const trips = (cycle: Cycle, count: number, last: Node, exit: Destination): Node => {
    if (count <= 0) return last;
    const rest = once(() => trips(cycle, count - 1, last, exit));
    return copyOf(cycle, (name) => (name === cycle.head ? rest() : exit(name)))(cycle.head);
  };

  const bodyOf = memoize((cycle: Cycle): Region => {
    const leave = remembering((name: string) => sink('leave', name));
    return regionFrom(trips(cycle, cycle.trips >= 1 ? cycle.trips : 1, sink('again', cycle.head), leave));
  });

  const enterCycle = (cycle: Cycle, exit: Destination): Destination => {
    const head = cycle.cut ? loopNode(cycle, exit) : trips(cycle, cycle.trips, sink('overrun', cycle.head), exit);
    const sideEntry = copyOf(cycle, (name) => (name === cycle.head ? head : exit(name)));
    return (name) => (name === cycle.head ? head : sideEntry(name));
  };

  const loopNode = (cycle: Cycle, exit: Destination): LoopNode => {
    const body = bodyOf(cycle);
    return {
      kind: 'loop',
      at: cycle.head,
      cycle,
      body,
      successors: once(() => exitsOf(body).map(({ at }) => exit(at))),
    };
  };

  return regionFrom(copyOf(whole, () => finish)(entry));
}

export function exitsOf(body: Region): Node[] {
  return body.filter((node) => node.kind === 'leave');
}

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

function remembering<T>(compute: (name: string) => T): (name: string) => T {
  const values = new Map<string, T>();
  return (name) => obtain(values, name, () => compute(name));
}
