/**
 * The proof of the hwcall step, which parts a program into accelerators. It trusts nothing that the step worked out:
 *
 * 1. each accelerator's functions are the program's, but that some calls go over the bus, to the same callee with the
 *    same arguments;
 * 2. every variable has one home, and no two things on the bus overlap;
 * 3. the address of a private object or function never leaves its accelerator, by points-to claims that are checked.
 *
 * So on a bus that carries calls and accesses faithfully, the cluster does what the program does, or else traps
 * because a callee stays busy.
 */
import {
  type Accelerator,
  BUS_BYTES,
  type Cluster,
  entryOf,
  isWaitCall,
  offsetOf,
  registersOf,
} from '../ir/cluster.js';
import { type Instruction, mapOperands } from '../ir/instruction.js';
import { OUTSIDE, USUAL_ALIGNMENT } from '../ir/memory-object.js';
import { addressOf, type Operand } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import type { PointsTo } from '../ir/provenance.js';
import { findFunction, functionNamed, mapTerminatorOperands } from '../ir/traverse.js';
import { verifyProgram } from '../ir/verifier.js';
import { isPowerOfTwo } from '../support/bits.js';
import { byName, obtain } from '../support/collections.js';
import { demand, demandSame, faultOf } from './certificate-fault.js';
import { Claims } from './pointers/closure.js';

/** The first fault in the step from `whole` to `cluster`, or nothing if it is right. */
export function checkCluster(whole: Program, cluster: Cluster, certificate: readonly PointsTo[]): string | undefined {
  return faultOf(() => {
    verifyProgram(whole);
    const { accelerators, remote } = cluster;
    const tops = new Set(accelerators.map(({ program }) => program.top));
    demand(accelerators.at(0)?.program.top === whole.top && tops.size === accelerators.length, 'the top changed');
    for (const name of remote)
      demand(tops.has(name) || byName(whole.externals).get(name)?.kind === 'function', `@${name} is nowhere`);
    for (const { name } of [...whole.functions, ...whole.objects, ...whole.externals])
      demand(!isWaitCall(name) && ![...tops, ...remote].map(entryOf).includes(name), `the name @${name} is taken`);
    checkHomes(whole, cluster);
    checkAddresses(cluster);
    accelerators.forEach((accelerator, position) => {
      verifyProgram(accelerator.program);
      checkExternals(whole, cluster, accelerator);
      for (const fn of accelerator.program.functions) checkFunction(whole, fn, accelerator.program, remote);
      checkPrivacy(whole, accelerator.program, certificate[position]);
    });
  });
}

function checkHomes(whole: Program, cluster: Cluster): void {
  const [originals, externals] = [byName(whole.objects), byName(whole.externals)];
  const mapped = cluster.accelerators.flatMap(({ objects }) => objects.map(({ object }) => object));
  const onBus = byName(mapped);
  const isBusAddress = (symbol: string): boolean => onBus.has(symbol) || cluster.remote.has(symbol);
  const housed = new Set<string>();
  for (const object of mapped) {
    demandSame(originals.get(object.name), object, `@${object.name} changed`);
    demand(object.storage === 'automatic' || !housed.has(object.name), `@${object.name} is on the bus twice`);
    housed.add(object.name);
    for (const { symbol } of object.relocations)
      demand(isBusAddress(symbol) || externals.get(symbol)?.kind === 'object', `@${object.name} gives away @${symbol}`);
  }
  for (const object of cluster.accelerators.flatMap(({ program }) => program.objects)) {
    demandSame(originals.get(object.name), object, `@${object.name} changed`);
    const mayBeCopied = (object.readOnly || object.storage === 'automatic') && !onBus.has(object.name);
    demand(mayBeCopied || !housed.has(object.name), `@${object.name} has two homes`);
    housed.add(object.name);
    demand(!object.relocations.some(({ symbol }) => isBusAddress(symbol)), `@${object.name} cannot be relocated`);
  }
  for (const { name, open } of whole.objects) demand(!open || onBus.has(name), `the host cannot reach @${name}`);
}

