/** Finds the loops, objects and operators of the IR that the user's pragmas speak of. */
import type { MemoryObject } from '../ir/memory-object.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { blockNamed, edgesOf, findFunction } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';
import { formatLocation } from '../support/diagnostics.js';
import {
  ALLOCATED_OPERATORS,
  type Directives,
  type Partition,
  type Pragmas,
  type SourceLoop,
  type Subject,
} from '../support/directives.js';
import type { Goals } from '../support/goals.js';
import { stemOf } from '../support/names.js';
import { leavesLoop, type Loop } from './loops.js';
import { originOf } from './origins.js';

/** The loop of the C that a loop comes from, told by the places of the branches that close or leave it. */
export function sourceLoopOf(loop: Loop, { directives }: Goals): SourceLoop | undefined {
  if (!directives) return undefined;
  const isOwn = (name: string): boolean => !loop.children.some((child) => child.contains(name));
  // A branch that both closes and leaves the loop is its test. A bare jump may be all that is left of an inner loop.
  const tests = [...loop.latches, loop.header].filter((block) => leavesLoop(block, loop));
  for (const { name, terminator } of [...tests, ...loop.latches, loop.header]) {
    const found = terminator.location && directives.pragmas.loops.get(formatLocation(terminator.location));
    if (found && isOwn(name)) return found;
  }
  return undefined;
}

/** The initiation interval that a `pipeline` pragma asks of the loop. */
export function wantedInterval(loop: Loop, goals: Goals): number | undefined {
  const interval = sourceLoopOf(loop, goals)?.pipeline?.interval;
  return interval === 'off' ? undefined : interval;
}

/** Whether the loop, or one around it, is to be pipelined, so that its calls and inner loops must go. */
export function isToBePipelined(loop: Loop | undefined, goals: Goals): boolean {
  for (let outer = loop; outer; outer = outer.parent) if (wantedInterval(outer, goals)) return true;
  return false;
}

/** The factor that the pragmas set, or nothing where the choice is the compiler's. */
export function wantedUnrolling(loop: Loop, goals: Goals): number | undefined {
  if (isToBePipelined(loop.parent, goals)) return Infinity;
  const source = sourceLoopOf(loop, goals);
  // An interval and a distance count the iterations as they are written.
  return source?.unroll?.factor ?? (source && (source.pipeline ?? source.claims.at(0)) ? 1 : undefined);
}

export function partitionsOf(object: string, { directives }: Goals): Partition[] {
  return directives?.pragmas.partitions.filter(({ subject }) => directives.objectsOf(subject).has(object)) ?? [];
}

/** How many banks the `array_partition` pragmas ask of an object that has not been split. */
export function banksOf(object: MemoryObject, goals: Goals): number {
  if (originOf(object).cuts.length > 0) return 1;
  return partitionsOf(object.name, goals).reduce((product, { banks }) => product * banks, 1);
}

/** How many units for the operator the function may have. */
export function unitLimitOf(fn: SsaFunction, operator: string, { directives }: Goals): number {
  const limits = directives?.pragmas.allocations.filter(
    ({ kind, scope, name }) =>
      kind === 'operation' && stemOf(scope) === stemOf(fn.name) && ALLOCATED_OPERATORS.get(name)?.includes(operator),
  );
  return Math.min(...(limits ?? []).map(({ limit }) => limit));
}

/** `reference` has its pointers resolved, and its calls not yet inlined. */
export function directivesFor(pragmas: Pragmas, reference: Program): Directives {
  const objectsOf = memoize((subject: Subject): ReadonlySet<string> => {
    const names = 'object' in subject ? new Set([subject.object]) : targetsOf(reference, subject);
    const isNamed = (name: string, parameter?: number): boolean =>
      names.has(name) ||
      ('function' in subject && subject.function === reference.top && subject.position === parameter);
    return new Set(reference.objects.flatMap(({ name, parameter }) => (isNamed(name, parameter) ? name : [])));
  });
  return { pragmas, objectsOf };
}

/** The same directives, for a program in which banks may stand for the arrays that they name. */
export function followingBanks({ pragmas, objectsOf }: Directives, { objects }: Program): Directives {
  const banksFor = (subject: Subject): string[] =>
    objects.flatMap((object) => (objectsOf(subject).has(originOf(object).whole.name) ? object.name : []));
  return { pragmas, objectsOf: memoize((subject) => new Set([...objectsOf(subject), ...banksFor(subject)])) };
}

/** What is accessed through a parameter, in its function and in those that it is passed on to. */
function targetsOf(program: Program, start: { readonly function: string; readonly position: number }): Set<string> {
  const targets = new Set<string>();
  const pointers = new Map<string, readonly [SsaFunction, string]>();
  const reach = (fn: SsaFunction | undefined, name: string | undefined): unknown =>
    fn && name && pointers.set(`${fn.name} ${name}`, [fn, name]);
  for (const fn of program.functions)
    if (stemOf(fn.name) === stemOf(start.function)) reach(fn, fn.parameters.at(start.position)?.name);
  for (const [fn, name] of pointers.values()) {
    const isPointer = (operand: { kind: string; name?: string }): boolean =>
      operand.kind === 'value' && operand.name === name;
    for (const { instructions, terminator } of fn.blocks) {
      for (const { target, args } of edgesOf(terminator))
        args.forEach((arg, at) => isPointer(arg) && reach(fn, blockNamed(fn, target).parameters[at].name));
      for (const step of instructions) {
        if (step.kind === 'compute' && step.operator !== 'sub' && step.result.width > 1 && step.args.some(isPointer))
          reach(fn, step.result.name);
        else if (step.kind === 'call') {
          const callee = findFunction(program, step.callee);
          step.args.forEach((arg, at) => isPointer(arg) && reach(callee, callee?.parameters.at(at)?.name));
        } else if ((step.kind === 'load' || step.kind === 'store') && isPointer(step.address))
          for (const target of step.targets) targets.add(target);
      }
    }
  }
  return targets;
}
