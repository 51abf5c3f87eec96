/** Watches a run in the interpreter, and tells of each access to the subjects of a trace. */
import { indexInWhole, keepsEveryBit, originOf, wordInWhole } from '../analysis/origins.js';
import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import type { Observer } from '../fsmd/interpreter/index.js';
import { resultOf } from '../ir/instruction.js';
import { type MemoryObject, wordWidth } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { instructionsOf } from '../ir/traverse.js';
import { byName, groupBy, lookup } from '../support/collections.js';
import { formatLocation, type SourceLocation } from '../support/diagnostics.js';
import { stemOf } from '../support/names.js';
import type { Subject } from './variables.js';

/** `subject` is a position among the subjects. */
export type Listener = (
  subject: number,
  writes: boolean,
  index: number,
  value: number | bigint,
  location: SourceLocation | undefined,
) => void;

/** Whether an object of some stage of the compilation has words of the subject's object, and in each whole units. */
export function isHeldIn({ object, variable }: Subject & { kind: 'object' }, held: MemoryObject): boolean {
  const origin = originOf(held);
  const { name, size, wordBytes } = origin.whole;
  return name === object.name && size === object.size && 8 * wordBytes >= variable.width && keepsEveryBit(origin);
}

/** `objects` are those of the system that runs. */
export function observerOf(subjects: readonly Subject[], objects: readonly MemoryObject[], listen: Listener): Observer {
  const outside = subjects.findIndex(({ kind }) => kind === 'outside');
  const held = groupBy(objects, (object) => originOf(object).whole.name);
  const units = new Map(
    subjects.flatMap((subject, number) => {
      if (subject.kind !== 'object') return [];
      const { width } = subject.variable;
      const own = (held.get(subject.object.name) ?? []).filter((object) => isHeldIn(subject, object));
      return own.map((object) => {
        const origin = originOf(object);
        const isNarrowed = origin.bits < wordWidth(origin.whole);
        return [object.name, { number, width, count: wordWidth(origin.whole) / width, origin, isNarrowed }] as const;
      });
    }),
  );
  const access: Observer['access'] = (_, action, place, word, mask = -1) => {
    const writes = action.kind === 'write' || action.kind === 'store';
    if (!('object' in action)) return outside < 0 ? undefined : listen(outside, writes, place, word, action.location);
    const unit = units.get(action.object);
    if (!unit) return;
    const { number, width, count, origin, isNarrowed } = unit;
    const [index, whole, bytes] = [indexInWhole(origin, place), wordInWhole(origin, word), isNarrowed ? -1 : mask];
    for (let lane = 0; lane < count; lane++) {
      if (((bytes >> ((lane * width) / 8)) & ((1 << (width / 8)) - 1)) === 0) continue;
      const bits = count === 1 ? whole : BigInt.asUintN(width, whole >> BigInt(lane * width));
      listen(number, writes, index * count + lane, width > 32 ? bits : Number(bits), action.location);
    }
  };
  return { access };
}

/** Adds to that the assignments to locals, in a run of the reference program. */
export function referenceObserverOf(subjects: readonly Subject[], program: Program, listen: Listener): Observer {
  const numbers = new Map(subjects.flatMap((subject, at) => (subject.kind === 'local' ? [[subject.local, at]] : [])));
  const watch = watchLocals(program, [...numbers.keys()], (local, location) => {
    const number = lookup(numbers, local);
    return (bits) => listen(number, true, 0, typeof bits === 'number' ? bits >>> 0 : bits, location);
  });
  return { ...observerOf(subjects, program.objects, listen), watch };
}

/**
 * `hookFor` is asked for the hook of each assignment to one of `locals`. Since it was lowered, a function may have been
 * copied, or its values renumbered to remove recursion; so an assignment is known by its place and its stem.
 */
export function watchLocals(
  program: Program,
  locals: readonly LocalVariable[],
  hookFor: (local: LocalVariable, location: SourceLocation | undefined) => (bits: number | bigint) => void,
): Observer['watch'] {
  const keyOf = (name: string, location?: SourceLocation): string =>
    `${stemOf(name)} ${location && formatLocation(location)}`;
  const assignments = groupBy(
    locals.flatMap((local) => local.assignments.map((assignment) => ({ ...assignment, local }))),
    ({ value, location }) => keyOf(value, location),
  );
  const byFunction = groupBy(locals, (local) => stemOf(local.function));
  const hooks = new Map<string, (bits: number | bigint) => void>();
  for (const fn of locals.length > 0 ? program.functions : []) {
    const parameters = byName(fn.parameters);
    for (const local of byFunction.get(stemOf(fn.name)) ?? []) {
      const first = local.assignments.at(0);
      if (first && parameters.has(first.value) && local.location.file === fn.location?.file)
        hooks.set(`${fn.name} ${first.value}`, hookFor(local, first.location));
    }
    const results = instructionsOf(fn).flatMap((instruction) => {
      const name = resultOf(instruction)?.name;
      return name === undefined ? [] : { name, key: keyOf(name, instruction.location) };
    });
    for (const [key, alike] of groupBy(results, (result) => result.key)) {
      for (const { value, local, location } of assignments.get(key) ?? []) {
        const { name } = alike.find((result) => result.name === value) ?? alike[alike.length - 1];
        hooks.set(`${fn.name} ${name}`, hookFor(local, location));
      }
    }
  }
  return (machine, { name }) => hooks.get(`${machine.name} ${name}`);
}
