/**
 * The proof that recursion was removed rightly: the new program does what the old does, or traps because the stack
 * is full. It shares no code with the transformation.
 *
 * Calls through pointers were first made direct, which is checked as in pointer resolution. Of the functions that
 * the top then reaches, each is unchanged or is the machine of a plan (machine.ts). What remains for this file is
 * that nothing but its machine touches a stack, and that no machine is entered while it runs.
 */
import { alg, Graph } from '@dagrejs/graphlib';
import { operandsOf } from '../../ir/instruction.js';
import type { Program, SsaFunction } from '../../ir/program.js';
import type { RecursionCertificate, Slot, StackPlan } from '../../ir/stack-plan.js';
import { findFunction, functionNamed, instructionsOf, terminatorOperands } from '../../ir/traverse.js';
import { verifyProgram } from '../../ir/verifier.js';
import { ceilLog2 } from '../../support/bits.js';
import { byName } from '../../support/collections.js';
import { demand, demandSame, faultOf } from '../certificate-fault.js';
import { Claims } from '../pointers/closure.js';
import { checkCopies } from '../pointers/copies.js';
import { MachineCheck } from './machine.js';

/** The first fault in the step from `before` to `after`, or nothing if it is right. */
export function checkRecursion(before: Program, after: Program, certificate: RecursionCertificate): string | undefined {
  return faultOf(() => {
    const { pointsTo, direct, depth, plans } = certificate;
    for (const program of [before, direct, after]) verifyProgram(program);
    demandSame(direct, { ...before, functions: direct.functions }, 'more changed than the calls through pointers');
    const claims = new Claims(before, pointsTo);
    claims.check();
    checkCopies(before, direct, pointsTo.top, claims, { operand: (old) => old, instruction: (old) => old });

    demandSame(after, { ...direct, functions: after.functions, objects: after.objects }, 'the interface changed');
    demand(Number.isInteger(depth) && depth >= 1 && depth < 2 ** 32, 'the depth of the stack is out of range');
    const frames = checkObjects(direct, after, plans, depth);
    const calls = new Graph().setNode(after.top);
    for (const fn of reachedFrom([after.top], after)) {
      for (const callee of calledBy(fn)) calls.setEdge(fn.name, callee);
      const old = findFunction(direct, fn.name);
      demand(old, `@${fn.name} is new`);
      const plan = plans.find(({ entry }) => entry === old);
      if (!plan) {
        demandSame(fn, old, `@${fn.name} changed`);
        demand(!symbolsIn(fn).some((name) => frames.has(name)), `@${fn.name} uses the locals of a recursive function`);
        continue;
      }
      checkMembers(plan, direct);
      const locals = [...plan.members.flatMap((member) => member.locals), ...slotsOf(plan).map(({ object }) => object)];
      demandSame(fn, { ...old, locals: [...new Set(locals)], blocks: fn.blocks }, `the header of @${fn.name} changed`);
      new MachineCheck(fn, plan, depth, frames).run();
    }
    demand(alg.isAcyclic(calls), 'some recursion is left');
  });
}

function calledBy(fn: SsaFunction): string[] {
  return instructionsOf(fn).flatMap((instruction) => (instruction.kind === 'call' ? [instruction.callee] : []));
}

function symbolsIn(fn: SsaFunction): string[] {
  const operands = fn.blocks.flatMap((block) => [
    ...block.instructions.flatMap(operandsOf),
    ...terminatorOperands(block.terminator),
  ]);
  return operands.flatMap((operand) => (operand.kind === 'symbol' ? [operand.name] : []));
}

/** The defined functions among `names`, and those that they call, however indirectly. */
function reachedFrom(names: readonly string[], program: Program): SsaFunction[] {
  const reached = new Set(names.filter((name) => findFunction(program, name)));
  for (const name of reached)
    for (const callee of calledBy(functionNamed(program, name))) if (findFunction(program, callee)) reached.add(callee);
  return [...reached].map((name) => functionNamed(program, name));
}

function slotsOf({ sites, returnPoints }: StackPlan): Slot[] {
  return [
    ...sites.flatMap(({ saved }) => saved.flatMap(({ slots }) => slots)),
    ...(returnPoints ? [returnPoints] : []),
  ];
}

function checkMembers(plan: StackPlan, program: Program): void {
  const { entry, members, sites } = plan;
  const fault = `the plan for @${entry.name} is not about the old program`;
  demand(members.includes(entry) && members.every((member) => findFunction(program, member.name) === member), fault);
  const blocks = members.flatMap((member) => member.blocks);
  demand(new Set(blocks).size === blocks.length, fault);
  const named = byName(members);
  const others = reachedFrom(
    members.flatMap(calledBy).filter((name) => !named.has(name)),
    program,
  );
  demand(!others.some(({ name }) => named.has(name)), `the cycle of @${entry.name} may be entered while it runs`);
  for (const site of sites) {
    demand(
      members.includes(site.member) &&
        site.member.blocks.includes(site.block) &&
        site.block.instructions.includes(site.call),
      fault,
    );
    const used = slotsOf({ ...plan, sites: [site] }).map(({ object }) => object);
    demand(new Set(used).size === used.length, `a call in @${site.member.name} saves two values in one slot`);
  }
}

/** Gives the size of a frame of each object that has one for each depth. */
function checkObjects(
  before: Program,
  after: Program,
  plans: readonly StackPlan[],
  depth: number,
): Map<string, number> {
  const locals = new Set(plans.flatMap(({ members }) => members.flatMap((member) => member.locals)));
  const frames = new Map<string, number>();
  before.objects.forEach((old, position) => {
    const object = after.objects.at(position);
    demand(!old.relocations.some(({ symbol }) => locals.has(symbol)), `@${old.name} holds the address of a local`);
    if (!locals.has(old.name)) return demandSame(object, old, `@${old.name} changed`);
    // A power of two keeps whatever alignment the object had.
    const frame = 2 ** ceilLog2(old.size);
    demandSame(
      object,
      { ...old, type: object?.type, size: frame * depth },
      `@${old.name} lacks a frame for each depth`,
    );
    frames.set(old.name, frame);
  });
  const added = byName(after.objects.slice(before.objects.length));
  for (const plan of plans) {
    const slots = slotsOf(plan);
    for (const { object: name, width } of slots) {
      const object = added.get(name);
      demand(
        object?.size === (depth * width) / 8 && !object.readOnly && !object.open,
        `@${name} cannot serve as a slot`,
      );
    }
    for (const { object } of slots) added.delete(object);
  }
  demand(added.size === 0, 'there are objects that no stack needs');
  return frames;
}
