/**
 * Placement puts everything as early as it can, and a value that then waits needs a register. This moves logic down
 * into the cycle of its first use, where that cycle has the time and no more bits have to wait in its place.
 *
 *     cycle 0:  j = add i, 1                  cycle 0:
 *     cycle 5:  read a[j]          becomes    cycle 5:  j = add i, 1;  read a[j]
 */
import { groupBy } from '../support/collections.js';
import { type Arrival, arrivalAfter, type DelayModel, FROM_REGISTER } from './delays.js';
import type { Operation } from './operation.js';
import type { Placement } from './placement.js';

/** The last operation ends the block. `arrivals` has the values from elsewhere that are late in cycle 0. */
export function sinkLogic(
  operations: readonly Operation[],
  placements: readonly Placement[],
  arrivals: ReadonlyMap<string, Arrival>,
  delays: DelayModel,
): Placement[] {
  const producers = new Map(operations.flatMap(({ result }, position) => (result ? [[result.name, position]] : [])));
  const values = operations.map(({ inputs }) => inputs.filter((input) => input.kind === 'value'));
  const uses = groupBy(
    values.flatMap((inputs, user) => inputs.map(({ name }) => ({ name, user }))),
    ({ name }) => name,
  );
  const cycles = placements.map(({ cycle }) => cycle);
  /** For each operation, how late in its cycle its inputs may come. */
  const deadlines = operations.map(({ setup }) => delays.budget - setup);
  const readyIn = (position: number): number => cycles[position] + operations[position].latency;
  /** The values that are in a register in any case. */
  const held = new Set<string>();
  const hold = (user: number): void => {
    for (const { name } of values[user]) {
      const producer = producers.get(name);
      if (producer === undefined ? !arrivals.has(name) || cycles[user] > 0 : readyIn(producer) < cycles[user])
        held.add(name);
    }
  };
  operations.forEach((_, user) => hold(user));

  for (let position = operations.length - 1; position >= 0; position--) {
    const { delay, result } = operations[position];
    if (!delay || !result) continue;
    const users = uses.get(result.name)?.map(({ user }) => user) ?? [];
    const slackIn = (cycle: number): number =>
      users.reduce(
        (least, user) => (cycles[user] === cycle ? Math.min(least, deadlines[user]) : least),
        delays.budget - delays.registerSetup,
      ) - delay.time;
    const firstUse = users.reduce((first, user) => Math.min(first, cycles[user]), cycles[cycles.length - 1]);
    const waitingBits = values[position].reduce((bits, { name, width }) => (held.has(name) ? bits : bits + width), 0);
    if (waitingBits <= result.width)
      cycles[position] = Math.max(cycles[position], slackIn(firstUse) >= 0 ? firstUse : firstUse - 1);
    deadlines[position] = slackIn(cycles[position]);
    hold(position);
  }

  const moved: Placement[] = [];
  operations.forEach(({ delay }, position) => {
    const cycle = cycles[position];
    const inputs = values[position].map(({ name }) => {
      const producer = producers.get(name);
      if (producer === undefined) return (cycle === 0 && arrivals.get(name)) || FROM_REGISTER;
      return readyIn(producer) === cycle ? moved[producer].arrival : FROM_REGISTER;
    });
    moved.push(delay ? { cycle, arrival: arrivalAfter(inputs, delay) } : placements[position]);
  });
  return moved;
}
