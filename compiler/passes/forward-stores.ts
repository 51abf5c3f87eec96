/**
 * Spares the RAM ports. A read of a word whose contents are at hand takes them; a write of what the word holds goes,
 * and so does one that is overwritten, or dies with its function, before anything can read it. In a loop, a read
 * after one write that may or may not have hit its word compares the indices instead of waiting for the RAM.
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
import { assign, type Instruction, isEvent, type Read, type Write } from '../ir/instruction.js';
import { isConstant, type Operand, sameOperand } from '../ir/operand.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, mapBlocks, namesFor } from '../ir/traverse.js';
import { withWritesMerged } from './merge-writes.js';
import type { FunctionPass } from './pass.js';
import { overwritesWord, wordAfter } from './word-writes.js';

export const forwardStores: FunctionPass = {
  scope: 'function',
  name: 'forward-stores',
  run(fn, program, goals) {
    const forwarded = new Forwarder(fn, program, goals.optimization !== 's').run();
    return { fn: withWritesMerged(withoutDeadWrites(forwarded, program), program) };
  },
};

/** The word that `access` names holds `contents`, or what `update` has made of them if it hit the word. */
interface KnownWord {
  readonly access: Access;
  readonly contents: Operand;
  readonly update?: Write;
}

/** By object. The lists are never changed in place, so that blocks can share them. */
type Knowledge = Map<string, readonly KnownWord[]>;

/** So many words of one object are remembered, which keeps the pass linear. */
const MAX_WORDS = 64;

class Forwarder {
  private readonly emitter: Emitter;
  private known: Knowledge = new Map();

  constructor(
    private readonly fn: SsaFunction,
    private readonly program: Program,
    private readonly mayCompareIndices: boolean,
  ) {
    this.emitter = new Emitter(namesFor(fn));
  }

  run(): SsaFunction {
    const graph = flowGraphOf(this.fn);
    const atEnd: Knowledge[] = [];
    const rewritten = graph.blocks.map((block, here) => {
      const sources = graph.predecessors[here];
      atEnd[here] = this.known = intersection(sources.filter((source) => source < here).map((source) => atEnd[source]));
      if (cycleHeadersOf(this.fn).has(block.name))
        this.enterCycle(block, sources.filter((source) => source >= here).length);
      const isInLoop = loopsOf(this.fn).innermostAt(block.name)?.isInnermost ?? false;
      return withInstructions(
        block,
        block.instructions.flatMap((instruction) => this.visit(instruction, isInLoop)),
      );
    });
    return mapBlocks(this.fn, (block) => rewritten[graph.numberOf(block.name)]);
  }

  /** Forgets what the cycle can change; everything, unless it is a natural loop. */
  private enterCycle(header: Block, retreatingEdges: number): void {
    const loop = loopsOf(this.fn).innermostAt(header.name);
    if (loop?.header !== header || loop.latches.length !== retreatingEdges) return this.known.clear();
    for (const object of footprintOfCalls(this.program, loop.blocks).writes) this.known.delete(object);
    for (const { instructions } of loop.blocks)
      for (const instruction of instructions) if (instruction.kind === 'write') this.known.delete(instruction.object);
  }

  private visit(instruction: Instruction, isInLoop: boolean): Instruction[] {
    if (instruction.kind === 'call')
      for (const object of footprintOf(this.program, instruction.callee).writes) this.known.delete(object);
    if (!('object' in instruction)) return [instruction];
    if (instruction.volatile) {
      this.known.delete(instruction.object);
      return [instruction];
    }
    return instruction.kind === 'read' ? this.read(instruction) : this.write(instruction, isInLoop);
  }

  private read(read: Read): Instruction[] {
    const { fn, program, emitter } = this;
    const words = this.known.get(read.object) ?? [];
    const same = words.find((word) => compareAccesses(fn, program, word.access, read) === 'same');
    if (same && !same.update) return [assign(read.result, same.contents, read.location)];
    this.remember(read.object, [...words.filter((word) => word !== same), { access: read, contents: read.result }]);
    if (!same?.update) return [read];
    let { update } = same;
    emitter.location = read.location;
    if (compareAccesses(fn, program, update, read) !== 'same')
      update = { ...update, predicate: emitter.both(update.predicate, emitter.binary('eq', update.index, read.index)) };
    emitter.emit(assign(read.result, wordAfter(update, same.contents, emitter)));
    return emitter.take();
  }

  private write(write: Write, isInLoop: boolean): Instruction[] {
    const words: KnownWord[] = [];
    for (const word of this.known.get(write.object) ?? []) {
      const aliasing = compareAccesses(this.fn, this.program, word.access, write);
      if (aliasing === 'same' && !word.update && sameOperand(word.contents, write.value)) return [];
      const isWorthSelecting = aliasing === 'same' ? !overwritesWord(write) : isInLoop && this.mayCompareIndices;
      if (aliasing === 'different') words.push(word);
      else if (isWorthSelecting && !word.update && isConstant(write.mask, -1n)) words.push({ ...word, update: write });
    }
    this.remember(write.object, overwritesWord(write) ? [...words, { access: write, contents: write.value }] : words);
    return [write];
  }

  private remember(object: string, words: readonly KnownWord[]): void {
    this.known.set(object, words.slice(-MAX_WORDS));
  }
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

function withInstructions(block: Block, instructions: readonly Instruction[]): Block {
  const isSame = (instruction: Instruction, position: number): boolean => instruction === instructions[position];
  return instructions.length === block.instructions.length && block.instructions.every(isSame)
    ? block
    : { ...block, instructions };
}

function withoutDeadWrites(fn: SsaFunction, program: Program): SsaFunction {
  // A call is compared with all the memory that it touches, even that which it only writes.
  const { reads, writes } = footprintOfCalls(program, fn.blocks);
  const unread = new Set(fn.locals.filter((name) => !reads.has(name) && !writes.has(name)));
  for (const access of instructionsOf(fn))
    if (access.kind === 'read' || (access.kind === 'write' && access.volatile)) unread.delete(access.object);
  return mapBlocks(fn, (block) => {
    /** By object, the writes further down whose words nothing reads on the way there. */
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
    return withInstructions(block, kept.reverse());
  });
}
