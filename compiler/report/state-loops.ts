/** The loops of a schedule. A loop's header keeps its name through scheduling, which ties each to its loop in the SSA. */
import { type Fsmd, transitionsOf } from '../fsmd/fsmd.js';
import { byName, lookup, memoize } from '../support/collections.js';
import { type Adjacency, predecessorsOf, reversePostorder } from '../support/graph.js';

/** States are numbered in reverse postorder, so every edge leads to a higher number unless it closes a cycle. */
export interface StateGraph {
  readonly states: Fsmd['states'];
  readonly successors: Adjacency;
  /** Each before those inside it. */
  readonly loops: readonly StateLoop[];
  /** Whether every cycle is in one of `loops`. */
  readonly reducible: boolean;
}

interface StateLoop {
  readonly header: number;
  /** In order, so the header first. */
  readonly body: readonly number[];
}

export const stateGraphOf = memoize((machine: Fsmd): StateGraph => {
  const named = byName(machine.states);
  const states = reversePostorder(machine.states[0], (state) =>
    transitionsOf(state).map(({ target }) => lookup(named, target)),
  );
  const numbers = new Map(states.map(({ name }, number) => [name, number]));
  const successors = states.map((state) => transitionsOf(state).map(({ target }) => lookup(numbers, target)));
  const predecessors = predecessorsOf(successors);
  const cycles = predecessors.flatMap((sources, header) => {
    const latches = sources.filter((source) => source >= header);
    if (latches.length === 0) return [];
    const body = new Set([header, ...latches]);
    for (const state of body) if (state > header) for (const source of predecessors[state]) body.add(source);
    return { header, body: [...body].sort((a, b) => a - b) };
  });
  // A way in that misses the header leads back to a state before it.
  const loops = cycles.filter(({ header, body }) => body[0] === header);
  return { states, successors, loops, reducible: loops.length === cycles.length };
});
