/**
 * The format declares nothing, so what each name is follows from its uses in the two machines that are compared.
 * A variable that a machine may use before it assigns it is an input. Where both may, it carries over to the next
 * computation, and so it is an output too. Machines that write no port can show their results only in variables:
 * then all those that both name are inputs and outputs.
 */
import type { DataType } from '../../ir/data-type.js';
import { INSIDE_BASE, type MemoryObject } from '../../ir/memory-object.js';
import type { ExternalObject } from '../../ir/program.js';
import { groupBy, obtain } from '../../support/collections.js';
import { formatLocation, InputError } from '../../support/diagnostics.js';
import { type MachineText, type Name, type Place, placesAssignedOn, placesUsedOn } from './syntax.js';

export const INTEGER: DataType = { kind: 'integer', size: 4, signed: true };

/** For an array with one subscript, with two, and so on: the bits in each. */
export const SUBSCRIPT_BITS = [12, 7, 5, 4];

const PORT_BASE = 0x6000_0000;
const OBJECT_SPACING = 2 ** 18;
const MOST_OBJECTS = 2 ** 28 / OBJECT_SPACING;

export interface Declarations {
  /** The scalars that are inputs only. */
  readonly parameters: readonly string[];
  readonly objects: readonly MemoryObject[];
  readonly ports: readonly ExternalObject[];
}

export function declare(machines: readonly MachineText[]): Declarations[] {
  const transitions = machines.map((machine) => machine.flatMap((state) => state.transitions));
  const assigned = transitions.map((own) => own.flatMap(placesAssignedOn));
  const places = transitions.map((own, side) => [...own.flatMap(placesUsedOn), ...assigned[side]]);
  const [named, written] = [places, assigned].map((lists) => lists.map((own) => new Set(own.map(({ name }) => name))));
  const live = machines.map(liveAtReset);
  const operations = transitions.flat().flatMap((transition) => transition.operations);
  const ports = operations.flatMap((operation) => (operation.kind === 'assign' ? [] : [operation.port]));
  const writesPort = operations.some(({ kind }) => kind === 'write');
  const isShared = (name: string): boolean => (writesPort ? live : named).every((names) => names.has(name));

  const variables = firstUses(places.flat(), ports);
  const isInput = ({ name }: Name): boolean => live.some((names) => names.has(name));
  const scalars = variables.filter(({ name, subscripts }) => subscripts.length === 0 && !isShared(name));
  const stored = variables.filter(({ name, subscripts }) => subscripts.length > 0 || isShared(name));
  if (stored.length > MOST_OBJECTS)
    throw new InputError(`there are more than ${MOST_OBJECTS} arrays and outputs`, stored[MOST_OBJECTS].location);
  const objects = stored.map((place, position) =>
    objectOf(place, position, isShared(place.name) || !written.some((names) => names.has(place.name))),
  );
  const common = { parameters: scalars.filter(isInput).map(({ name }) => name), ports: externalsOf(ports) };
  return named.map((own) => ({ ...common, objects: objects.filter(({ name, open }) => open || own.has(name)) }));
}

function firstUses(places: readonly Place[], ports: readonly Name[]): Place[] {
  const first = new Map<string, Place>();
  for (const place of places) {
    const { name, subscripts, location } = place;
    const earlier = obtain(first, name, () => place);
    if (subscripts.length > SUBSCRIPT_BITS.length)
      throw new InputError(`an array has at most ${SUBSCRIPT_BITS.length} subscripts`, location);
    if (earlier.subscripts.length !== subscripts.length)
      throw new InputError(
        `'${name}' has another number of subscripts at ${formatLocation(earlier.location)}`,
        location,
      );
  }
  const clash = ports.find(({ name }) => first.has(name));
  if (clash) throw new InputError(`'${clash.name}' names both a port and a variable`, clash.location);
  return [...first.values()];
}

function objectOf({ name, subscripts, location }: Place, position: number, open: boolean): MemoryObject {
  const length = 2 ** (SUBSCRIPT_BITS[subscripts.length - 1] ?? 0);
  return {
    name,
    type: subscripts.reduce((element: DataType) => ({ kind: 'array', element, length }), INTEGER),
    size: 4 * length ** subscripts.length,
    storage: open ? 'global' : 'automatic',
    readOnly: false,
    open,
    initial: new Uint8Array(),
    relocations: [],
    address: INSIDE_BASE + position * OBJECT_SPACING,
    wordBytes: 4,
    location,
  };
}

function externalsOf(ports: readonly Name[]): ExternalObject[] {
  return [...groupBy(ports, ({ name }) => name)].map(([name, [{ location }]], position) => ({
    kind: 'object',
    name,
    type: INTEGER,
    defaultAddress: PORT_BASE + 4 * position,
    location,
  }));
}

/** The variables that some path from the reset state uses before it assigns them. An element is not a whole array. */
function liveAtReset(machine: MachineText): Set<string> {
  const reset = machine[0].name;
  const edges = machine.flatMap(({ name, transitions }) =>
    transitions.map((transition) => {
      const scalars = placesAssignedOn(transition).filter(({ subscripts }) => subscripts.length === 0);
      return { source: name, transition, assigned: new Set(scalars.map((place) => place.name)) };
    }),
  );
  const incoming = groupBy(edges, ({ transition }) => transition.target.name);
  const live = new Map<string, Set<string>>();
  const pending = edges.flatMap(({ source, transition }) => placesUsedOn(transition).map(({ name }) => [source, name]));
  for (const [state, variable] of pending) {
    const known = obtain(live, state, () => new Set());
    if (known.has(variable)) continue;
    known.add(variable);
    for (const { source, assigned } of state === reset ? [] : (incoming.get(state) ?? []))
      if (!assigned.has(variable)) pending.push([source, variable]);
  }
  return live.get(reset) ?? new Set();
}
