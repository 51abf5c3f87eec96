/**
 * The bisimilar quotient of an `.fsmd` machine. States merge where their transitions have the same conditions and
 * operations, in the same order, and lead to states that merge. What no computation can reach is dropped.
 */
import {
  type Expression,
  inOrderOfEffect,
  isSure,
  type MachineText,
  type Operation,
  type StateText,
  type TransitionText,
} from '../fsmd/text/syntax.js';
import { writeTransition } from '../fsmd/text/writer.js';
import { byName, groupBy, lookup } from '../support/collections.js';
import { bisimilarNodes } from '../support/partition.js';
import type { StateGraph } from './state-graph.js';

interface ReducedText {
  readonly machine: MachineText;
  readonly graph: StateGraph;
  readonly unreachable: readonly string[];
}

const COMMUTATIVE = ['+', '*', '&', '|', '^', '==', '!='];
const MIRRORED: Readonly<Record<string, string | undefined>> = { '>': '<', '>=': '<=' };

export function reduceText(original: MachineText): ReducedText {
  const named = byName(original.map((state) => withPossibleTransitions(state, original[0])));
  const reached = new Set([original[0].name]);
  for (const name of reached) for (const { target } of lookup(named, name).transitions) reached.add(target.name);
  const states = [...named.values()].filter(({ name }) => reached.has(name));
  const numbers = new Map(states.map(({ name }, number) => [name, number]));

  // Entering the reset state ends a computation, so no other state is like it.
  const firsts = bisimilarNodes(
    states.map(({ transitions }, number) => (number === 0 ? 'reset' : transitions.map(canonicalText).join('\n'))),
    states.map(({ transitions }) => transitions.map(({ target }) => lookup(numbers, target.name))),
  );
  const imageOf = (name: string): StateText => states[firsts[lookup(numbers, name)]];
  const classes = groupBy(states, ({ name }) => imageOf(name));
  const machine = [...classes.keys()].map((state) => ({
    ...state,
    transitions: state.transitions.map((transition) => ({ ...transition, target: imageOf(transition.target.name) })),
  }));
  const graph: StateGraph = {
    states: [...classes].map(([{ name }, members]) => ({
      name,
      notes: members.slice(1).map((member) => `= ${member.name}`),
    })),
    transitions: machine.flatMap(({ name, transitions }) =>
      transitions.map((transition) => ({ from: name, to: transition.target.name, label: writeTransition(transition) })),
    ),
  };
  return { machine, graph, unreachable: original.map(({ name }) => name).filter((name) => !reached.has(name)) };
}

/** A state none of whose conditions can hold traps, where one without transitions would be final: so one stays. */
function withPossibleTransitions(state: StateText, reset: StateText): StateText {
  const literal = ({ condition }: TransitionText): bigint | undefined =>
    condition?.kind === 'number' ? condition.value : undefined;
  const last = state.transitions.findIndex((one, place, all) => literal(one) || isSure(one, all[place - 1]));
  const possible = state.transitions.slice(0, last < 0 ? undefined : last + 1).filter((one) => literal(one) !== 0n);
  const stuck = state.transitions.slice(0, 1).map((first) => ({ ...first, operations: [], target: reset }));
  return { ...state, transitions: possible.length > 0 ? possible : stuck };
}

/** The same for transitions that differ only in the order of simultaneous operations, or of commuting operands. */
function canonicalText(
  { condition, operations }: TransitionText,
  place: number,
  all: readonly TransitionText[],
): string {
  const spellOperation = (operation: Operation): string =>
    [
      operation.kind,
      'port' in operation && operation.port.name,
      'place' in operation && spell(operation.place),
      'value' in operation && spell(operation.value),
    ].join();
  const guard = !condition || isSure(all[place], all[place - 1]) ? '-' : spell(condition);
  return `${guard} | ${inOrderOfEffect(operations).map(spellOperation).join(';')}`;
}

function spell(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
      return String(expression.value);
    case 'place':
      return `${expression.name}[${expression.subscripts.map(spell).join()}]`;
    case 'unary':
      return `${expression.operator}(${spell(expression.operand)})`;
    case 'binary': {
      const { operator } = expression;
      const sides = [spell(expression.left), spell(expression.right)];
      if (MIRRORED[operator]) sides.reverse();
      return `${MIRRORED[operator] ?? operator}(${(COMMUTATIVE.includes(operator) ? sides.sort() : sides).join()})`;
    }
  }
}
