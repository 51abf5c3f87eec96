/**
 * Which of the C's locals each register of a compiled design holds. The binder lists the values in a register, and a
 * value keeps the stem of its variable through every pass: `fir$3.acc.5.d1` is `acc` of an inlined `fir`, one cycle late.
 * Where a function has several variables of one name, the place at which the value is computed decides.
 */
import type { Core } from '../driver/core.js';
import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import { type Fsmd, transitionsOf } from '../fsmd/fsmd.js';
import { resultOf } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import { byName, groupBy, lookup, obtain } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { stemOf } from '../support/names.js';

export interface Home {
  readonly local: LocalVariable;
  /** By hierarchical name below the top module. */
  readonly signal: string;
  readonly width: number;
  /** Whether it has the variable at second hand: a stage of a pipeline later, or made wider. */
  readonly isCopy: boolean;
}

const VALUE_NAME = /^(?:(?:.*?\$\d+\.)??([^$]+)\$\d+\.)?([^.$]+)(?:\.\d+)*(?:\.d(\d+))?(?:\.\d+)?$/;
/** What the compiler calls its own temporaries, and a user may call a variable. */
const TEMPORARY = 't';

/** The variable's own registers come before those with copies of it. */
export function homesOf({ modules, schedules, legend }: Core, locals: readonly LocalVariable[]): Home[] {
  const namesakes = groupBy(locals, (local) => `${stemOf(local.function)} ${local.name}`);
  const machines = byName(schedules.map(({ machine }) => machine));
  const homes = modules.flatMap((module) => {
    const { instance, variables } = lookup(legend.functions, module.name);
    const { placesOf, originals } = dataflowOf(lookup(machines, module.name));
    const contentOf = (value: string): Omit<Home, 'signal' | 'width'> | undefined => {
      const [, owner = module.name, name, delay] = VALUE_NAME.exec(value) ?? [];
      const candidates = namesakes.get(`${stemOf(owner)} ${name}`) ?? [];
      const isPlain = candidates.length === 1 && name !== TEMPORARY;
      const local = isPlain ? candidates[0] : candidates.length > 0 && choose(candidates, placesOf(value));
      if (local) return { local, isCopy: delay !== undefined };
      const original = originals.get(value.replace(/\.d\d+(\.\d+)?$/, ''));
      const content = original === undefined ? undefined : contentOf(original);
      return content && { ...content, isCopy: true };
    };
    return module.registers.flatMap(({ output, holds }) => {
      const signal = `${instance}.${lookup(variables, output.name)}`;
      const contents = groupBy(
        holds.flatMap((value) => contentOf(value) ?? []),
        ({ local }) => local,
      );
      return Array.from(contents, ([local, all]) => ({
        local,
        signal,
        width: output.width,
        isCopy: all.every(({ isCopy }) => isCopy),
      }));
    });
  });
  return homes.sort((a, b) => Number(a.isCopy) - Number(b.isCopy));
}

function choose(candidates: readonly LocalVariable[], places: readonly SourceLocation[]): LocalVariable | undefined {
  const assignedWhere = (isSame: (a: SourceLocation, b: SourceLocation) => boolean): LocalVariable | undefined =>
    places
      .map((place) =>
        candidates.find(({ assignments }) => assignments.some(({ location }) => location && isSame(location, place))),
      )
      .find(Boolean);
  const exact = assignedWhere((a, b) => a.line === b.line && a.column === b.column);
  if (exact || candidates.at(0)?.name === TEMPORARY) return exact;
  // The variable in scope is most often the last one declared above.
  const above = candidates.filter(({ location }) => location.line <= (places.at(0)?.line ?? 0));
  return assignedWhere((a, b) => a.line === b.line) ?? above.sort((a, b) => a.location.line - b.location.line).at(-1);
}

interface Dataflow {
  /** The places at which the values that are copied to a variable are computed, the nearest first. */
  readonly placesOf: (variable: string) => SourceLocation[];
  /** For a value that is only another one made wider, that other. */
  readonly originals: ReadonlyMap<string, string>;
}

function dataflowOf({ states }: Fsmd): Dataflow {
  const places = new Map<string, SourceLocation>();
  const originals = new Map<string, string>();
  const sources = new Map<string, Operand[]>();
  for (const state of states) {
    for (const action of state.actions) {
      const result = resultOf(action);
      if (result && action.location) places.set(result.name, action.location);
      if (action.kind === 'compute' && ['zext', 'sext'].includes(action.operator) && action.args[0].kind === 'value')
        originals.set(action.result.name, action.args[0].name);
    }
    for (const { updates } of transitionsOf(state))
      for (const { variable, value } of updates) obtain(sources, variable.name, () => []).push(value);
  }
  const placesOf = (variable: string): SourceLocation[] => {
    const reached = new Set([variable]);
    for (const name of reached)
      for (const source of sources.get(name) ?? []) if (source.kind === 'value') reached.add(source.name);
    return [...reached].flatMap((name) => places.get(name) ?? []);
  };
  return { placesOf, originals };
}
