/** One call of a machine as terms, with every loop unrolled. */
import type { Fsmd } from '../../fsmd/fsmd.js';
import { stateOnEntry } from '../claim.js';
import { nestOf } from '../execution/cycles.js';
import { unfold } from '../execution/regions.js';
import { type Setting, Side } from '../execution/side.js';
import type { Environment } from '../execution/environment.js';
import { variablesOf } from '../execution/variables.js';
import { type Listener, Walk } from '../execution/walk.js';
import type { Term } from '../terms/term.js';
import { Unproved } from '../unproved.js';

export interface Unrolled {
  readonly end: Environment;
  /** Whether an `unset` mark is reached, and whether a loop makes more trips than were unrolled. */
  readonly strays: Term;
  readonly overruns: Term;
}

/** A loop is unrolled further while it plainly goes on, and at most to the second of these where it only may. */
const TRIPS = [9, 40, 140, 520, 2100];

export function unrolled(machine: Fsmd, setting: Setting): Unrolled {
  const { table, logic } = setting.terms;
  const side = new Side(machine, variablesOf(machine), setting);
  const entry = machine.states[0].name;
  const levels = new Map<string, number>();
  for (;;) {
    const nest = nestOf(side.variables, entry, ([head]) => ({ head, cut: false, trips: TRIPS[levels.get(head) ?? 0] }));
    const region = unfold(side.variables.states, nest, entry);
    let strays = table.zero;
    const entries = new Map<string, Set<Term>>();
    const listener: Listener = {
      marked: (_, predicate, guard) => (strays = logic.or(strays, logic.and(guard, predicate))),
      entered: (state, arrival) => {
        entries.set(state, (entries.get(state) ?? new Set<Term>()).add(arrival.guard));
        return arrival;
      },
    };
    const walk = new Walk(side, region, stateOnEntry(side), [listener]);
    walk.advance();
    const cutShort = region.filter((node) => node.kind === 'overrun' && walk.guardOf(node) !== table.zero);
    const deeper = new Set(
      cutShort
        .map(({ at }) => at)
        .filter((head) => {
          const level = levels.get(head) ?? 0;
          return level === 0 || (level + 1 < TRIPS.length && (entries.get(head)?.size ?? 0) < TRIPS[level] / 2);
        }),
    );
    for (const head of deeper) levels.set(head, (levels.get(head) ?? 0) + 1);
    if (deeper.size > 0) continue;
    const overruns = cutShort.reduce((any, node) => logic.or(any, walk.guardOf(node)), table.zero);
    const end = walk.take(region.find(({ kind }) => kind === 'finish'));
    if (!end) throw new Unproved('a loop is too long to unroll');
    return { end: end.environment, strays, overruns };
  }
}
