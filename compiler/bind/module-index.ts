/** Finds the parts of a module that act in a state, so that reading a state takes no longer than it has parts. */
import type { Operand } from '../ir/operand.js';
import { groupBy, memoize } from '../support/collections.js';
import { type Module, type Multiplexer, statesOf } from './netlist.js';
import { portsOf, requestsOf } from './used-cells.js';

const armsByState = memoize((multiplexer: Multiplexer) =>
  groupBy(
    multiplexer.flatMap(({ value, moments }) => moments.map((moment) => ({ ...moment, value }))),
    ({ state }) => state,
  ),
);

/** The net that a multiplexer passes throughout a state, or on one of its transitions; nothing if it passes none. */
export function selected(multiplexer: Multiplexer, state: string, transition?: number): Operand | undefined {
  const arms = armsByState(multiplexer).get(state) ?? [];
  if (transition === undefined && arms.some((arm) => arm.transition !== undefined))
    throw new Error(`a multiplexer that must be steady in state ${state} depends on its transition`);
  const active = arms.filter((arm) => arm.transition === undefined || arm.transition === transition);
  if (active.length > 1) throw new Error(`two arms of a multiplexer are selected at once in state ${state}`);
  return active.at(0)?.value;
}

/** For each kind of part, a function from a state to the parts that act in it, in the module's order. */
export class ModuleIndex {
  readonly cells;
  readonly registers;
  readonly wordWrites;
  readonly memoryReads;
  readonly memoryWrites;
  readonly units;
  readonly calls;
  readonly volatileReads;
  readonly prints;
  /** The ports on which a state drives anything that other modules may drive too. */
  readonly requesting;

  constructor(readonly module: Module) {
    this.cells = new Map(module.cells.map((cell) => [cell.result.name, cell]));
    this.registers = byState(module.registers, ({ enable, preset }) => statesOf([...enable, ...(preset?.when ?? [])]));
    this.wordWrites = byState(module.wordPorts, ({ writer }) => statesOf(writer.strobe));
    this.memoryReads = byState(module.memoryPorts, ({ readsIn }) => readsIn);
    const bySide = module.memoryPorts.toSorted((a, b) => a.side.charCodeAt(0) - b.side.charCodeAt(0));
    this.memoryWrites = byState(bySide, ({ writer }) => statesOf(writer.strobe));
    this.units = byState(module.units, ({ stages }) => [...new Set(stages.flatMap(({ filledIn }) => filledIn))]);
    this.calls = byState(module.calls, ({ states }) => states);
    this.volatileReads = byState(module.volatileReads, ({ state }) => [state]);
    this.requesting = byState(portsOf(module), (port) => statesOf(requestsOf(port).flat()));
    this.prints = byState(module.prints, ({ state }) => [state]);
  }
}

function byState<Part>(
  parts: readonly Part[],
  statesOfPart: (part: Part) => readonly string[],
): (state: string) => Part[] {
  const groups = groupBy(
    parts.flatMap((part) => statesOfPart(part).map((state) => ({ state, part }))),
    ({ state }) => state,
  );
  return (state) => (groups.get(state) ?? []).map(({ part }) => part);
}
