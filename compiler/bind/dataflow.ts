/**
 * What each state of a schedule computes from what it is entered with, and which variables must therefore be held
 * from one state to the next.
 *
 * Within a state every result gets a name of its own, which starts with a space, and copies vanish. Any other value
 * is a variable as it was on entry, or a net that is there in any case: a device's output or a stable parameter.
 */
import { type Action, type Fsmd, type State, transitionsOf } from '../fsmd/fsmd.js';
import { mapOperands, operandsOf, resultOf } from '../ir/instruction.js';
import { type Operand, value, type Value } from '../ir/operand.js';
import { terminatorOperands } from '../ir/traverse.js';
import { lookup, obtain } from '../support/collections.js';

export interface StateFlow {
  readonly state: State;
  /** Over the state's own names. */
  readonly actions: readonly Action[];
  readonly definitions: ReadonlyMap<string, Action>;
  /** What a variable has become when the actions are done. */
  readonly finalValue: (operand: Operand) => Operand;
  /** For each transition, the variables that it changes and its target needs. */
  readonly transfers: readonly Transfer[][];
}

interface Transfer {
  readonly variable: Value;
  readonly source: Operand;
}

export interface Dataflow {
  readonly states: readonly StateFlow[];
  /** The variables that need a register, each with the positions of the states that are entered with it live. */
  readonly lifetimes: ReadonlyMap<string, { readonly variable: Value; readonly states: ReadonlySet<number> }>;
}

/** The name in the schedule of one of a state's own values; nothing for any other value. */
export function originalName({ name }: Value): string | undefined {
  return /^ \d+ (.*)$/s.exec(name)?.[1];
}

/** `wired` are the variables that need no register, and `passed` those that the entry state alone is given. */
export function dataflowOf(machine: Fsmd, wired: ReadonlySet<string>, passed: readonly Value[]): Dataflow {
  const states = machine.states.map((state, position) => flowOf(state, wired, position === 0 ? passed : []));
  const positions = new Map(machine.states.map(({ name }, position) => [name, position]));
  const incoming = states.map((): { source: number; transition: number; updates: Map<string, Operand> }[] => []);
  machine.states.forEach((state, source) =>
    transitionsOf(state).forEach(({ target, updates }, transition) => {
      const byVariable = new Map(updates.map((update) => [update.variable.name, update.value]));
      incoming[lookup(positions, target)].push({ source, transition, updates: byVariable });
    }),
  );

  const lifetimes = new Map<string, { variable: Value; states: Set<number> }>();
  const visited = states.map(() => new Set<string>());
  const pending = states.flatMap((flow, position) => rootsOf(flow, wired).map((operand) => ({ position, operand })));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { position, operand } = next;
    if (operand.kind !== 'value' || wired.has(operand.name) || visited[position].has(operand.name)) continue;
    visited[position].add(operand.name);
    if (originalName(operand) !== undefined) {
      const definition = states[position].definitions.get(operand.name);
      for (const input of definition ? operandsOf(definition) : []) pending.push({ position, operand: input });
      continue;
    }
    obtain(lifetimes, operand.name, () => ({ variable: operand, states: new Set<number>() })).states.add(position);
    for (const { source, transition, updates } of incoming[position]) {
      const from = states[source].finalValue(updates.get(operand.name) ?? operand);
      if (from.kind !== 'value' || from.name !== operand.name)
        states[source].transfers[transition].push({ variable: operand, source: from });
      pending.push({ position: source, operand: from });
    }
  }
  const needed = states.map((flow, position) => ({
    ...flow,
    actions: flow.actions.filter((action) => !isLogic(action, wired) || visited[position].has(action.result.name)),
  }));
  return { states: needed, lifetimes };
}

/** The name that a state gives a parameter which is passed to it. */
export function passedAs({ name, width }: Value): Value {
  return value(` 0 ${name}`, width);
}

function flowOf(state: State, wired: ReadonlySet<string>, passed: readonly Value[]): StateFlow {
  const values = new Map<string, Operand>(passed.map((parameter) => [parameter.name, passedAs(parameter)]));
  const finalValue = (operand: Operand): Operand => (operand.kind === 'value' && values.get(operand.name)) || operand;
  const definitions = new Map<string, Action>();
  const actions = state.actions.flatMap((original, position): Action | Action[] => {
    const action = mapOperands(original, finalValue) as Action;
    const result = resultOf(action);
    if (!result || !('result' in action) || wired.has(result.name)) return action;
    if (action.kind === 'compute' && action.operator === 'copy') {
      values.set(result.name, action.args[0]);
      return [];
    }
    const renamed = { ...action, result: value(` ${position + 1} ${result.name}`, result.width) };
    values.set(result.name, renamed.result);
    definitions.set(renamed.result.name, renamed);
    return renamed;
  });
  return { state, actions, definitions, finalValue, transfers: transitionsOf(state).map(() => []) };
}

/** Whether an action matters for its result alone. */
function isLogic(action: Action, wired: ReadonlySet<string>): action is Extract<Action, { kind: 'compute' | 'read' }> {
  return (action.kind === 'compute' || (action.kind === 'read' && !action.volatile)) && !wired.has(action.result.name);
}

function rootsOf({ state: { next }, actions, finalValue }: StateFlow, wired: ReadonlySet<string>): Operand[] {
  const deciding = next.kind === 'choice' ? next.transitions.map(({ guard }) => guard) : terminatorOperands(next);
  return [
    ...actions.flatMap((action) => (isLogic(action, wired) ? [] : operandsOf(action))),
    ...deciding.map(finalValue),
  ];
}
