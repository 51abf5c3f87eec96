/** Each side as one machine without calls, and the two in one system, where only what they share has one name. */
import { isDeepStrictEqual } from 'node:util';
import type { Action, Fsmd, System } from '../../fsmd/fsmd.js';
import type { InlinedCall } from '../../fsmd/hints.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { byName, lookup, obtain } from '../../support/collections.js';
import { Effects, effectsOf } from '../execution/effects.js';
import { expandCalls } from '../execution/expand-calls.js';
import { both, type Both, SIDES, type Which } from '../relation/relation.js';
import { Unproved } from '../unproved.js';
import { checkNoAddressEscapes } from './escapes.js';

const MOST_STATES = 50_000;

export interface Wholes {
  readonly machines: Both<Fsmd>;
  readonly objects: readonly MemoryObject[];
}

export function wholesOf(systems: Both<System>): Wholes {
  const flat = both((side) => flattened(systems[side]));
  checkNoAddressEscapes(flat.before, systems.before, systems.after.objects);
  checkNoAddressEscapes(flat.after, systems.after, systems.before.objects);
  const names = commonNames(systems, flat);
  const objects = new Map<string, MemoryObject>();
  const machines = both((side): Fsmd => {
    const nameOf = (object: string): string => lookup(names[side], object);
    for (const object of systems[side].objects)
      objects.set(nameOf(object.name), { ...object, name: nameOf(object.name) });
    return { ...withObjectsRenamed(flat[side], nameOf), name: `<${side}>` };
  });
  return { machines, objects: [...objects.values()] };
}

export function withObjectsRenamed(machine: Fsmd, nameOf: (object: string) => string): Fsmd {
  const action = (old: Action): Action => ('object' in old ? { ...old, object: nameOf(old.object) } : old);
  const states = machine.states.map((state) => ({ ...state, actions: state.actions.map(action) }));
  return { ...machine, locals: machine.locals.map(nameOf), states };
}

export function effectsOfWholes({ machines: { before, after }, objects }: Wholes): Effects {
  return new Effects({ top: before.name, machines: [before, after], objects, externals: [] });
}

/** The private objects through which one call may change what the next does. */
export function stateOf(wholes: Wholes): MemoryObject[] {
  const effects = effectsOfWholes(wholes);
  const footprints = SIDES.map((side) => effects.ofMachine(wholes.machines[side]));
  return wholes.objects.filter(
    ({ name, open }) => !open && footprints.some(({ written, locals }) => written.has(name) && !locals.has(name)),
  );
}

/** What a side's private object is called where both sides are in one system. */
export function privateName(name: string, side: Which): string {
  return `${name} (${side})`;
}

/** For a private object of the old side, what its namesake on the new side would be called. */
export function twinOf(name: string): string {
  return name.replace(/ \(before\)$/, privateName('', 'after'));
}

export function flattened(system: System): Fsmd {
  const effects = effectsOf(system);
  effects.ofCall(system.top); // Refuses recursion.
  const done = new Map<string, Fsmd>();
  const flat = (name: string): Fsmd =>
    obtain(done, name, () => {
      const machine = lookup(effects.machines, name);
      const calls: InlinedCall[] = [];
      for (const state of machine.states) {
        const callees = state.actions.flatMap((action) => (action.kind === 'call' ? [action.callee] : []));
        callees.forEach((callee, ordinal) => {
          if (!effects.machines.has(callee)) return;
          flat(callee);
          calls.push({ state: state.name, ordinal, prefix: `${callee}#${calls.length + 1}:` });
        });
      }
      const expanded = expandCalls(machine, calls, done);
      if (expanded.states.length > MOST_STATES) throw new Unproved(`'${name}' is too large with its calls expanded`);
      return expanded;
    });
  return flat(system.top);
}

/**
 * Open objects are shared by name. The old side reads no local before it writes it, so each of its locals may as
 * well be one of the new side's: its namesake, or else the next of the same shape. Every other object is private.
 */
function commonNames(systems: Both<System>, machines: Both<Fsmd>): Both<Map<string, string>> {
  const objects = both((side) => byName(systems[side].objects));
  const shapeOf = (object?: MemoryObject): unknown => object && [object.size, object.wordBytes];
  const fit = (old: string, fresh: string): boolean =>
    isDeepStrictEqual(shapeOf(objects.before.get(old)), shapeOf(objects.after.get(fresh)));
  const isOpen = (side: Which, name: string): boolean => objects[side].get(name)?.open === true;
  const names = both((side) => new Map([...objects[side].keys()].map((name) => [name, privateName(name, side)])));

  for (const name of SIDES.flatMap((side) => [...objects[side].keys()].filter((name) => isOpen(side, name)))) {
    if (!SIDES.every((side) => isOpen(side, name)) || !fit(name, name))
      throw new Unproved(`the two sides do not store '${name}' alike`);
    for (const side of SIDES) names[side].set(name, name);
  }
  const unmatched = new Set(machines.before.locals);
  const locals = new Set(machines.after.locals);
  const isNamesake = (name: string): boolean => unmatched.has(name) && fit(name, name);
  for (const local of [...[...locals].filter(isNamesake), ...[...locals].filter((name) => !isNamesake(name))]) {
    const partner = isNamesake(local) ? local : [...unmatched].find((old) => fit(old, local));
    if (partner === undefined) continue;
    unmatched.delete(partner);
    names.after.set(local, lookup(names.before, partner));
  }
  return names;
}
