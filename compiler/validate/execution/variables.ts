/** The variables of a machine: their widths, and where each is live. */
import { type Fsmd, type State, transitionsOf } from '../../fsmd/fsmd.js';
import { operandsOf, resultOf } from '../../ir/instruction.js';
import type { Operand, Value } from '../../ir/operand.js';
import { fitsShape } from '../../ir/operator-definition.js';
import { OPERATORS } from '../../ir/operators.js';
import { byName, lookup, memoize } from '../../support/collections.js';
import { Unproved } from '../unproved.js';

export class Variables {
  readonly states: ReadonlyMap<string, State>;
  readonly predecessors = new Map<string, Set<string>>();
  readonly successors = new Map<string, readonly string[]>();
  readonly widths = new Map<string, number>();
  /** For each state, the variables that its actions or any of its transitions assign. */
  readonly assigned = new Map<string, Set<string>>();
  private readonly assignedByActions = new Map<string, Set<string>>();
  /** For each edge, keyed by its source, the variables that every transition along it updates. */
  private readonly updated = new Map<string, Map<string, ReadonlySet<string>>>();
  private readonly live = new Map<string, Set<string>>();

  /** `extraUses` are values to keep alive up to a state. A machine whose widths do not agree is refused. */
  constructor(machine: Fsmd, extraUses: readonly (readonly [state: string, variable: string])[] = []) {
    this.states = byName(machine.states);
    demand(this.states.size === machine.states.length, 'two states have one name');
    for (const { name } of machine.states) {
      this.predecessors.set(name, new Set());
      this.live.set(name, new Set());
    }
    machine.parameters.forEach((parameter) => this.declare(parameter));
    const uses = machine.states.flatMap((state) => this.scan(state, machine));
    demand(lookup(this.predecessors, machine.states[0].name).size === 0, 'a transition leads to the entry');
    for (const [state, variable] of [...uses, ...extraUses])
      if (this.states.has(state) && this.widths.has(variable)) this.keepAlive(variable, state);
  }

  liveAt(state: string): ReadonlySet<string> {
    return lookup(this.live, state);
  }

  private declare({ name, width }: Value): string {
    const known = this.widths.get(name);
    if (known === undefined) this.widths.set(name, width);
    else if (known !== width) throw malformed(`'${name}' has two widths`);
    return name;
  }

  /** Gives the uses that the state does not satisfy itself. */
  private scan(state: State, machine: Fsmd): [string, string][] {
    const defined = new Set<string>();
    const exposed = new Set<string>();
    const use = (operand: Operand): void => {
      if (operand.kind === 'value' && !defined.has(this.declare(operand))) exposed.add(operand.name);
    };
    for (const action of state.actions) {
      const operands = operandsOf(action);
      operands.forEach(use);
      const result = resultOf(action);
      if (result) defined.add(this.declare(result));
      if (action.kind === 'compute') {
        const widths = operands.map(({ width }) => width);
        demand(fitsShape(OPERATORS[action.operator].shape, widths, action.result.width), 'an operator is misapplied');
      }
      demand(!('predicate' in action) || action.predicate.width === 1, 'a predicate is no single bit');
    }
    const { next } = state;
    if (next.kind === 'trap') use(next.code);
    if (next.kind === 'return')
      demand((next.value?.width ?? 0) === machine.resultWidth, 'a result has the wrong width');
    if (next.kind === 'return' && next.value) use(next.value);
    if (next.kind === 'choice') {
      const last = next.transitions.at(-1)?.guard;
      demand(last?.kind === 'constant' && last.value === 1n, `no transition is sure to leave '${state.name}'`);
    }

    const assigned = transitionsOf(state).some(({ updates }) => updates.length > 0) ? new Set(defined) : defined;
    const updated = new Map<string, ReadonlySet<string>>();
    for (const { guard, updates, target } of transitionsOf(state)) {
      demand(guard.width === 1 && this.states.has(target), `a transition of '${state.name}' is malformed`);
      lookup(this.predecessors, target).add(state.name);
      use(guard);
      for (const { variable, value } of updates) {
        demand(variable.width === value.width, `'${variable.name}' is given a value of another width`);
        use(value);
        assigned.add(this.declare(variable));
      }
      const names = new Set(updates.map(({ variable }) => variable.name));
      demand(names.size === updates.length, 'a transition updates a variable twice');
      const others = updated.get(target);
      updated.set(target, others ? new Set([...others].filter((name) => names.has(name))) : names);
    }
    this.successors.set(
      state.name,
      transitionsOf(state).map(({ target }) => target),
    );
    this.assigned.set(state.name, assigned);
    this.assignedByActions.set(state.name, defined);
    this.updated.set(state.name, updated);
    return [...exposed].map((variable) => [state.name, variable]);
  }

  private keepAlive(variable: string, usedAt: string): void {
    const pending = [usedAt];
    for (let state = pending.pop(); state !== undefined; state = pending.pop()) {
      const live = lookup(this.live, state);
      if (live.has(variable)) continue;
      live.add(variable);
      for (const source of lookup(this.predecessors, state)) {
        const updated = lookup(lookup(this.updated, source), state);
        if (!updated.has(variable) && !lookup(this.assignedByActions, source).has(variable)) pending.push(source);
      }
    }
  }
}

export const variablesOf = memoize((machine: Fsmd) => new Variables(machine));

export function demand(holds: boolean, fault: string): asserts holds {
  if (!holds) throw malformed(fault);
}

export function malformed(fault: string): Unproved {
  return new Unproved(`the machine is malformed: ${fault}`);
}
