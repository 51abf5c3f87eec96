/** Compares the finished design with what its pragmas asked for, and warns of each difference with its reason. */
import { sourceLoopOf } from '../analysis/directives.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import { originOf } from '../analysis/origins.js';
import type { Module } from '../bind/netlist.js';
import type { MemoryObject } from '../ir/memory-object.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { functionNamed, objectNamed } from '../ir/traverse.js';
import { dimensionsOf } from '../passes/storage/cuts.js';
import { obstacleToUnrolling } from '../passes/unroll-limits.js';
import type { LoopSummary } from '../schedule/modulo-schedule.js';
import { memoize } from '../support/collections.js';
import { formatLocation, type SourceLocation } from '../support/diagnostics.js';
import {
  ALLOCATED_OPERATORS,
  type Allocation,
  type Pragmas,
  type SourceLoop,
  type Subject,
} from '../support/directives.js';
import type { Goals } from '../support/goals.js';
import { stemOf } from '../support/names.js';
import type { Context } from './context.js';
import type { Hardware } from './hardware.js';

type Miss = (directive: string, pragma: { readonly location: SourceLocation }, reason: string) => void;

/** Several accelerators may have a copy of one function, and so miss the same pragma. */
const placesWarnedOf = memoize<Pragmas, Set<string>>(() => new Set());

export function warnOfUnmetPragmas(program: Program, { schedules, modules }: Hardware, context: Context): void {
  const { goals, pragmas, warn } = context;
  const said = placesWarnedOf(pragmas);
  const miss: Miss = (directive, { location }, reason) => {
    const key = formatLocation(location);
    if (!said.has(key))
      warn({ severity: 'warning', message: `#pragma HLS ${directive} is not met: ${reason}`, location });
    said.add(key);
  };
  for (const partition of pragmas.partitions)
    for (const object of program.objects.filter(({ name }) => goals.directives?.objectsOf(partition.subject).has(name)))
      if (partition.dimension > dimensionsOf(object).length)
        miss('array_partition', partition, `'${partition.subject.name}' has no dimension ${partition.dimension}`);
  const unrolled = partlyUnrolled(context);
  for (const { machine, loops } of schedules) {
    const fn = functionNamed(program, machine.name);
    for (const loop of loopsOf(fn).loops) {
      const source = sourceLoopOf(loop, goals);
      const summary = loops.find(({ header }) => header === loop.header.name);
      if (source?.unroll && source.unroll.factor > 1 && !unrolled.has(source))
        miss('unroll', source.unroll, whyNotUnrolled(fn, loop, source.unroll.factor, goals));
      const shortfall = source?.pipeline && shortfallOf(fn, loop, source.pipeline.interval, summary, goals);
      if (source?.pipeline && shortfall) miss('pipeline', source.pipeline, shortfall);
      for (const partition of pragmas.partitions)
        for (const object of goals.directives?.objectsOf(partition.subject) ?? [])
          if (summary?.limit === `the ports of ${object}`)
            miss('array_partition', partition, portShortage(objectNamed(program, object), summary, goals));
    }
  }
  const outside = goals.isBehindBus ? 'is reached over the bus' : 'lies in outside memory';
  for (const partition of pragmas.partitions)
    if (liesOutside(partition.subject, program, goals))
      miss('array_partition', partition, `'${partition.subject.name}' ${outside}, which has one port`);
  for (const [name, pragma] of pragmas.inlining)
    if (pragma.wanted && name !== program.top && modules.some((module) => module.name === name))
      miss(
        'inline',
        pragma,
        goals.optimization === '0' ? 'nothing is inlined at -O0' : `'${name}' must stay a function`,
      );
  for (const allocation of pragmas.allocations) {
    const count = instancesOf(allocation, modules);
    const cause = allocation.kind === 'function' ? 'its calls pass different arrays' : 'their widths differ';
    if (count > allocation.limit)
      miss('allocation', allocation, `there are ${count} of '${allocation.name}', as ${cause}`);
  }
}

function liesOutside(subject: Subject, { top, externals }: Program, { directives }: Goals): boolean {
  if ('object' in subject) return externals.some(({ name }) => name === subject.object);
  return subject.function === top && directives?.objectsOf(subject).size === 0;
}

function partlyUnrolled({ history, goals }: Context): Set<SourceLoop | undefined> {
  const loops = history.stages.flatMap(({ pass, function: name, program, hints }) =>
    (pass === 'unroll-partly' || pass === 'unroll-with-exits') && name && program
      ? loopsOf(functionNamed(program, name)).loops.filter(({ header }) => hints?.unrolled?.has(header.name))
      : [],
  );
  return new Set(loops.map((loop) => sourceLoopOf(loop, goals)));
}

function whyNotUnrolled(fn: SsaFunction, loop: Loop, factor: number, goals: Goals): string {
  if (goals.optimization === '0') return 'nothing is unrolled at -O0';
  return obstacleToUnrolling(fn, loop, factor) ?? 'no unrolled form of it was found and proved';
}

function shortfallOf(
  fn: SsaFunction,
  loop: Loop,
  wanted: number | 'off',
  summary: LoopSummary | undefined,
  goals: Goals,
): string | undefined {
  if (wanted === 'off' || (summary?.initiationInterval ?? Infinity) <= wanted) return undefined;
  if (goals.optimization === '0') return 'loops are not pipelined at -O0';
  if (summary?.initiationInterval)
    return `II is ${summary.initiationInterval}, not ${wanted}; the limit: ${summary.limit}`;
  if (summary) return summary.limit;
  let inner = loop;
  while (inner.children.length > 0) [inner] = inner.children;
  return `a loop inside it cannot be unrolled: ${whyNotUnrolled(fn, inner, Infinity, goals)}`;
}

function portShortage(object: MemoryObject, { initiationInterval, location }: LoopSummary, goals: Goals): string {
  const loop = location ? `the loop at line ${location.line}` : 'a loop';
  const name = originOf(object).whole.name;
  return `the ports of ${name} still hold ${loop} to II ${initiationInterval}; ${whyFewPorts(object, goals)}`;
}

function whyFewPorts(object: MemoryObject, goals: Goals): string {
  if (object.parameter !== undefined) return 'a parameter has two at most';
  if (originOf(object).cuts.length > 0) return 'too many of its subscripts may fall into one bank';
  const cause = object.open
    ? 'the host reaches it'
    : goals.optimization === '0'
      ? 'nothing is split at -O0'
      : 'no split was found and proved that spreads its accesses';
  return `it stays whole, as ${cause}, and copies add only ports that read`;
}

function instancesOf({ kind, scope, name }: Allocation, modules: readonly Module[]): number {
  if (kind === 'function') return modules.filter((module) => stemOf(module.name) === name).length;
  const isMeant = (operator: string): boolean => ALLOCATED_OPERATORS.get(name)?.includes(operator) ?? false;
  const counts = modules.map(({ name: own, units }) =>
    stemOf(own) === stemOf(scope) ? units.filter((unit) => unit.kind.operators.some(isMeant)).length : 0,
  );
  return counts.reduce((most, count) => Math.max(most, count), 0);
}
