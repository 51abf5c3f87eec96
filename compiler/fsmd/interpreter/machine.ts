/**
 * Turns a machine into a JavaScript procedure. Each chunk is a loop around a `switch` on the segment to run:
 *
 *     for (;;) switch (at) {
 *       case 0: v1 = 0;                                   // falls through to its successor
 *       case 1: v2 = v1 < v0 ? 1 : 0; if (v2) { v1 = v1 + 1 | 0; at = 1; continue; }
 *       case 2: return v1;
 *     }
 */
import { lookup } from '../../support/collections.js';
import type { Fsmd, Transition } from '../fsmd.js';
import { translateActions } from './actions.js';
import { asBigInt, type Bits } from './expressions.js';
import { layOut, type Layout, type Segment } from './layout.js';
import { TrapSignal, type Procedure, type Runtime } from './runtime.js';
import { Scope } from './scope.js';

/** Runs from segment `at`, and gives the segment at which it left the chunk, or the machine's result in an array. */
type Chunk = (at: number, narrow: Int32Array, wide: bigint[]) => number | [Bits | undefined];

export function compileMachine(machine: Fsmd, runtime: Runtime): Procedure {
  const layout = layOut(machine);
  const body = layout.chunks.length === 1 ? whole(machine, layout, runtime) : inChunks(machine, layout, runtime);
  const locals = machine.locals.map(runtime.storage);
  if (locals.length === 0) return body;
  return (...args) => {
    for (const local of locals) local.enter();
    try {
      return body(...args);
    } finally {
      for (const local of locals) local.leave();
    }
  };
}

function whole(machine: Fsmd, layout: Layout, runtime: Runtime): Procedure {
  const scope = new Scope(machine, layout, runtime);
  const parameters = machine.parameters.map((parameter) => scope.text(parameter));
  return scope.compile<Procedure>(parameters, `var at=0;${dispatch(layout.chunks[0], scope)}`);
}

/** A chunk is compiled when it is first reached. */
function inChunks(machine: Fsmd, layout: Layout, runtime: Runtime): Procedure {
  const chunkOfSegment = layout.chunks.flatMap((segments, chunk) => segments.map(() => chunk));
  const compiled: (Chunk | undefined)[] = layout.chunks.map(() => undefined);
  const compile = (chunk: number): Chunk => {
    const scope = new Scope(machine, layout, runtime);
    return scope.compile<Chunk>(['at', 'narrow', 'wide'], dispatch(layout.chunks[chunk], scope));
  };
  return (...args) => {
    const narrow = new Int32Array(layout.slots.size);
    const wide = new Array<bigint>(layout.slots.size).fill(0n);
    args.forEach((bits, slot) => (typeof bits === 'bigint' ? (wide[slot] = bits) : (narrow[slot] = bits)));
    let next: ReturnType<Chunk> = 0;
    while (typeof next === 'number') {
      const chunk: number = chunkOfSegment[next];
      next = (compiled[chunk] ??= compile(chunk))(next, narrow, wide);
    }
    return next[0];
  };
}

function dispatch(segments: readonly Segment[], scope: Scope): string {
  const cases = segments.map((segment) => {
    const parts = [entry(segment, scope), translateActions(segment, scope), exit(segment, scope)];
    return `case ${segment.number}:${parts.join('\n')}`;
  });
  return `for(;;)switch(at){\n${cases.join('\n')}\nreturn ${segments[0].number + segments.length};default:return at;}`;
}

function entry({ number, start, state }: Segment, scope: Scope): string {
  if (start > 0) return '';
  const { meter, observer } = scope.runtime;
  const arrivals = number === 0 ? scope.machine.parameters.map((parameter) => scope.watch(parameter)).join('') : '';
  const count = `${arrivals}if(++${scope.bind(meter)}.steps>${meter.limit})${scope.bind(meter)}.exhausted();`;
  return observer.state
    ? `${count}${scope.bind(observer.state)}(${scope.bind(scope.machine)},${scope.bind(state)});`
    : count;
}

function exit({ number, state: { next }, isLast }: Segment, scope: Scope): string {
  if (!isLast) return '';
  switch (next.kind) {
    case 'return': {
      const result = next.value ? scope.text(next.value) : 'undefined';
      return scope.layout.chunks.length > 1 ? `return [${result}];` : `return ${result};`;
    }
    case 'trap':
      return `throw new ${scope.bind(TrapSignal)}(${scope.bind(next.reason)},${asBigInt(scope.code(next.code))});`;
    case 'choice':
      return next.transitions
        .map((transition, position) => {
          const target = lookup(scope.layout.entries, transition.target);
          const fallsThrough = position === next.transitions.length - 1 && target === number + 1;
          const jump = fallsThrough ? '' : `at=${target};continue;`;
          return scope.guard(transition.guard, updateInParallel(transition, scope) + jump);
        })
        .join('\n');
  }
}

function updateInParallel({ updates }: Transition, scope: Scope): string {
  if (updates.length === 0) return '';
  const reads = updates.map(({ value }, position) => `u${position}=${scope.text(value)}`);
  const writes = updates.map(({ variable }, position) => scope.assign(variable, `u${position}`));
  return `{const ${reads.join()};${writes.join('')}}`;
}
