/**
 * Decides which variables share a register. Two may if no state is entered with both live.
 *
 * On an FPGA a flip-flop is cheaper than the multiplexer that sharing it would need, so variables are joined only
 * where that removes logic: when one is copied to the other, and when both are fed by the same logic. The second case
 * is what gives loops that follow each other one counter, and one adder for it.
 */
import { type Operand, operandKey, type Value } from '../ir/operand.js';
import { groupBy, lookup, obtain } from '../support/collections.js';
import type { Dataflow, StateFlow } from './dataflow.js';

export interface RegisterClass {
  readonly variables: Value[];
  /** The positions of the states that are entered with one of the variables live. */
  readonly occupied: Set<number>;
}

/** For the name of each variable that needs a register, its class. */
export type Allocation = ReadonlyMap<string, RegisterClass>;

/** One join can make two other registers look alike. */
const ROUNDS = 4;
/** How deep logic is compared, and with how many registers that look alike one is tried. */
const DEPTH = 5;
const MOST_CANDIDATES = 32;

export function allocateRegisters(dataflow: Dataflow, share: boolean): Allocation {
  const classes = new Map<string, RegisterClass>();
  for (const [name, { variable, states }] of dataflow.lifetimes)
    classes.set(name, { variables: [variable], occupied: new Set(states) });
  if (!share) return classes;
  const transfers = dataflow.states.flatMap((flow) => flow.transfers.flat().map((transfer) => ({ flow, ...transfer })));
  for (const { variable, source } of transfers)
    if (source.kind === 'value' && classes.has(source.name)) join(classes, variable, source);
  for (const flow of dataflow.states)
    for (const [first, ...others] of groupBy(flow.transfers.flat(), ({ source }) => operandKey(source)).values())
      if (first.source.kind === 'value') for (const { variable } of others) join(classes, first.variable, variable);

  for (let round = 0, joined = true; joined && round < ROUNDS; round++) {
    joined = false;
    const alike = new Map<string, Value[]>();
    for (const [own, feeds] of groupBy(transfers, ({ variable }) => lookup(classes, variable.name))) {
      const [variable] = own.variables;
      const shapes = feeds.map(({ flow, source }) => shapeOf(source, flow, own, classes, DEPTH));
      obtain(alike, signatureOf(shapes, variable.width), () => []).push(variable);
    }
    for (const variables of alike.values()) {
      const leaders: Value[] = [];
      for (const variable of variables) {
        if (leaders.slice(-MOST_CANDIDATES).some((leader) => join(classes, leader, variable))) joined = true;
        else leaders.push(variable);
      }
    }
  }
  return classes;
}

/** The variables of each group get one register, as far as they do not overlap. This uses up `allocation`. */
export function withJoined(allocation: Allocation, groups: readonly (readonly Value[])[]): Allocation {
  const classes = new Map(allocation);
  for (const [first, ...others] of groups) for (const other of others) join(classes, first, other);
  return classes;
}

/** Joins two classes unless they overlap. The register is named after the variable that lives longest. */
function join(classes: Map<string, RegisterClass>, a: Value, b: Value): boolean {
  const [larger, smaller] = [lookup(classes, a.name), lookup(classes, b.name)].sort(
    (x, y) => y.occupied.size - x.occupied.size,
  );
  for (const state of smaller.occupied) if (larger.occupied.has(state)) return false;
  for (const state of smaller.occupied) larger.occupied.add(state);
  for (const variable of smaller.variables) {
    larger.variables.push(variable);
    classes.set(variable.name, larger);
  }
  return true;
}

const SELF = '<self>';

/** The logic that feeds a register, as a text in which the register itself has no name. */
function shapeOf(operand: Operand, flow: StateFlow, own: RegisterClass, classes: Allocation, depth: number): string {
  if (operand.kind !== 'value') return operandKey(operand);
  const holder = classes.get(operand.name);
  if (holder) return holder === own ? SELF : `%${holder.variables[0].name}`;
  const definition = flow.definitions.get(operand.name);
  if (!definition) return `%${operand.name}`;
  if (definition.kind === 'call') return `@${definition.callee}`;
  if (definition.kind !== 'compute' || depth === 0) return `%${flow.state.name}${operand.name}`;
  const args = definition.args.map((arg) => shapeOf(arg, flow, own, classes, depth - 1));
  return `${definition.operator}.${operand.width}(${args.join()})`;
}

/** Where the register feeds itself through logic, that logic is worth more than a differing start value. */
function signatureOf(shapes: readonly string[], width: number): string {
  const sources = [...new Set(shapes)].filter((shape) => shape !== SELF).sort();
  const recurrent = sources.some((shape) => shape.includes(SELF));
  return [width, ...sources.filter((shape) => !recurrent || !/^\d/.test(shape))].join(' ');
}
