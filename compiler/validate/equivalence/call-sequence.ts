/**
 * A function with private state, as a machine that is called for ever: the arguments and the shared globals come
 * from one event, and the result leaves by another. What the two sides' states have in common is then the relation
 * at the head of a loop like any other.
 */
import type { Action, Fsmd, State, Update } from '../../fsmd/fsmd.js';
import { constant, type Operand, TRUE, value } from '../../ir/operand.js';
import { TRAP_REASONS } from '../../ir/program.js';

const NEXT_CALL = '<next call>';
const END_OF_CALL = '<end of call>';

export function calledForEver(machine: Fsmd): Fsmd {
  const jump = (target: string, updates: Update[] = []): State['next'] => ({
    kind: 'choice',
    transitions: [{ guard: TRUE, updates, target }],
  });
  const [ending, result] = [value('<ending>', 8), value('<result>', Math.max(32, machine.resultWidth))];
  const leave = (state: State, kind: number, operand: Operand = constant(0, result.width)): State => {
    const operator = operand.width < result.width ? 'zext' : 'copy';
    const actions: Action[] = [...state.actions, { kind: 'compute', result, operator, args: [operand] }];
    return { ...state, actions, next: jump(END_OF_CALL, [{ variable: ending, value: constant(kind, ending.width) }]) };
  };
  const body = machine.states.map((state) => {
    const { next } = state;
    if (next.kind === 'choice') return state;
    return next.kind === 'return'
      ? leave(state, 0, next.value)
      : leave(state, 1 + TRAP_REASONS.indexOf(next.reason), next.code);
  });

  const receive = machine.parameters.map((parameter): Action => ({
    kind: 'call',
    result: parameter,
    callee: '<argument>',
    args: [],
  }));
  const states: State[] = [
    { name: '<start>', actions: [], next: jump(NEXT_CALL) },
    {
      name: NEXT_CALL,
      actions: [{ kind: 'call', callee: '<call>', args: [] }, ...receive],
      next: jump(machine.states[0].name),
    },
    ...body,
    {
      name: END_OF_CALL,
      actions: [{ kind: 'call', callee: '<return>', args: [ending, result] }],
      next: jump(NEXT_CALL),
    },
  ];
  return { ...machine, parameters: [], resultWidth: 0, states };
}
