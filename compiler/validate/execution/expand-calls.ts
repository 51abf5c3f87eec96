/** Puts a callee's states in the place of a call, so that a machine can be compared with one that has them inlined. */
import { type Action, type Fsmd, type State, transitionsOf, type Update } from '../../fsmd/fsmd.js';
import type { InlinedCall } from '../../fsmd/hints.js';
import { type Call, mapOperands } from '../../ir/instruction.js';
import { type Operand, TRUE, type Value } from '../../ir/operand.js';
import { groupBy } from '../../support/collections.js';
import { Unproved } from '../unproved.js';
import { demand, variablesOf } from './variables.js';

export function expandCalls(machine: Fsmd, calls: readonly InlinedCall[], callees: ReadonlyMap<string, Fsmd>): Fsmd {
  if (calls.length === 0) return machine;
  const byState = groupBy(calls, ({ state }) => state);
  const taken = new Set(variablesOf(machine).widths.keys());
  const locals = new Set(machine.locals);

  const states = machine.states.flatMap((state): State[] => {
    const pieces: State[] = [];
    let piece = { name: state.name, actions: [] as Action[] };
    let ordinal = 0;
    for (const action of state.actions) {
      const hint = action.kind === 'call' && byState.get(state.name)?.find((call) => call.ordinal === ordinal);
      if (action.kind === 'call') ordinal++;
      const callee = hint && callees.get(action.callee);
      if (!callee) {
        piece.actions.push(action);
        continue;
      }
      for (const variable of variablesOf(callee).widths.keys()) {
        if (taken.has(hint.prefix + variable)) throw new Unproved(`the inlined '${variable}' clashes with another`);
        taken.add(hint.prefix + variable);
      }
      callee.locals.forEach((local) => locals.add(local));
      const continuation = `${hint.prefix}<return>`;
      const { enter, body } = copyOf(callee, action, hint.prefix, continuation);
      pieces.push({ ...piece, next: enter }, ...body);
      piece = { name: continuation, actions: [] };
    }
    return [...pieces, { ...piece, next: state.next }];
  });
  return { ...machine, locals: [...locals], states };
}

function copyOf(
  callee: Fsmd,
  call: Call,
  prefix: string,
  continuation: string,
): { enter: State['next']; body: State[] } {
  const variable = (value: Value): Value => ({ ...value, name: prefix + value.name });
  const operand = (old: Operand): Operand => (old.kind === 'value' ? variable(old) : old);
  const jump = (target: string, updates: Update[]): State['next'] => ({
    kind: 'choice',
    transitions: [{ guard: TRUE, updates, target }],
  });
  const action = (old: Action): Action => {
    const renamed = mapOperands(old, operand) as Action;
    return 'result' in renamed && renamed.result ? { ...renamed, result: variable(renamed.result) } : renamed;
  };
  const next = (state: State): State['next'] => {
    const old = state.next;
    if (old.kind === 'trap') return { ...old, code: operand(old.code) };
    if (old.kind === 'return')
      return jump(continuation, call.result && old.value ? [{ variable: call.result, value: operand(old.value) }] : []);
    const transitions = transitionsOf(state).map(({ guard, updates, target }) => ({
      guard: operand(guard),
      updates: updates.map((update) => ({ variable: variable(update.variable), value: operand(update.value) })),
      target: prefix + target,
    }));
    return { ...old, transitions };
  };

  demand(call.args.length === callee.parameters.length, `'${callee.name}' is called with the wrong arguments`);
  const passed = callee.parameters.map((parameter, position) => ({
    variable: variable(parameter),
    value: call.args[position],
  }));
  return {
    enter: jump(prefix + callee.states[0].name, passed),
    body: callee.states.map((state) => ({
      name: prefix + state.name,
      actions: state.actions.map(action),
      next: next(state),
    })),
  };
}
