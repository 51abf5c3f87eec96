/** Turns a region into one block that does the same. */
import type { Definitions } from '../../analysis/uses.js';
import { Emitter } from '../../ir/emitter.js';
import { assign, type Instruction, isEvent } from '../../ir/instruction.js';
import type { Operand } from '../../ir/operand.js';
import type { Block, Edge } from '../../ir/program.js';
import { groupBy } from '../../support/collections.js';
import type { NameSupply } from '../../support/names.js';
import { chooser } from './choose.js';
import { PendingWrites } from './pending-writes.js';
import { Predicates } from './predicates.js';
import type { Arc, Region } from './region.js';
import { SharedWork } from './shared-work.js';

export interface Setting {
  readonly names: NameSupply;
  readonly definitions: Definitions;
  readonly isRam: (object: string) => boolean;
}

/** The block has the head's name and parameters. Those of the other blocks become copies of selects. */
export function flatten(region: Region, { names, definitions, isRam }: Setting, mergesReads: boolean): Block {
  const emitter = new Emitter(names);
  const predicates = new Predicates(region, emitter, definitions);
  const work = new SharedWork(region, emitter);
  const choose = chooser(emitter, predicates, work);
  const writes = new PendingWrites(region, { emitter, predicates, work, choose, isRam });

  const argumentOf = (arcs: readonly Arc[], position: number): Operand =>
    choose(
      arcs.map((arc) => ({
        block: arc.source,
        condition: (given) => predicates.ofArc(arc, given),
        value: arc.edge.args[position],
      })),
    );

  const place = (instruction: Instruction, block: number): void => {
    if (instruction.kind === 'write' && !instruction.volatile) {
      writes.add(instruction, block);
      return;
    }
    if (isEvent(instruction)) writes.flushAll(block);
    else if (instruction.kind === 'read') writes.flush(instruction.object, block);
    if (!('predicate' in instruction) || (instruction.kind === 'read' && !instruction.volatile))
      work.emit(instruction, block);
    else
      work.emit({ ...instruction, predicate: emitter.both(predicates.ofBlock(block), instruction.predicate) }, block);
  };

  const [head] = region.blocks;
  for (const instruction of head.instructions) work.emit(work.renamed(instruction), 0);
  region.blocks.forEach(({ parameters, instructions }, block) => {
    if (block === 0) return;
    emitter.location = region.blocks[region.dominator[block]].terminator.location;
    parameters.forEach((result, position) => {
      emitter.emit(assign(result, argumentOf(region.incoming[block], position)));
    });
    for (const instruction of instructions) place(work.renamed(instruction), block);
  });
  writes.flushAll();
  if (mergesReads) work.mergeExclusiveReads(predicates, isRam);

  // The way out that is taken last needs no condition; in a loop that is the way around.
  const ways = [...groupBy(region.exits, ({ edge }) => edge.target).values()];
  const around = ways.findIndex(([{ edge }]) => edge.target === head.name);
  const [last] = ways.splice(around, 1);
  const edgeOf = (arcs: readonly Arc[]): Edge => {
    const { target, args } = arcs[0].edge;
    return { target, args: args.map((_, position) => argumentOf(arcs, position)) };
  };
  const cases = ways.map((arcs) => ({
    condition: predicates.any(arcs.map((arc) => predicates.ofArc(arc))),
    edge: edgeOf(arcs),
  }));
  const otherwise = edgeOf(last);
  const { location } = region.blocks[last[0].source].terminator;
  return { ...head, instructions: emitter.take(), terminator: { kind: 'branch', cases, otherwise, location } };
}