function checkAddresses({ span, accelerators }: Cluster): void {
  let free = 0;
  for (const { program, offset, size, objects } of accelerators) {
    const fault = `the range of @${program.top} overlaps another, or is not aligned`;
    demand(offset >= free && isPowerOfTwo(BigInt(size)) && offset % size === 0, fault);
    free = offset + (registersOf(functionNamed(program, program.top)).mailbox + 1) * BUS_BYTES;
    for (const { object, offset: start } of objects) {
      demand(
        start >= free && (start - offset) % (object.alignment ?? USUAL_ALIGNMENT) === 0,
        `@${object.name} touches its neighbour, or is not aligned`,
      );
      free = start + object.size + 1;
    }
    demand(free <= offset + size, fault);
    free = offset + size;
  }
  demand(accelerators[0].offset === 0 && isPowerOfTwo(BigInt(span)) && free <= span, 'the span is wrong');
}

function checkExternals(whole: Program, cluster: Cluster, accelerator: Accelerator): void {
  const originals = byName(whole.externals);
  const entries = new Set([...cluster.remote].map(entryOf));
  const objects = byName(whole.objects);
  for (const external of accelerator.program.externals) {
    const { kind, name } = external;
    if (kind === 'function') demand(isWaitCall(name), `@${name} is not called over the bus`);
    else if (originals.has(name)) demandSame(originals.get(name), external, `@${name} changed`);
    else if (objects.has(name)) demand(offsetOf(cluster, accelerator, name) !== undefined, `@${name} has no home`);
    else demand(entries.has(name), `@${name} stands for nothing`);
  }
}

function checkFunction(whole: Program, fn: SsaFunction, program: Program, remote: ReadonlySet<string>): void {
  const fault = `@${fn.name} differs in the accelerator @${program.top}`;
  const old = findFunction(whole, fn.name);
  demand(old?.blocks.length === fn.blocks.length, fault);
  const locals = old.locals.filter((local) => program.objects.some(({ name }) => name === local));
  demandSame(fn, { ...old, locals, blocks: fn.blocks, attributes: fn.attributes }, fault);
  // The mark makes the points-to claims allow for an address in any parameter.
  demand(!remote.has(fn.name) || fn.attributes.includes('hwcall'), `@${fn.name} is not marked as an accelerator`);

  const operand = (from: Operand): Operand =>
    from.kind === 'symbol' && remote.has(from.name) ? addressOf(entryOf(from.name)) : from;
  const expected = (from: Instruction, actual: Instruction | undefined): Instruction => {
    if (actual?.kind !== 'call' || !isWaitCall(actual.callee)) return from;
    demand(from.kind === 'call' || from.kind === 'indirect-call', fault);
    const callee = from.kind === 'call' ? addressOf(from.callee) : from.pointer;
    const { result, location } = from;
    return { kind: 'call', callee: actual.callee, args: [callee, ...from.args], result, location };
  };
  old.blocks.forEach((block, position) => {
    const { instructions, terminator } = fn.blocks[position];
    demandSame(fn.blocks[position], { ...block, instructions, terminator }, fault);
    demandSame(terminator, mapTerminatorOperands(block.terminator, operand), fault);
    demand(instructions.length === block.instructions.length, fault);
    block.instructions.forEach((from, at) =>
      demandSame(instructions[at], mapOperands(expected(from, instructions[at]), operand), fault),
    );
  });
}

function checkPrivacy(whole: Program, program: Program, pointsTo: PointsTo): void {
  new Claims(program, pointsTo).check();
  for (const { origins } of [...(pointsTo.cells.get(OUTSIDE) ?? []), pointsTo.top.result])
    for (const name of origins.keys()) demand(name === OUTSIDE, `the address of @${name} leaves @${program.top}`);

  // A local on the bus has one frame, so its function must not be entered twice at once.
  const callees = new Map<string, Set<string>>();
  const contexts = new Set([pointsTo.top]);
  for (const context of contexts)
    for (const callee of [...context.callees.values()].flat()) {
      obtain(callees, context.function, () => new Set()).add(callee.function);
      contexts.add(callee);
    }
  for (const { name, locals } of program.functions) {
    if (locals.length === functionNamed(whole, name).locals.length) continue;
    const reached = new Set(callees.get(name));
    for (const callee of reached) for (const next of callees.get(callee) ?? []) reached.add(next);
    demand(!reached.has(name), `@${name} is recursive, and has a local on the bus`);
  }
}
