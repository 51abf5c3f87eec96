/**
 * Removes recursion, which hardware cannot have: a module has one set of registers. Each function by which a cycle
 * of calls is entered takes in the code of the whole cycle, with loops for tail calls and a stack in RAM for the
 * rest. The locals of the cycle become arrays, with a frame for each depth.
 *
 * Calls through pointers are made direct first, since they may close a cycle too.
 */
import { calleesOf, recursiveComponents } from '../analysis/call-graph.js';
import { analysePointers, contextsOf } from '../analysis/points-to.js';
import type { DataType } from '../ir/data-type.js';
import type { MemoryObject } from '../ir/memory-object.js';
import type { Value } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import type { PointsTo } from '../ir/provenance.js';
import type { RecursionCertificate, Slot, StackPlan } from '../ir/stack-plan.js';
import { functionNamed, instructionsOf, objectNamed } from '../ir/traverse.js';
import { ceilLog2 } from '../support/bits.js';
import { groupBy, lookup } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import { NameSupply } from '../support/names.js';
import { chooseCopies, cyclesOf } from './copies.js';
import { dispatchCalls } from './dispatch.js';
import { writeStackMachine } from './stack-machine.js';
import { planStack } from './stack-plan.js';

const DEFAULT_STACK_DEPTH = 256;
const LARGEST_STACK_BYTES = 2 ** 26;

/** Nothing where the top reaches no recursion. The functions that nothing calls any more stay as they were. */
export function removeRecursion(
  program: Program,
  depth = DEFAULT_STACK_DEPTH,
): { program: Program; certificate: RecursionCertificate } | undefined {
  if (!Number.isSafeInteger(depth) || depth < 1)
    throw new InputError(`the stack depth must be a whole number from 1, not ${depth}`);
  const callsPointers = program.functions.flatMap(instructionsOf).some(({ kind }) => kind === 'indirect-call');
  if (!callsPointers && recursiveComponents(program).length === 0) return undefined;
  const pointsTo = analysePointers(program);
  const cycles = cyclesOf(pointsTo);
  if (cycles.length === 0) return undefined;

  const direct = withDirectCalls(program, pointsTo);
  const plans = planStacks(direct, cycles, pointsTo);
  const locals = plans.flatMap(({ members }) => members.flatMap((member) => member.locals));
  const frames = new Map(locals.map((name) => [name, 2 ** ceilLog2(objectNamed(program, name).size)]));
  const machines = new Map(
    plans.map((plan) => {
      const owned = [...plan.members.flatMap((member) => member.locals), ...slotsOf(plan).map(({ object }) => object)];
      return [plan.entry, { ...plan.entry, locals: owned, blocks: writeStackMachine(plan, depth, frames) }];
    }),
  );
  const objects = [
    ...program.objects.map((object) =>
      frames.has(object.name) ? stacked(object, lookup(frames, object.name), depth) : object,
    ),
    ...plans.flatMap((plan) =>
      slotsOf(plan).map((slot) => stacked(slotObject(slot, plan.entry), slot.width / 8, depth)),
    ),
  ];
  const functions = direct.functions.map((fn) => machines.get(fn) ?? fn);
  return { program: { ...program, functions, objects }, certificate: { pointsTo, direct, depth, plans } };
}

function withDirectCalls(program: Program, pointsTo: PointsTo): Program {
  const reaches = new Map(chooseCopies(program, pointsTo).map(({ origin, reach }) => [origin, reach]));
  const functions = program.functions.map((fn) => {
    const reach = reaches.get(fn);
    return reach ? dispatchCalls(fn, (call) => lookup(reach, call).map((symbol) => ({ symbol, callee: symbol }))) : fn;
  });
  return { ...program, functions };
}

function planStacks(program: Program, cycles: readonly string[][], pointsTo: PointsTo): StackPlan[] {
  const contexts = groupBy(contextsOf(pointsTo), (context) => context.function);
  const kindOf = (member: SsaFunction, { name }: Value): string => {
    const origins = lookup(contexts, member.name).flatMap(({ values }) => [
      ...(values.get(name)?.origins.keys() ?? []),
    ]);
    return [...new Set(origins)].sort().join();
  };
  const symbols = new NameSupply(
    [...program.functions, ...program.objects, ...program.externals].map(({ name }) => name),
  );
  const reached = program.functions.filter(({ name }) => contexts.has(name));
  return cycles.flatMap((names) => {
    const members = reached.filter(({ name }) => names.includes(name));
    const entered = new Set([program.top, ...reached.filter((fn) => !members.includes(fn)).flatMap(calleesOf)]);
    const entries = names.filter((name) => entered.has(name)).map((name) => functionNamed(program, name));
    return entries.map((entry) => planStack(entry, members, kindOf, symbols));
  });
}

function slotsOf({ sites, returnPoints }: StackPlan): Slot[] {
  const saved = sites.flatMap((site) => site.saved.flatMap(({ slots }) => slots));
  return [...new Set(returnPoints ? [...saved, returnPoints] : saved)];
}

function slotObject({ object: name, width }: Slot, { location }: SsaFunction): MemoryObject {
  const size = width / 8;
  const type: DataType = { kind: 'integer', size, signed: false };
  const contents = { initial: new Uint8Array(), relocations: [] };
  return { name, type, size, storage: 'automatic', readOnly: false, ...contents, address: 0, wordBytes: 1, location };
}

/** The object once for each depth, `frame` bytes apart. */
function stacked(object: MemoryObject, frame: number, depth: number): MemoryObject {
  const { name, type, size, location } = object;
  if (frame * depth > LARGEST_STACK_BYTES)
    throw new InputError(
      `'${name}' would take ${frame * depth} bytes on a stack of depth ${depth}`,
      location,
      'lower --stack-depth, or keep large arrays out of recursive functions',
    );
  const fields = [{ name: 'value', type, bitOffset: 0, bitWidth: 8 * size }];
  const element: DataType = frame === size ? type : { kind: 'record', size: frame, isUnion: false, fields };
  return { ...object, type: { kind: 'array', element, length: depth }, size: frame * depth };
}
