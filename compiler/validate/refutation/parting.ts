/**
 * Finds the source lines at which two runs part. From the value that is seen to differ, it follows the flow of data
 * backward for as long as there is an operand whose value the other run never computes.
 */
import { type Action, type Fsmd, type State, type System, transitionsOf } from '../../fsmd/fsmd.js';
import type { Observer } from '../../fsmd/interpreter/index.js';
import { operandsOf, resultOf } from '../../ir/instruction.js';
import { INSIDE_BASE } from '../../ir/memory-object.js';
import type { Operand, Value } from '../../ir/operand.js';
import { byName, memoize } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { Both } from '../relation/relation.js';
import type { Boundary } from './boundary.js';
import type { Difference } from './judge.js';
import { Runner } from './runner.js';

/** One value that a run computed, with those that it was computed from. */
interface Origin {
  readonly bits?: bigint;
  readonly location?: SourceLocation;
  readonly operands: readonly Origin[];
}

/** Longer runs are not followed, for every value of them is kept. */
const MOST_STEPS = 200_000;

export function partingOf(
  systems: Both<System>,
  boundary: Boundary,
  difference: Difference,
): Partial<Both<SourceLocation>> {
  const [before, after] = [systems.before, systems.after].map((system) => new History(system, boundary, difference));
  const known = difference.seenIn.kind === 'ending' ? difference.seenIn.locations : undefined;
  return { before: known?.before ?? before.partsFrom(after), after: known?.after ?? after.partsFrom(before) };
}

const definitionsIn = memoize(
  ({ actions }: State) => new Map<Value | undefined, Action>(actions.map((action) => [resultOf(action), action])),
);

class History {
  private readonly computed = new Set<bigint>();
  private readonly latest = new Map<string, Origin>();
  private readonly states = new Map<Fsmd, State>();
  private readonly events: Origin[] = [];
  private readonly seen?: Origin;
  private stored?: Origin;
  private exit?: readonly [Fsmd, State];

  constructor(system: System, boundary: Boundary, { trial, seenIn }: Difference) {
    const runner = new Runner(system, boundary, {
      state: (machine, state) => {
        this.states.set(machine, state);
        if (state.next.kind !== 'choice') this.exit = [machine, state];
      },
      assignment: (machine, variable, bits) => this.assign(machine, variable, bits),
      access: (...args) => this.access(...args),
    });
    for (const call of trial) {
      this.events.length = 0;
      if (runner.call(call, MOST_STEPS).ending.kind === 'unfinished') return;
    }
    if (seenIn.kind === 'ending') this.seen = this.result();
    if (seenIn.kind === 'event') this.seen = this.events.at(seenIn.position);
    if (seenIn.kind === 'memory') {
      const { area, offset } = seenIn;
      const wordBytes = byName(system.objects).get(area.name)?.wordBytes ?? 1;
      this.seen = this.latest.get(
        area.kind === 'global' ? `@${area.name} ${Math.floor(offset / wordBytes)}` : `@ ${area.address + offset}`,
      );
    }
  }

  partsFrom(other: History): SourceLocation | undefined {
    const isForeign = ({ bits }: Origin): boolean => bits !== undefined && !other.computed.has(bits);
    let location: SourceLocation | undefined;
    for (let origin = this.seen; origin; origin = origin.operands.find(isForeign))
      location = origin.location ?? location;
    return location;
  }

  private origins(machine: Fsmd, operands: readonly Operand[]): Origin[] {
    return operands.flatMap(
      (operand) => (operand.kind === 'value' && this.latest.get(`${machine.name} ${operand.name}`)) || [],
    );
  }

  private result(): Origin | undefined {
    if (!this.exit) return undefined;
    const [machine, { next }] = this.exit;
    return {
      location: next.location,
      operands: this.origins(machine, next.kind === 'return' && next.value ? [next.value] : []),
    };
  }

  private assign(machine: Fsmd, variable: Value, bits: bigint): void {
    const state = this.states.get(machine);
    const action = state && definitionsIn(state).get(variable);
    let origin: Origin | undefined;
    if (action) {
      const through =
        action.kind === 'call' ? this.result()?.operands : 'volatile' in action && this.stored ? [this.stored] : [];
      const operands = [...(through ?? []), ...this.origins(machine, operandsOf(action))];
      // Addresses of objects differ between any two programs, and so tell nothing.
      const isAddress = variable.width === 32 && bits >= INSIDE_BASE && bits < INSIDE_BASE + 2 ** 24;
      origin = { bits: isAddress ? undefined : bits, location: action.location, operands };
    } else if (state) {
      const updates = transitionsOf(state).flatMap((transition) => transition.updates);
      const values = updates.filter((update) => update.variable.name === variable.name).map(({ value }) => value);
      origin = this.origins(machine, values).find((candidate) => candidate.bits === bits);
    }
    this.computed.add(bits);
    this.latest.set(`${machine.name} ${variable.name}`, origin ?? { operands: [] });
  }

  private access(...[machine, action, place, bits]: Parameters<NonNullable<Observer['access']>>): void {
    const key = `@${'object' in action ? action.object : ''} ${place}`;
    const writes = action.kind === 'write' || action.kind === 'store';
    const origin = { bits, location: action.location, operands: writes ? this.origins(machine, [action.value]) : [] };
    if (action.volatile) this.events.push(origin);
    if (writes) this.latest.set(key, origin);
    else this.stored = this.latest.get(key);
  }
}
