/**
 * Sharing by area, in two steps. The first finds which registers should be one; their enables and presets then change,
 * so the netlist is built again. The second merges the cells of that netlist, and puts multiplexers before them.
 */
import type { Compute } from '../../ir/instruction.js';
import { type Operand, value, type Value } from '../../ir/operand.js';
import type { DelayModel } from '../../schedule/delays.js';
import { byName, groupBy, lookup } from '../../support/collections.js';
import { MultiplexerBuilder } from '../multiplexer-builder.js';
import type { Cell, Module, Multiplexer } from '../netlist.js';
import { inputsOf, withInputsReplaced } from '../used-cells.js';
import { shareMultiplexers } from './multiplexers.js';
import { Parts } from './parts.js';
import { mergeParts } from './search.js';

/** `occupied` has, for the output of each register, the positions of the states that are entered with it live. */
export function registersToJoin(
  module: Module,
  occupied: ReadonlyMap<string, ReadonlySet<number>>,
  delays: DelayModel,
): Value[][] {
  const parts = new Parts(module, occupied, delays);
  const wholeOf = mergeParts(parts.all, delays);
  const outputs = module.registers.map(({ output }) => output);
  return [...groupBy(outputs, (output) => wholeOf(parts.driverOf(output))).values()].filter(({ length }) => length > 1);
}

export function shareLogic(module: Module, nameFor: (wish: string) => string, delays: DelayModel): Module {
  const shared = shareMultiplexers(shareCells(module, nameFor, delays), nameFor);
  return { ...shared, cells: inOrder(shared.cells) };
}

/** A shared cell has the name of its first member. */
function shareCells(module: Module, nameFor: (wish: string) => string, delays: DelayModel): Module {
  const parts = new Parts(module, new Map(), delays);
  const wholeOf = mergeParts(parts.all, delays);
  const logic = module.cells.filter((cell) => cell.kind === 'compute');
  const groups = [...groupBy(logic, ({ result }) => wholeOf(parts.driverOf(result))).values()];
  if (groups.length === logic.length) return module;
  const leaders = new Map(groups.flatMap((group) => group.map(({ result }) => [result.name, group[0].result])));
  const shared = (net: Operand): Operand => (net.kind === 'value' && leaders.get(net.name)) || net;

  const multiplexers: Cell[] = [];
  const through = (arms: Multiplexer): Multiplexer => {
    const builder = new MultiplexerBuilder();
    for (const arm of arms) for (const moment of arm.moments) builder.add(shared(arm.value), moment);
    return builder.build();
  };
  const operandOf = (group: readonly Compute[], position: number): Operand => {
    const input = through(
      group.map(({ args, result }) => ({
        value: args[position],
        moments: parts.statesNeeding(result).map((state) => ({ state })),
      })),
    );
    if (input.length === 1) return input[0].value;
    const result = value(nameFor(`${group[0].result.name}.${'abc'[position]}`), input[0].value.width);
    multiplexers.push({ kind: 'multiplexer', result, input });
    return result;
  };
  const merged = groups.map((group): Cell => {
    const [first] = group;
    return { ...first, args: first.args.map((arg, at) => (group.length > 1 ? operandOf(group, at) : shared(arg))) };
  });
  const cells = [...module.cells.filter(({ kind }) => kind !== 'compute'), ...merged, ...multiplexers];
  return { ...withInputsReplaced(module, shared, through), cells };
}

/** Each after the cells that drive it, and otherwise as they were. */
function inOrder(cells: readonly Cell[]): Cell[] {
  const drivers = new Map(cells.map((cell) => [cell.result.name, cell]));
  const unvisited = byName(cells.map(({ result }) => result));
  const ordered: Cell[] = [];
  for (const { result } of cells) {
    const path = unvisited.delete(result.name) ? [lookup(drivers, result.name)] : [];
    for (let here = path.at(-1); here; here = path.at(-1)) {
      const open = inputsOf(here).find((input) => input.kind === 'value' && unvisited.delete(input.name));
      if (open?.kind === 'value') path.push(lookup(drivers, open.name));
      else ordered.push(...path.splice(-1));
    }
  }
  return ordered;
}
