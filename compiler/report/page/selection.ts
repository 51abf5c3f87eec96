/** What is selected, and all that goes with it: lines of C, states, operations and lines of Verilog. */
import { groupBy } from '../../support/collections.js';
import type { Operation, Place } from '../data.js';
import { design, keyOf } from './design.js';
import {
  declaredOn,
  isMeantBy,
  isOfState,
  linesDriving,
  linesOfState,
  moduleOf,
  namesOn,
  wholeStatements,
} from './verilog.js';

/** Inlining puts a line in several places; `near` is a state of the one that is meant. */
export type Selection =
  | { readonly kind: 'line'; readonly place: Place; readonly machine?: number; readonly near?: number }
  | { readonly kind: 'machine'; readonly machine: number }
  | { readonly kind: 'state'; readonly machine: number; readonly state: number }
  | { readonly kind: 'operation'; readonly machine: number; readonly state: number; readonly operation: Operation }
  | { readonly kind: 'verilog'; readonly line: number };

export type Select = (selection: Selection) => void;

export interface Highlight {
  readonly selection: Selection;
  readonly machine: number;
  readonly states: ReadonlySet<number>;
  readonly operations: ReadonlySet<Operation>;
  readonly places: readonly Place[];
  /** In order. */
  readonly verilog: readonly number[];
}

/** A state, and one thing that it does. */
interface Site {
  readonly machine: number;
  readonly state: number;
  readonly operation?: Operation;
  readonly place?: Place;
}

const sites = design.machines.map(({ states, loops }, machine): Site[] => [
  ...states.flatMap(({ place, operations }, state) => [
    { machine, state, place },
    ...operations.map((operation) => ({ machine, state, operation, place: operation.place })),
  ]),
  ...loops.map(({ header, place }) => ({ machine, state: header, place })),
]);
const sitesOfLines = groupBy(sites.flat(), ({ place }) => place && keyOf(place));

/** Those that do some of a line's work. An inlined function's lines are in all its callers. */
export function machinesAt(place: Place): number[] {
  return [...new Set(sitesOfLines.get(keyOf(place))?.map(({ machine }) => machine))];
}

/** Stays in the `current` machine where it has the choice. */
export function highlightOf(selection: Selection, current: number): Highlight {
  const machine = machineOf(selection, current);
  const chosen = sitesOf(selection, machine);
  const own = design.machines[machine];
  const states = new Set(chosen.map(({ state }) => state));
  const operations = new Set(chosen.flatMap(({ operation }) => operation ?? []));
  const signals = new Set([...operations].flatMap((operation) => operation.signals));
  const flipFlops = [...states].flatMap((state) => own.states[state].signal ?? []);
  const control = flipFlops.flatMap((signal) =>
    (selection.kind === 'state' ? linesOfState : linesDriving)(own, signal),
  );
  const places = chosen.flatMap(({ place }) => (place ? [place] : []));
  if (selection.kind === 'machine' && own.place) places.push(own.place);
  return {
    selection,
    machine,
    states,
    operations,
    places: selection.kind === 'line' ? [selection.place] : places,
    verilog: wholeStatements([...control, ...[...signals].flatMap((signal) => linesDriving(own, signal))]),
  };
}

function machineOf(selection: Selection, current: number): number {
  if (selection.kind === 'verilog') {
    const { line } = selection;
    const found = design.machines.findIndex(
      (machine) => moduleOf(machine).start <= line && line <= moduleOf(machine).end,
    );
    return found < 0 ? current : found;
  }
  if (selection.kind !== 'line') return selection.machine;
  const candidates = machinesAt(selection.place);
  return selection.machine ?? (candidates.includes(current) ? current : (candidates.at(0) ?? current));
}

function sitesOf(selection: Selection, machine: number): Site[] {
  switch (selection.kind) {
    case 'machine':
      return [];
    case 'line':
      return sitesOfLines.get(keyOf(selection.place))?.filter((site) => site.machine === machine) ?? [];
    case 'state':
      return sites[machine].filter(({ state }) => state === selection.state);
    case 'operation':
      return sites[machine].filter(({ operation }) => operation === selection.operation);
    case 'verilog':
      return sitesOnLine(selection.line, machine);
  }
}

/** The operations that the line declares; failing those, the states that it names; failing those, what it uses. */
function sitesOnLine(line: number, machine: number): Site[] {
  const { states } = design.machines[machine];
  const [declared, names] = [declaredOn(line), namesOn(line)];
  const using = (wanted: readonly string[]): Site[] =>
    sites[machine].filter(({ operation }) =>
      operation?.signals.some((signal) => wanted.some((name) => isMeantBy(signal, name))),
    );
  const named = sites[machine].filter(({ state, operation }) => {
    const { signal } = states[state];
    return !operation && signal !== undefined && names.some((name) => isOfState(signal, name));
  });
  return [using(declared ? [declared] : []), named, using(names)].find(({ length }) => length > 0) ?? [];
}
