/**
 * Spares the RAM ports. A read of a word whose contents are at hand takes them; a write of what the word holds goes,
 * and so does one that is overwritten, or dies with its function, before anything can read it.
 *
 *     write @a[%i], %x
 *     write @a[%i], %y           ⟹        write @a[%i], %y
 *     %z = read @a[%i]                    %z = copy %y
 */
import { type Access, compareAccesses } from '../analysis/accesses.js';
import { footprintOf, footprintOfCalls } from '../analysis/footprint.js';
import { cycleHeadersOf } from '../analysis/incoming-edges.js';
import { loopsOf } from '../analysis/loops.js';
import { Emitter } from '../ir/emitter.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { type Instruction, isEvent } from '../ir/instruction.js';
import { isConstant, type Operand, sameOperand } from '../ir/operand.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, mapBlocks, mapKeeping, namesFor, updated } from '../ir/traverse.js';
import { assign } from './mend-ssa.js';
import type { FunctionPass } from './pass.js';
import { overwritesWord, wordAfter } from './word-writes.js';

export const forwardStores: FunctionPass = {
  scope: 'function',
  name: 'forward-stores',
  run: (fn, program) => ({ fn: withoutDeadWrites(withForwardedWords(fn, program), program) }),
};

/** The word that `access` names holds `contents`, or what `update` made of them; that is computed only on demand. */
interface KnownWord {
  readonly access: Access;
  readonly contents: Operand;
  readonly update?: Access & { kind: 'write' };
}

/** By object. The lists are never changed in place, so that blocks can share them. */
type Knowledge = Map<string, readonly KnownWord[]>;

/** So many words of one object are remembered, which keeps the pass linear. */
const MAX_WORDS = 64;

function withForwardedWords(fn: SsaFunction, program: Program): SsaFunction {
  const graph = flowGraphOf(fn);
  const emitter = new Emitter(namesFor(fn));
  const atEnd: Knowledge[] = [];
  const rewritten = graph.blocks.map((block, here) => {
    const earlier = graph.predecessors[here].filter((source) => source < here);
    const known = knownAtStart(fn, program, block, intersection(earlier.map((source) => atEnd[source])));
    const instructions = block.instructions.flatMap((instruction): Instruction[] => {
      if (instruction.kind === 'call')
        for (const name of footprintOf(program, instruction.callee).writes) known.delete(name);
      return 'object' in instruction ? forward(fn, program, instruction, known, emitter) : [instruction];
    });
    atEnd[here] = known;
    const isSame = (instruction: Instruction, position: number): boolean => instruction === instructions[position];
    return instructions.length === block.instructions.length && block.instructions.every(isSame)
      ? block
      : { ...block, instructions };
  });
  return mapBlocks(fn, (block) => rewritten[graph.numberOf(block.name)]);
}

function intersection([first, ...others]: readonly Knowledge[]): Knowledge {
  const known: Knowledge = new Map(first);
  for (const other of others) {
    for (const [object, words] of known) {
      const theirs = other.get(object) ?? [];
      if (theirs !== words)
        known.set(
          object,
          words.filter((word) => theirs.includes(word)),
        );
    }
  }
  return known;
}

/** Of what is known on the way into a cycle, that which the cycle cannot change. */
function knownAtStart(fn: SsaFunction, program: Program, block: Block, known: Knowledge): Knowledge {
  if (!cycleHeadersOf(fn).has(block.name)) return known;
  const loop = loopsOf(fn).innermostAt(block.name);
  const graph = flowGraphOf(fn);
  const here = graph.numberOf(block.name);
  const backEdges = graph.predecessors[here].filter((source) => source >= here);
  if (loop?.header !== block || backEdges.length !== loop.latches.length) return new Map();
  for (const object of footprintOfCalls(program, loop.blocks).writes) known.delete(object);
  for (const { instructions } of loop.blocks)
    for (const instruction of instructions) if (instruction.kind === 'write') known.delete(instruction.object);
  return known;
}

function forward(fn: SsaFunction, program: Program, access: Access, known: Knowledge, emitter: Emitter): Instruction[] {
  if (access.volatile) {
    known.delete(access.object);
    return [access];
  }
  const words = known.get(access.object) ?? [];
  const aliasing = words.map((word) => compareAccesses(fn, program, word.access, access));
  const same = words[aliasing.indexOf('same')] as KnownWord | undefined;
  const remember = (kept: readonly KnownWord[], word?: KnownWord): unknown =>
    known.set(access.object, word ? [...kept.slice(1 - MAX_WORDS), word] : kept);

  if (access.kind === 'read') {
    if (!same) {
      remember(words, { access, contents: access.result });
      return [access];
    }
    if (!same.update) return [assign(access.result, same.contents, access.location)];
    emitter.emit(assign(access.result, wordAfter(same.update, same.contents, emitter)));
    remember(
      words.filter((word) => word !== same),
      { access, contents: access.result },
    );
    return emitter.take();
  }
  const before = same?.update ? undefined : same?.contents;
  if (before && sameOperand(before, access.value)) return [];
  const untouched = words.filter((_, position) => aliasing[position] === 'different');
  if (overwritesWord(access)) remember(untouched, { access, contents: access.value });
  else
    remember(
      untouched,
      before && isConstant(access.mask, -1n) ? { access, contents: before, update: access } : undefined,
    );
  return [access];
}

function withoutDeadWrites(fn: SsaFunction, program: Program): SsaFunction {
  const unread = new Set(fn.locals.filter((name) => !footprintOfCalls(program, fn.blocks).reads.has(name)));
  for (const instruction of instructionsOf(fn)) if (instruction.kind === 'read') unread.delete(instruction.object);
  const blocks = mapKeeping(fn.blocks, (block) => {
    /** By object, the writes further down that nothing before them can see through. */
    const pending = new Map<string, readonly Access[]>();
    const kept = block.instructions.toReversed().filter((instruction) => {
      // A call or an outside access may read the word, or trap and so leave it as it is.
      if (isEvent(instruction) && instruction.kind !== 'print') pending.clear();
      if (!('object' in instruction) || instruction.volatile) return true;
      const later = pending.get(instruction.object) ?? [];
      const aliasing = later.map((write) => compareAccesses(fn, program, write, instruction));
      if (instruction.kind === 'read') {
        pending.set(
          instruction.object,
          later.filter((_, position) => aliasing[position] === 'different'),
        );
        return true;
      }
      if (unread.has(instruction.object) || aliasing.includes('same')) return false;
      if (overwritesWord(instruction)) pending.set(instruction.object, [...later.slice(1 - MAX_WORDS), instruction]);
      return true;
    });
    return kept.length === block.instructions.length ? block : { ...block, instructions: kept.reverse() };
  });
  return updated(fn, { blocks });
}
