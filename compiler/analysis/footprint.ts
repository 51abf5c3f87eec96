/** What a piece of code may do besides computing values, with all that it calls. */
import { type Instruction, isEvent } from '../ir/instruction.js';
import { OUTSIDE } from '../ir/memory-object.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { findFunction, instructionsOf, objectNamed } from '../ir/traverse.js';
import { memoize, obtain } from '../support/collections.js';
import { calleesFirst, calleesOf } from './call-graph.js';

export interface Footprint {
  /** Names of objects; `OUTSIDE` may be among them. */
  readonly reads: ReadonlySet<string>;
  readonly writes: ReadonlySet<string>;
  /** Whether there is an event other than a call of a function of the program. */
  readonly hasEvents: boolean;
  readonly mayTrap: boolean;
}

/** The footprint of a call. The callee's locals count as written, for it leaves anything in them. */
export function footprintOf(program: Program, name: string): Footprint {
  return obtain(footprintsIn(program), name, () => {
    const reached = new Set([name]);
    const parts: Footprint[] = [];
    for (const callee of reached) {
      const fn = findFunction(program, callee);
      parts.push(fn ? ownFootprint(fn) : unknownFootprint(program));
      if (fn) for (const next of calleesOf(fn)) reached.add(next);
    }
    return union(parts);
  });
}

/** The footprint of the calls in some blocks, without what the blocks do themselves. */
export function footprintOfCalls(program: Program, blocks: readonly Block[]): Footprint {
  return obtain(callFootprintsIn(program), blocks, () => {
    const calls = blocks.flatMap((block) => block.instructions).filter((instruction) => instruction.kind === 'call');
    return union([...new Set(calls.map(({ callee }) => callee))].map((callee) => footprintOf(program, callee)));
  });
}

/** Whether the object holds its initial contents for ever. */
export function isConstantObject(program: Program, object: string): boolean {
  const { storage, open } = objectNamed(program, object);
  return storage !== 'automatic' && !open && !changingObjects(program).has(object);
}

/** Those that something writes, or accesses as volatile. Every step asks for them anew. */
const changingObjects = memoize((program: Program): ReadonlySet<string> => {
  const changing = new Set<string>();
  for (const fn of calleesFirst(program)) {
    for (const object of ownFootprint(fn).writes) changing.add(object);
    for (const object of volatileObjectsOf(fn)) changing.add(object);
  }
  return changing;
});

const footprintsIn = memoize<Program, Map<string, Footprint>>(() => new Map());

const callFootprintsIn = memoize<Program, WeakMap<readonly Block[], Footprint>>(() => new WeakMap());

const volatileObjectsOf = memoize((fn: SsaFunction): readonly string[] =>
  instructionsOf(fn).flatMap((instruction) => (isEvent(instruction) ? objectsOf(instruction) : [])),
);

const ownFootprint = memoize((fn: SsaFunction): Footprint => {
  const instructions = instructionsOf(fn);
  const touchedBy = (...kinds: Instruction['kind'][]): string[] =>
    instructions.filter(({ kind }) => kinds.includes(kind)).flatMap(objectsOf);
  const reads = new Set(touchedBy('read', 'load'));
  const writes = new Set([...touchedBy('write', 'store'), ...fn.locals]);
  return {
    reads,
    writes,
    hasEvents: instructions.some((instruction) => instruction.kind !== 'call' && isEvent(instruction)),
    mayTrap: reads.has(OUTSIDE) || writes.has(OUTSIDE) || fn.blocks.some((block) => block.terminator.kind === 'trap'),
  };
});

/** A function that is only declared may be handed the address of anything. */
function unknownFootprint(program: Program): Footprint {
  const everything = new Set([OUTSIDE, ...program.objects.map(({ name }) => name)]);
  return { reads: everything, writes: everything, hasEvents: true, mayTrap: true };
}

function objectsOf(instruction: Instruction): readonly string[] {
  if (instruction.kind === 'read' || instruction.kind === 'write') return [instruction.object];
  return instruction.kind === 'load' || instruction.kind === 'store' ? instruction.targets : [];
}

function union(parts: readonly Footprint[]): Footprint {
  return {
    reads: new Set(parts.flatMap(({ reads }) => [...reads])),
    writes: new Set(parts.flatMap(({ writes }) => [...writes])),
    hasEvents: parts.some(({ hasEvents }) => hasEvents),
    mayTrap: parts.some(({ mayTrap }) => mayTrap),
  };
}
