/**
 * A function as a machine that never ends: it powers up, and after each return it takes the next call. Its arguments
 * and its result become ports, and the words that it names by constants become variables, which outlive the call.
 */
import { type Action, type Fsmd, type State, type System } from '../fsmd/fsmd.js';
import { assign, type Read, type Write } from '../ir/instruction.js';
import { initialWord, type MemoryObject, OUTSIDE, wordCount, wordWidth } from '../ir/memory-object.js';
import { addressOf, constant, isConstant, type Operand, TRUE, value, type Value } from '../ir/operand.js';
import { objectNamed } from '../ir/traverse.js';
import { groupBy } from '../support/collections.js';

export interface Reactive {
  readonly machine: Fsmd;
  /** The objects that are left, and that nothing writes. */
  readonly tables: ReadonlyMap<string, MemoryObject>;
  /** The variables that start with a value that the environment chooses. */
  readonly unknown: readonly Value[];
}

/** No name in C or in an `.fsmd` file has a space. */
const POWER_UP = 'power up';

/** `restart` is where the next computation starts, in a machine that has no parameters. */
export function reactiveOf(system: System, { states, ...top }: Fsmd, restart = states[0].name): Reactive {
  const accesses = system.machines.flatMap((machine) => machine.states.flatMap(({ actions }) => actions));
  const byObject = groupBy(
    accesses.filter((action) => action.kind === 'read' || action.kind === 'write'),
    ({ object }) => objectNamed(system, object),
  );
  const words = new Map<string, { variable: Value; start?: bigint }>();
  const variables = new Map<Action, Value>();
  const tables = new Map<string, MemoryObject>();
  for (const [object, own] of byObject) {
    const isKnown = !object.open && object.storage !== 'automatic';
    if (isKnown && own.every(({ kind, volatile }) => kind === 'read' && !volatile)) tables.set(object.name, object);
    else if (own.every(isPlain)) {
      for (const access of own) {
        const index = wordCount(object) > 1 && access.index.kind === 'constant' ? access.index.value : undefined;
        const variable = value(`@${object.name}${index === undefined ? '' : `[${index}]`}`, wordWidth(object));
        variables.set(access, variable);
        words.set(variable.name, { variable, start: isKnown ? initialWord(object, Number(index ?? 0)) : undefined });
      }
    }
  }

  const withVariables = (action: Action): Action => {
    const variable = variables.get(action);
    if (!variable) return action;
    if (action.kind !== 'write')
      return action.kind === 'read' ? assign(action.result, variable, action.location) : action;
    const { predicate, location } = action;
    if (isConstant(predicate, 1n)) return assign(variable, action.value, location);
    return {
      kind: 'compute',
      result: variable,
      operator: 'select',
      args: [predicate, action.value, variable],
      location,
    };
  };
  const inputs = top.parameters.map((result, place): Action => ({
    kind: 'load',
    result,
    ...port(top.signature.parameters.at(place)?.name ?? result.name),
  }));
  const rewritten = states.map(({ name, actions, next }, place): State => {
    const all = [...(place === 0 ? inputs : []), ...actions.map(withVariables)];
    if (next.kind !== 'return') return { name, actions: all, next };
    if (next.value) all.push({ kind: 'store', value: next.value, ...port('return'), location: next.location });
    return { name, actions: all, next: jumpTo(restart) };
  });
  const initialisers = [...words.values()].flatMap(({ variable, start }) =>
    start === undefined ? [] : assign(variable, constant(start, variable.width)),
  );
  const powerUp = { name: POWER_UP, actions: initialisers, next: jumpTo(states[0].name) };
  return {
    machine: { ...top, parameters: [], resultWidth: 0, states: [powerUp, ...rewritten] },
    tables,
    unknown: [...words.values()].flatMap(({ variable, start }) => (start === undefined ? variable : [])),
  };
}

function isPlain(access: Read | Write): boolean {
  return (
    !access.volatile && access.index.kind === 'constant' && (access.kind === 'read' || isConstant(access.mask, -1n))
  );
}

function port(name: string): { address: Operand; targets: string[]; volatile: true; predicate: Operand } {
  return { address: addressOf(name), targets: [OUTSIDE], volatile: true, predicate: TRUE };
}

function jumpTo(target: string): State['next'] {
  return { kind: 'choice', transitions: [{ guard: TRUE, updates: [], target }] };
}
