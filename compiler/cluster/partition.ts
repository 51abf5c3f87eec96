/**
 * Decides what goes on the bus, by growing three sets until nothing is left to add. They start with the functions that
 * are marked `hwcall` and the objects that the host may reach. Then:
 *
 * - a function or an object whose address leaves an accelerator goes on the bus;
 * - so does a variable that two accelerators name, or whose initialiser holds a bus address;
 * - a call through a pointer goes over the bus if the pointer may hold a bus address.
 */
import { analysePointers, contextsOf, originsOf } from '../analysis/points-to.js';
import type { Cluster } from '../ir/cluster.js';
import { OUTSIDE } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import type { PointsTo } from '../ir/provenance.js';
import { findFunction, functionNamed, instructionsOf, objectNamed } from '../ir/traverse.js';
import { cyclesOf } from '../memory/copies.js';
import { lookup } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import { mapCluster } from './address-map.js';
import { type Extract, extractAccelerator, type Sharing } from './hwcall.js';

/** The certificate has the points-to claims on each accelerator's program, in order. */
export function partition(whole: Program): { cluster: Cluster; certificate: PointsTo[] } {
  const marked = whole.functions.filter(({ attributes }) => attributes.includes('hwcall'));
  const declared = whole.externals.filter(({ kind }) => kind === 'function');
  const sharing: Sharing = {
    functions: new Set([...marked, ...declared].map(({ name }) => name)),
    objects: new Set(whole.objects.filter(({ open }) => open).map(({ name }) => name)),
    indirectCalls: new Set(),
  };
  const count = (): number => sharing.functions.size + sharing.objects.size + sharing.indirectCalls.size;
  for (;;) {
    const before = count();
    const others = whole.functions.filter(({ name }) => name !== whole.top && sharing.functions.has(name));
    const tops = [whole.top, ...others.map(({ name }) => name)];
    const extracts = tops.map((top) => extractAccelerator(whole, top, sharing));
    shareByName(whole, extracts, sharing);
    if (count() > before) continue;
    const certificate = extracts.map(({ program }) => analysePointers(program));
    extracts.forEach((extract, position) => shareEscaped(whole, extract, certificate[position], sharing));
    if (count() > before) continue;

    refuseCycles(whole, sharing);
    for (const pointsTo of certificate) refuseRecursiveFrames(whole, pointsTo, sharing);
    return { cluster: mapCluster(whole, extracts, sharing), certificate };
  }
}

function share(whole: Program, name: string, sharing: Sharing): void {
  if (findFunction(whole, name)) sharing.functions.add(name);
  else if (name !== OUTSIDE && !whole.externals.some((external) => external.name === name)) sharing.objects.add(name);
}

function shareByName(whole: Program, extracts: readonly Extract[], sharing: Sharing): void {
  for (const { name, storage, readOnly, relocations } of whole.objects) {
    const users = extracts.filter(({ named }) => named.has(name)).length;
    const holdsBusAddress = relocations.some(
      ({ symbol }) => sharing.functions.has(symbol) || sharing.objects.has(symbol),
    );
    if ((users > 1 && storage !== 'automatic' && !readOnly) || (users > 0 && holdsBusAddress))
      sharing.objects.add(name);
    if (sharing.objects.has(name)) for (const { symbol } of relocations) share(whole, symbol, sharing);
  }
}

function shareEscaped(whole: Program, extract: Extract, pointsTo: PointsTo, sharing: Sharing): void {
  for (const { origins } of [...lookup(pointsTo.cells, OUTSIDE), pointsTo.top.result])
    for (const name of origins.keys()) share(whole, name, sharing);
  for (const context of contextsOf(pointsTo))
    for (const call of context.callees.keys())
      if (call.kind === 'indirect-call' && originsOf(call.pointer, context, extract.program).includes(OUTSIDE))
        sharing.indirectCalls.add(lookup(extract.indirectCalls, call));
}

function refuseCycles(whole: Program, { functions }: Sharing): void {
  if (functions.size === 0) return;
  for (const cycle of cyclesFrom([whole.top, ...functions], whole)) {
    const callee = cycle.find((name) => functions.has(name));
    if (callee === undefined) continue;
    const instructions = cycle.flatMap((name) => instructionsOf(functionNamed(whole, name)));
    const call =
      instructions.find((instruction) => instruction.kind === 'call' && instruction.callee === callee) ??
      instructions.find(({ kind }) => kind === 'indirect-call');
    throw new InputError(
      `the accelerator '${callee}' may be called while it is running`,
      call?.location,
      'an accelerator serves one call at a time; move the recursion into a function that is called directly and is not marked hwcall',
    );
  }
}

/** A host may call an accelerator that the top function never reaches. */
function cyclesFrom(tops: readonly string[], whole: Program): string[][] {
  const reached = new Set<string>();
  return tops.flatMap((top) => {
    if (reached.has(top) || !findFunction(whole, top)) return [];
    const pointsTo = analysePointers({ ...whole, top });
    for (const context of contextsOf(pointsTo)) reached.add(context.function);
    return cyclesOf(pointsTo);
  });
}

/** An object on the bus has one place there, so it cannot have a frame for each depth. */
function refuseRecursiveFrames(whole: Program, pointsTo: PointsTo, { objects }: Sharing): void {
  for (const name of cyclesOf(pointsTo).flat()) {
    const local = functionNamed(whole, name).locals.find((candidate) => objects.has(candidate));
    if (local !== undefined)
      throw new InputError(
        `the address of this variable of the recursive function '${name}' may leave its accelerator`,
        objectNamed(whole, local).location,
        'copy it to a static variable, and pass the address of that',
      );
  }
}
