/**
 * Makes the reference program: each access learns the objects that it may reach, each object its address, and each
 * call its callee. A function whose callers pass pointers to different objects is copied where that pays.
 *
 *     %p = ptradd @a, %offset          %p = add 0xf0000040, %offset
 *     %x = load %p                ⇒    %x = load %p in @a
 */
import { analysePointers } from '../analysis/points-to.js';
import type { Instruction, Load, Store } from '../ir/instruction.js';
import { INSIDE_BASE, OUTSIDE } from '../ir/memory-object.js';
import { constant, POINTER_WIDTH } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, mapBlocks, mapKeeping, mapUses, updated } from '../ir/traverse.js';
import { byName, lookup, obtain } from '../support/collections.js';
import type { Warn } from '../support/diagnostics.js';
import type { Goals } from '../support/goals.js';
import { NameSupply } from '../support/names.js';
import type { ResolutionCertificate } from '../ir/provenance.js';
import { chooseCopies, type Copy } from './copies.js';
import { dispatchCalls } from './dispatch.js';
import { layOut } from './layout.js';

/** Functions that the top cannot reach are dropped. `base` is the first address inside the design. */
export function resolvePointers(
  program: Program,
  goals: Goals,
  warn: Warn,
  base = INSIDE_BASE,
): { program: Program; certificate: ResolutionCertificate } {
  const pointsTo = analysePointers(program);
  const copies = chooseCopies(program, pointsTo, goals.optimization);
  const names = nameCopies(copies, program);
  const targetsOf = targetChooser(program);
  warnOfAimlessAccesses(copies, targetsOf, warn);
  const order = new Map(program.functions.map((fn, position) => [fn, position]));
  const aimed = copies
    .toSorted((a, b) => lookup(order, a.origin) - lookup(order, b.origin))
    .map((copy) => writeCopy(copy, names, targetsOf));
  const { objects, addresses, functionAddresses } = layOut(program, widestAccesses(aimed), base, warn);
  const functions = aimed.map((fn) =>
    mapUses(fn, (operand) => {
      const address = operand.kind === 'symbol' ? addresses.get(operand.name) : undefined;
      return address === undefined ? operand : constant(address, POINTER_WIDTH);
    }),
  );
  return { program: { ...program, functions, objects }, certificate: { pointsTo, functionAddresses } };
}

/** The first copy of a function keeps its name. */
function nameCopies(copies: readonly Copy[], program: Program): Map<Copy, string> {
  const supply = new NameSupply(
    [...program.functions, ...program.objects, ...program.externals].map(({ name }) => name),
  );
  const first = new Map<SsaFunction, Copy>();
  return new Map(
    copies.map((copy) => {
      const { name } = copy.origin;
      return [copy, obtain(first, copy.origin, () => copy) === copy ? name : supply.fresh(name)];
    }),
  );
}

type TargetChooser = (access: Load | Store, copy: Copy) => string[];

function targetChooser(program: Program): TargetChooser {
  const objects = byName(program.objects);
  return (access, copy) => {
    const origins = lookup(copy.reach, access);
    const all = [...origins.filter((name) => objects.has(name)), ...origins.filter((name) => name === OUTSIDE)];
    const writable = all.filter((name) => !objects.get(name)?.readOnly);
    // A store that can only reach constants keeps them as targets, so that the interpreter can say what is wrong.
    return access.kind === 'store' && writable.length > 0 ? writable : all;
  };
}

/** An access that has no target in one copy alone is usual: that caller passes a null pointer, which is tested. */
function warnOfAimlessAccesses(copies: readonly Copy[], targetsOf: TargetChooser, warn: Warn): void {
  const aimed = new Map<Load | Store, boolean>();
  for (const copy of copies)
    for (const access of copy.reach.keys())
      if (access.kind === 'load' || access.kind === 'store')
        aimed.set(access, aimed.get(access) === true || targetsOf(access, copy).length > 0);
  const aimless = [...aimed].flatMap(([access, hasTarget]) => (hasTarget ? [] : [access.location]));
  for (const location of new Map(aimless.map((place) => [JSON.stringify(place), place])).values())
    warn({ severity: 'warning', message: 'this pointer is null or unset: it never points to an object', location });
}

function writeCopy(copy: Copy, names: ReadonlyMap<Copy, string>, targetsOf: TargetChooser): SsaFunction {
  const calleeOf = (call: Instruction, symbol: string): string => {
    const callee = lookup(copy.callees, call).find(({ origin }) => origin.name === symbol);
    return callee ? lookup(names, callee) : symbol;
  };
  const aim = (instruction: Instruction): Instruction => {
    if (instruction.kind === 'load' || instruction.kind === 'store')
      return { ...instruction, targets: targetsOf(instruction, copy) };
    if (instruction.kind === 'call') return updated(instruction, { callee: calleeOf(instruction, instruction.callee) });
    if (instruction.kind !== 'compute') return instruction;
    if (instruction.operator === 'ptradd') return { ...instruction, operator: 'add' };
    return instruction.operator === 'inttoptr' ? { ...instruction, operator: 'copy' } : instruction;
  };
  const fn = mapBlocks({ ...copy.origin, name: lookup(names, copy) }, (block) =>
    updated(block, { instructions: mapKeeping(block.instructions, aim) }),
  );
  return dispatchCalls(fn, (call) =>
    lookup(copy.reach, call).map((symbol) => ({ symbol, callee: calleeOf(call, symbol) })),
  );
}

/** In bytes, for each object. */
function widestAccesses(functions: readonly SsaFunction[]): Map<string, number> {
  const widest = new Map<string, number>();
  for (const access of functions.flatMap(instructionsOf)) {
    if (access.kind !== 'load' && access.kind !== 'store') continue;
    const size = (access.kind === 'load' ? access.result : access.value).width / 8;
    for (const target of access.targets) widest.set(target, Math.max(size, widest.get(target) ?? 1));
  }
  return widest;
}
