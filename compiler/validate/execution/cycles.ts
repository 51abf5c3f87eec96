/** A machine's cycles, nested: the strongly connected components, and within each those that avoid its head. */

import { lookup } from '../../support/collections.js';
import { reversePostorder } from '../../support/graph.js';
import type { Variables } from './variables.js';

export interface Nest {
  /** In reverse postorder. */
  readonly members: ReadonlySet<string>;
  /** For each member on a further cycle, the outermost such. */
  readonly inner: ReadonlyMap<string, Cycle>;
}

export type Cycle = Nest & Treatment;

/**
 * How a cycle is executed. One that is `cut` is proved by induction at its head, and `trips` of it make one step
 * of the induction. Any other is unrolled, and must be shown to end within `trips`.
 */
export interface Treatment {
  readonly head: string;
  readonly cut: boolean;
  readonly trips: number;
}

/** An edge that the machine does not have. It can only give cycles more members. */
export interface Tie {
  readonly source: string;
  readonly target: string;
}

/** `treat` picks a cycle's head. Any member will do: a way in through another member is executed before the loop. */
export function nestOf(
  variables: Variables,
  entry: string,
  treat: (members: ReadonlySet<string>) => Treatment,
  ties: readonly Tie[] = [],
): Nest {
  const successors = new Map(variables.successors);
  const predecessors = new Map<string, Iterable<string>>(variables.predecessors);
  for (const { source, target } of ties) {
    successors.set(source, [...(successors.get(source) ?? []), target]);
    predecessors.set(target, [...(predecessors.get(target) ?? []), source]);
  }
  const targetsOf = (name: string): readonly string[] => lookup(successors, name);
  const sourcesOf = (name: string): Iterable<string> => lookup(predecessors, name);

  // Kosaraju's algorithm, without the edges into the root.
  const nest = (root: string, within: { has(state: string): boolean }): Nest => {
    const order = reversePostorder(root, (name) => targetsOf(name).filter((target) => within.has(target)));
    const positions = new Map(order.map((name, position) => [name, position]));
    const unclaimed = new Set(order.slice(1));
    const inner = new Map<string, Cycle>();
    for (const first of unclaimed) {
      const found = new Set([first]);
      for (const member of found) for (const source of sourcesOf(member)) if (unclaimed.has(source)) found.add(source);
      for (const member of found) unclaimed.delete(member);
      if (found.size === 1 && !targetsOf(first).includes(first)) continue;
      const treatment = treat(new Set([...found].sort((a, b) => lookup(positions, a) - lookup(positions, b))));
      const cycle = { ...nest(treatment.head, found), ...treatment };
      for (const member of found) inner.set(member, cycle);
    }
    return { members: new Set(order), inner };
  };
  return nest(entry, variables.states);
}

/** The cycles at any depth, each before those inside it. */
export function cyclesIn(nest: Nest): Cycle[] {
  return [...new Set(nest.inner.values())].flatMap((cycle) => [cycle, ...cyclesIn(cycle)]);
}
