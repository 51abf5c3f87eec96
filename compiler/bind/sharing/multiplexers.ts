/**
 * Builds one multiplexer for all that choose among the same nets, as long as no state wants two different ones.
 *
 *     r <= S1 ? a : b               m = (S1 | S3) ? a : b
 *     x  = S3 ? a : b      becomes  r <= m;  x = m
 */
import { type Operand, operandKey, sameOperand, value, type Value } from '../../ir/operand.js';
import { groupBy } from '../../support/collections.js';
import { MultiplexerBuilder } from '../multiplexer-builder.js';
import type { Cell, Module, Multiplexer } from '../netlist.js';
import { multiplexersOf, withInputsReplaced } from '../used-cells.js';

/** A narrower one is no larger than the selects that it would add. This also leaves the strobes alone. */
const LEAST_WIDTH = 4;

interface Group {
  readonly members: Multiplexer[];
  readonly choices: Map<string, Operand>;
}

/** The cells that this adds come last. */
export function shareMultiplexers(module: Module, nameFor: (wish: string) => string): Module {
  const inCells = module.cells.flatMap((cell) => (cell.kind === 'multiplexer' ? [cell.input] : []));
  const candidates = [...inCells, ...multiplexersOf(module)].filter(
    (arms) => arms.length > 1 && arms.some((arm) => arm.value.kind === 'value' && arm.value.width >= LEAST_WIDTH),
  );
  const keyOf = (arms: Multiplexer): string => JSON.stringify(arms.map((arm) => operandKey(arm.value)).sort());
  const groups = [...groupBy(candidates, keyOf).values()].flatMap(agreeingGroups);
  const outputs = new Map<Multiplexer, Value>();
  const added = groups.map(({ members, choices }): Cell => {
    const input = new MultiplexerBuilder();
    for (const [state, net] of choices) input.add(net, { state });
    const result = value(nameFor('chosen'), members[0][0].value.width);
    for (const member of members) outputs.set(member, result);
    return { kind: 'multiplexer', result, input: input.build() };
  });
  const cells = module.cells.map((cell): Cell => {
    const output = cell.kind === 'multiplexer' && outputs.get(cell.input);
    return output ? { kind: 'compute', operator: 'copy', args: [output], result: cell.result } : cell;
  });
  const replaced = (arms: Multiplexer): Multiplexer => {
    const output = outputs.get(arms);
    return output ? [{ value: output, moments: arms.flatMap(({ moments }) => moments) }] : arms;
  };
  return { ...withInputsReplaced(module, (net) => net, replaced), cells: [...cells, ...added] };
}

function agreeingGroups(alike: readonly Multiplexer[]): Group[] {
  const groups: Group[] = [];
  for (const multiplexer of alike) {
    const wishes = multiplexer.flatMap((arm) => arm.moments.map(({ state }) => [state, arm.value] as const));
    const agrees = (choices: Group['choices']): boolean =>
      wishes.every(([state, net]) => sameOperand(choices.get(state) ?? net, net));
    // A cell cannot follow the transitions of a state.
    if (!agrees(new Map(wishes))) continue;
    const group = groups.find(({ choices }) => agrees(choices));
    if (!group) groups.push({ members: [multiplexer], choices: new Map(wishes) });
    group?.members.push(multiplexer);
    for (const [state, net] of wishes) group?.choices.set(state, net);
  }
  return groups.filter(({ members }) => members.length > 1);
}
