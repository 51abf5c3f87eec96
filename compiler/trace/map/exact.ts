/** The map of a design that hwcc has compiled, which needs no guessing: where each variable is, and each state. */
import { indexInWhole, originOf } from '../../analysis/origins.js';
import type { Compilation } from '../../driver/compile.js';
import type { LocalVariable } from '../../frontend/lowering/local-variables.js';
import { sizeOf } from '../../ir/data-type.js';
import { indexWidth, wordCount } from '../../ir/memory-object.js';
import { functionNamed } from '../../ir/traverse.js';
import { groupBy, lookup } from '../../support/collections.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { stemOf } from '../../support/names.js';
import { homesOf } from '../registers.js';
import { isUsers, ownersOf } from '../variables.js';
import type { Signal } from '../vcd-header.js';
import { type CVariable, isNamedInC, variableOfLocal } from './c-values.js';

/** A signal, by its name below the top module. */
export interface Place {
  readonly signal: string;
  readonly width: number;
  /** What it has to do with the variable, where it is not simply its register. */
  readonly role?: string;
}

export interface ExactMap {
  readonly variables: readonly { readonly variable: CVariable; readonly places: readonly Place[] }[];
  readonly states: readonly {
    readonly function: string;
    readonly name: string;
    readonly signal: string;
    readonly location?: SourceLocation;
  }[];
}

export function exactMapOf({ cores, cluster }: Compilation, locals: readonly LocalVariable[]): ExactMap {
  const maps = cores.map((core, position) => {
    const path = cluster ? `${cluster.accelerators[position].instance}.core.` : '';
    const owners = ownersOf(core.reference);
    const objects = core.top.holders
      .filter(({ object }) => isUsers(object) && isNamedInC(originOf(object).whole))
      .flatMap((holder) => {
        const origin = originOf(holder.object);
        const { name, type, location, wordBytes } = origin.whole;
        const variable = { name: stemOf(name), function: owners.get(name), location, type };
        const width = 8 * holder.object.wordBytes;
        if (holder.kind === 'register') {
          const word =
            wordCount(origin.whole) > 1
              ? nameOfWord(variable, indexInWhole(origin, holder.index), wordBytes)
              : variable.name;
          return { variable: { ...variable, name: word }, places: [{ signal: path + holder.signal, width }] };
        }
        const places = holder.ports.flatMap(({ address, reader, writer }, at): Place[] => {
          const part = (signal: string | undefined, bits: number, role: string): Place[] =>
            signal === undefined ? [] : [{ signal: path + signal, width: bits, role: `${role}, port ${at + 1}` }];
          return [
            ...part(writer?.data.name, width, 'written'),
            ...part(writer?.strobe.name, 1, 'writing'),
            ...part(reader?.output, width, 'read'),
            ...part(address, indexWidth(holder.object), 'index'),
          ];
        });
        return { variable, places };
      });
    const scalars = Array.from(
      groupBy(homesOf(core, locals.filter(isUsers)), ({ local }) => local),
      ([local, homes]) => ({
        variable: variableOfLocal(local),
        places: homes.map(({ signal, width, isCopy }) => ({
          signal: path + signal,
          width,
          role: isCopy ? 'copy' : undefined,
        })),
      }),
    );
    const top = cluster ? [] : locals.filter((local) => local.function === core.optimised.top);
    const parameters = functionNamed(core.optimised, core.optimised.top).signature.parameters.flatMap(
      ({ name }, at) => {
        const local = top.find((candidate) => candidate.assignments.at(0)?.value === name);
        const { port, width } = core.top.parameters[at];
        return local ? { variable: variableOfLocal(local), places: [{ signal: port, width, role: 'argument' }] } : [];
      },
    );
    const states = core.modules.flatMap((module) => {
      const { instance, states: signals } = lookup(core.legend.functions, module.name);
      return module.states.flatMap(({ name, location }) =>
        signals.has(name)
          ? { function: module.name, name, signal: `${path}${instance}.${signals.get(name)}`, location }
          : [],
      );
    });
    return { variables: [...objects, ...scalars, ...parameters], states };
  });
  const merged = groupBy(
    maps.flatMap(({ variables }) => variables),
    ({ variable }) => JSON.stringify([variable.name, variable.function, variable.location]),
  );
  return {
    variables: Array.from(merged.values(), (group) => ({ ...group[0], places: group.flatMap(({ places }) => places) })),
    states: maps.flatMap(({ states }) => states),
  };
}

function nameOfWord({ name, type }: CVariable, index: number, wordBytes: number): string {
  let [path, offset, inner] = [name, index * wordBytes, type];
  while (sizeOf(inner) > wordBytes) {
    if (inner.kind === 'array') {
      inner = inner.element;
      path += `[${Math.floor(offset / sizeOf(inner))}]`;
      offset %= sizeOf(inner);
      continue;
    }
    const field = (inner.kind === 'record' ? inner.fields : []).findLast(({ bitOffset }) => bitOffset <= 8 * offset);
    if (!field || field.bitOffset % 8 > 0) break;
    [path, offset, inner] = [field.name ? `${path}.${field.name}` : path, offset - field.bitOffset / 8, field.type];
  }
  return offset === 0 && sizeOf(inner) === wordBytes ? path : `${name} word ${index}`;
}

/** The scope under which some waves have the design. */
export function scopeOf({ variables, states }: ExactMap, signals: readonly Signal[], file: string): string {
  const wanted = [...states, ...variables.flatMap(({ places }) => places)].map(({ signal }) => signal);
  const names = new Set(signals.map(({ name }) => name));
  const scopes = [...names].flatMap((name) =>
    /(^|\.)(start_port|wbs_cyc_i)$/.test(name) ? name.replace(/\w+$/, '') : [],
  );
  const scope = scopes.find((prefix) => wanted.every((signal) => names.has(prefix + signal)));
  if (scope !== undefined) return scope;
  const advice = 'give the same files and flags as made the Verilog; for any other design, leave out --exact';
  throw new InputError(`'${file}' does not have the signals of this design`, undefined, advice);
}
