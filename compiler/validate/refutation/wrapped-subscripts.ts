/**
 * `a[0x40000000]` is far out of bounds, yet its address wraps round to `a[0]`, where a probe finds nothing wrong.
 * So that no counterexample rests on that, each subscript that is scaled into an address gets a mark of its own.
 */
import type { Action, Fsmd, System } from '../../fsmd/fsmd.js';
import { Emitter } from '../../ir/emitter.js';
import { type Compute, type Probe } from '../../ir/instruction.js';
import { constant, type Operand, POINTER_WIDTH } from '../../ir/operand.js';
import { memoize } from '../../support/collections.js';
import { NameSupply } from '../../support/names.js';

export const withWrappedSubscriptsMarked = memoize((system: System): System => ({
  ...system,
  machines: system.machines.map(mark),
}));

/** Only the view of SSA has probes, so each name there has one definition. */
const mark = memoize((machine: Fsmd): Fsmd => {
  const actions = machine.states.flatMap((state) => state.actions);
  if (!actions.some(({ kind }) => kind === 'probe')) return machine;
  const definitions = new Map(
    actions.flatMap((action) => (action.kind === 'compute' ? [[action.result.name, action] as const] : [])),
  );
  const emitter = new Emitter(new NameSupply());

  const marksFor = ({ address, predicate, location }: Probe): Action[] => {
    const addends = new Set([address]);
    for (const addend of addends) {
      const definition = addend.kind === 'value' ? definitions.get(addend.name) : undefined;
      if (definition && ['add', 'sub', 'copy'].includes(definition.operator))
        for (const arg of definition.args) addends.add(arg);
      const scaled = definition && scalingIn(definition);
      if (!scaled) continue;
      const limit = (1n << BigInt(POINTER_WIDTH - 1)) / scaled.stride;
      const shifted = emitter.compute(
        'add',
        [scaled.subscript, constant(limit, POINTER_WIDTH)],
        POINTER_WIDTH,
        '<subscript>',
      );
      const wraps = emitter.compute('ule', [constant(2n * limit, POINTER_WIDTH), shifted], 1, '<wraps>');
      emitter.emit({
        kind: 'unset',
        variable: 'a subscript',
        predicate: emitter.compute('and', [predicate, wraps], 1, '<strays>'),
        location,
      });
    }
    return emitter.take() as Action[];
  };
  const marked = (action: Action): Action[] => (action.kind === 'probe' ? [...marksFor(action), action] : [action]);
  return { ...machine, states: machine.states.map((state) => ({ ...state, actions: state.actions.flatMap(marked) })) };
});

function scalingIn({
  operator,
  args: [subscript, factor],
}: Compute): { subscript: Operand; stride: bigint } | undefined {
  if ((operator !== 'mul' && operator !== 'shl') || factor.kind !== 'constant') return undefined;
  const stride = operator === 'mul' ? factor.value : 1n << (factor.value % 32n);
  return stride > 1n && stride < 2n ** 30n ? { subscript, stride } : undefined;
}
