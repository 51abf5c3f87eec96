/**
 * Builds a register's enable, preset and input from what each transition wants of it, with as little logic as it can.
 * A flip-flop has an enable and a synchronous reset for nothing, so a choice between a value and the register itself,
 * or its commonest constant, needs no multiplexer. And where the other transitions of a state do not care, the
 * register is loaded whichever is taken, so that no condition is in its way.
 */
import {
  type Constant,
  FALSE,
  isConstant,
  type Operand,
  operandKey,
  sameOperand,
  TRUE,
  type Value,
} from '../ir/operand.js';
import { groupBy } from '../support/collections.js';
import type { Cells } from './cells.js';
import { MultiplexerBuilder } from './multiplexer-builder.js';
import type { Register } from './netlist.js';

/** For each transition of a state, the net that the register must then hold: itself to keep it, or nothing if any. */
export interface Demand {
  readonly state: string;
  readonly nets: readonly (Operand | undefined)[];
}

/** The register takes `value` where `enable` is set; but if there is a `fixed`, that where its condition is set. */
interface Load {
  readonly enable: Operand;
  readonly value: Operand;
  readonly fixed?: { readonly when: Operand; readonly value: Constant; readonly otherwise: Operand };
}

/** The operands of the `select` cell that drives a net, if one does. */
export type Selects = (net: Operand) => readonly Operand[] | undefined;

export function buildRegister(
  output: Value,
  holds: readonly string[],
  demands: readonly Demand[],
  cells: Cells,
  selects: Selects,
): Register {
  const loads = demands.map(({ nets }) => nets.map((net) => net && loadOf(net, output, cells, selects)));
  const presetValue = commonestConstant(loads.flat());
  const [preset, enable, input] = [new MultiplexerBuilder(), new MultiplexerBuilder(), new MultiplexerBuilder()];
  demands.forEach(({ state }, position) => {
    const signals = loads[position].map((load): Partial<Record<'preset' | 'enable' | 'input', Operand>> => {
      if (!load) return {};
      if (isConstant(load.enable, 0n)) return { preset: FALSE, enable: FALSE };
      if (!presetValue || load.fixed?.value.value !== presetValue.value)
        return { preset: FALSE, enable: load.enable, input: load.value };
      const when = cells.both(load.enable, load.fixed.when);
      return isConstant(load.fixed.when, 1n)
        ? { preset: when, enable: isConstant(when, 1n) ? undefined : FALSE }
        : { preset: when, enable: load.enable, input: load.fixed.otherwise };
    });
    connect(
      preset,
      state,
      signals.map((signal) => signal.preset),
      true,
    );
    connect(
      enable,
      state,
      signals.map((signal) => signal.enable),
      true,
    );
    connect(
      input,
      state,
      signals.map((signal) => signal.input),
      false,
    );
  });
  return {
    output,
    holds,
    preset: presetValue && { when: preset.build(), value: presetValue },
    enable: enable.build(),
    input: input.build(),
  };
}

function loadOf(net: Operand, output: Value, cells: Cells, selects: Selects): Load {
  if (sameOperand(net, output)) return { enable: FALSE, value: net };
  let enable: Operand = TRUE;
  let value = net;
  for (let choice = selects(value); choice?.slice(1).some((arm) => sameOperand(arm, output)); choice = selects(value)) {
    const [condition, ifSet, ifClear] = choice;
    const keepsIfClear = sameOperand(ifClear, output);
    enable = cells.both(enable, keepsIfClear ? condition : cells.not(condition));
    value = keepsIfClear ? ifSet : ifClear;
  }
  if (value.kind === 'constant') return { enable, value, fixed: { when: TRUE, value, otherwise: value } };
  const [condition, ifSet, ifClear] = selects(value) ?? [];
  if (ifSet?.kind === 'constant')
    return { enable, value, fixed: { when: condition, value: ifSet, otherwise: ifClear } };
  if (ifClear?.kind === 'constant')
    return { enable, value, fixed: { when: cells.not(condition), value: ifClear, otherwise: ifSet } };
  return { enable, value };
}

function commonestConstant(loads: readonly (Load | undefined)[]): Constant | undefined {
  const groups = [
    ...groupBy(
      loads.flatMap((load) => load?.fixed?.value ?? []),
      operandKey,
    ).values(),
  ];
  return groups.sort((a, b) => b.length - a.length).at(0)?.[0];
}

/** One arm for the whole state where its transitions agree. A strobe needs no arm for zero. */
function connect(
  multiplexer: MultiplexerBuilder,
  state: string,
  nets: readonly (Operand | undefined)[],
  isStrobe: boolean,
): void {
  const wanted = nets.filter((net) => net !== undefined);
  const needsArm = (net: Operand | undefined): net is Operand =>
    net !== undefined && !(isStrobe && isConstant(net, 0n));
  if (wanted.every((net) => sameOperand(net, wanted[0]))) {
    if (needsArm(wanted[0])) multiplexer.add(wanted[0], { state });
  } else nets.forEach((net, transition) => needsArm(net) && multiplexer.add(net, { state, transition }));
}
