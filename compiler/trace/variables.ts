/** What can be traced in a program, under the names by which the user chooses it. */
import { suggestName } from '../frontend/suggest.js';
import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import { type DataType, elementSize, sizeOf } from '../ir/data-type.js';
import { OUTSIDE, type MemoryObject } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { functionNamed, instructionsOf } from '../ir/traverse.js';
import { groupBy } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import { NameSupply, stemOf } from '../support/names.js';
import { BUILT_IN_DIRECTORY } from '../support/text-file.js';
import type { Variable } from './format.js';

/** An object is traced in units that no write of the C parts, so that a write never shows a neighbour's bytes. */
export type Subject =
  | { readonly kind: 'object'; readonly variable: Variable; readonly object: MemoryObject }
  | { readonly kind: 'local'; readonly variable: Variable; readonly local: LocalVariable }
  | { readonly kind: 'return' | 'trap' | 'outside'; readonly variable: Variable };

/** With no `names`, every object that the program accesses, and the ports. */
export function chooseSubjects(
  program: Program,
  locals: readonly LocalVariable[],
  names: readonly string[] | undefined,
): Subject[] {
  const subjects = subjectsOf(program, locals);
  if (!names) return subjects.filter(({ kind }) => kind !== 'local');
  const chosen = new Set(
    names.flatMap((name) => {
      const found = subjects.filter(({ variable }) => answersTo(variable.name, name));
      if (found.length > 0) return found;
      const known = subjects.map(({ variable }) => variable.name);
      const advice = suggestName(name, [...known, ...known.map(bareName)]) ?? `there are: ${someOf(known)}`;
      throw new InputError(`'${program.top}' uses no variable, memory or port named '${name}'`, undefined, advice);
    }),
  );
  return subjects.filter((subject) => chosen.has(subject));
}

/** `fir.i@12` answers to that, to `fir.i` and to `i`; in the name, `*` stands for any text. */
export function answersTo(variable: string, name: string): boolean {
  const pattern = new RegExp(`^${name.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`);
  return [variable, variable.replace(/@.*/, ''), bareName(variable)].some((form) => pattern.test(form));
}

export function bareName(name: string): string {
  return name.replace(/@.*/, '').replace(/^.*\./, '');
}

export function someOf(names: readonly string[]): string {
  return names.slice(0, 20).join(', ') + (names.length > 20 ? ', …' : '');
}

export function notationOf(type: DataType): Variable['notation'] {
  if (type.kind === 'array') return notationOf(type.element);
  if (type.kind === 'integer') return type.signed ? 'signed' : undefined;
  return type.kind === 'float' ? 'float' : type.kind === 'bool' ? undefined : 'hexadecimal';
}

/** The function in which each automatic object is declared. */
export function ownersOf({ functions }: Program): Map<string, string> {
  return new Map(functions.flatMap(({ name, locals }) => locals.map((local) => [local, stemOf(name)] as const)));
}

export function isUsers({ location }: Pick<MemoryObject, 'location'>): boolean {
  return !location?.file.startsWith(BUILT_IN_DIRECTORY);
}

function subjectsOf(program: Program, locals: readonly LocalVariable[]): Subject[] {
  const instructions = program.functions.flatMap(instructionsOf);
  const smallestStores = new Map<string, number>();
  for (const access of instructions) {
    if (access.kind !== 'load' && access.kind !== 'store') continue;
    const size = access.kind === 'store' ? access.value.width / 8 : Infinity;
    for (const target of access.targets) smallestStores.set(target, Math.min(size, smallestStores.get(target) ?? size));
  }
  const owners = ownersOf(program);
  const objects = program.objects.flatMap((object) => {
    const smallest = smallestStores.get(object.name);
    if (smallest === undefined) return [];
    const owner = owners.get(object.name);
    const name = `${owner === undefined ? '' : `${owner}.`}${stemOf(object.name)}`;
    return { kind: 'object' as const, variable: variableOf(object, name, smallest), object };
  });
  const scalars = locals.filter(isUsers).map((local) => {
    const name = `${stemOf(local.function)}.${local.name}`;
    const variable = { name, width: 8 * sizeOf(local.type), notation: notationOf(local.type) };
    return { kind: 'local' as const, variable, local };
  });

  const { result } = functionNamed(program, program.top).signature;
  const ports: Subject[] = [
    { kind: 'return', variable: { name: 'return', width: 8 * sizeOf(result) || 1, notation: notationOf(result) } },
    { kind: 'trap', variable: { name: 'trap', width: 32, notation: 'signed', shape: 'words' } },
  ];
  if (smallestStores.has(OUTSIDE))
    ports.push({
      kind: 'outside',
      variable: { name: 'outside', width: 32, notation: 'hexadecimal', shape: 'address' },
    });

  // Those that share a name are told apart by their lines.
  const namesakes = groupBy([...objects, ...scalars, ...ports], ({ variable }) => variable.name);
  const supply = new NameSupply(ports.map(({ variable }) => variable.name));
  const named = [...objects, ...scalars].map((subject) => {
    const { name } = subject.variable;
    const line = (subject.kind === 'local' ? subject.local : subject.object).location?.line ?? 0;
    const wish = namesakes.get(name)?.length === 1 ? name : `${name}@${line}`;
    return { ...subject, variable: { ...subject.variable, name: supply.fresh(wish) } };
  });
  return [...named, ...ports];
}

function variableOf({ type, size, wordBytes, storage }: MemoryObject, name: string, smallestStore: number): Variable {
  const lengths: number[] = [];
  let element = type;
  for (; element.kind === 'array'; element = element.element) lengths.push(element.length);
  const unit = Math.min(wordBytes, smallestStore, element.kind === 'record' ? Infinity : elementSize(type));
  const isElement = unit === sizeOf(element) && size === sizeOf(type);
  return {
    name,
    width: 8 * unit,
    notation: isElement ? notationOf(element) : 'hexadecimal',
    shape: isElement ? (lengths.length > 0 ? lengths : undefined) : 'words',
    automatic: storage === 'automatic' || undefined,
  };
}

/** The bits of a value of this type that are no padding. */
export function significantBits(type: DataType): bigint {
  if (type.kind === 'record') {
    const ofField = ({ type: inner, bitOffset, bitWidth }: (typeof type.fields)[number]): bigint =>
      BigInt.asUintN(bitWidth, significantBits(inner)) << BigInt(bitOffset);
    return type.fields
      .filter(({ name, type }) => name || type.kind === 'record')
      .reduce((all, field) => all | ofField(field), 0n);
  }
  if (type.kind !== 'array') return BigInt.asUintN(8 * sizeOf(type), -1n);
  const element = significantBits(type.element).toString(2);
  return BigInt(`0b0${element.padStart(8 * sizeOf(type.element), '0').repeat(type.length)}`);
}
