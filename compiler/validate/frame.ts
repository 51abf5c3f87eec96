/** What a step must leave alone for a proof about one function to be a proof about the design. */
import { isDeepStrictEqual } from 'node:util';
import type { Fsmd, System } from '../fsmd/fsmd.js';
import { byName } from '../support/collections.js';
import { type Effects, effectsOf } from './execution/effects.js';
import type { Both } from './relation/relation.js';
import { Unproved } from './unproved.js';

export function checkFrame(before: System, after: System, machines: Both<Fsmd>, effects: Effects): void {
  const { name } = machines.after;
  const others = (system: System): Fsmd[] => system.machines.filter((machine) => machine.name !== name);
  insist(before.top === after.top && isDeepStrictEqual(before.externals, after.externals), 'the top or the externals');
  insist(areAlike(others(before), others(after)), 'another function');
  insist(areAlike(before.objects, after.objects.slice(0, before.objects.length)), 'an object');
  insist(effects.objects.size === after.objects.length, 'the name of an object');
  const [old, fresh] = [machines.before, machines.after].map(({ signature, parameters, resultWidth }) => [
    signature,
    parameters.map(({ width }) => width),
    resultWidth,
  ]);
  insist(isDeepStrictEqual(old, fresh), 'the signature');

  // Nothing is proved of a local's contents at the end, so no object may become one.
  const oldLocals = effects.ofMachine(machines.before).locals;
  const added = after.objects.slice(before.objects.length).map((object) => object.name);
  const { locals, callees } = effects.ofMachine(machines.after);
  insist(
    [...locals].every((local) => oldLocals.has(local) || added.includes(local)),
    'which objects are local',
  );
  insist(!callees.has(name), 'a function into a recursive one');
}

/** All that the top function can reach, and all that the host can, is still there and unchanged. */
export function checkRemovals(before: System, after: System): void {
  const [old, fresh] = [effectsOf(before), effectsOf(after)];
  const { callees, touched } = fresh.ofCall(after.top);
  const withoutLostLocals = (machine?: Fsmd): Fsmd | undefined =>
    machine && { ...machine, locals: machine.locals.filter((local) => fresh.objects.has(local)) };
  insist(before.top === after.top, 'the top');
  insist(fresh.machines.size === after.machines.length && fresh.objects.size === after.objects.length, 'a name');
  for (const name of [before.top, ...callees])
    insist(
      isDeepStrictEqual(withoutLostLocals(old.machines.get(name)), fresh.machines.get(name)),
      `the function '${name}'`,
    );
  for (const object of before.objects) {
    const stays = touched.has(object.name) || object.open === true || fresh.objects.has(object.name);
    insist(!stays || isDeepStrictEqual(object, fresh.objects.get(object.name)), `the object '${object.name}'`);
  }
  insist(
    after.objects.every(({ name }) => old.objects.has(name)),
    'the objects',
  );
  const externals = byName(before.externals);
  insist(
    after.externals.every((external) => isDeepStrictEqual(external, externals.get(external.name))),
    'an external',
  );
}

/** Nearly all items are the very same, which is far quicker to see. */
function areAlike<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, at) => item === b[at] || isDeepStrictEqual(item, b[at]));
}

function insist(holds: boolean, what: string): void {
  if (!holds) throw new Unproved(`the step changed ${what}`);
}
