/**
 * Turns a pointer that walks an array into the index of a word. The register is narrower, and the loop passes and
 * the scheduler can tell how the accesses of one trip relate to those of the next.
 *
 *     loop(%p):                                 loop(%p.index: i4):
 *       read @a[trunc (lshr %p, 2)]       ⇒       read @a[%p.index]
 *       jump loop(%p + 4)                         jump loop(%p.index + 1)
 *
 * It also computes again the indices whose address arithmetic only inlining has brought into view.
 */
import { incomingEdgesOf } from '../analysis/incoming-edges.js';
import { constantStepOf } from '../analysis/induction.js';
import { loopsOf } from '../analysis/loops.js';
import { definitionsOf } from '../analysis/uses.js';
import type { Definition } from '../fsmd/hints.js';
import { Emitter } from '../ir/emitter.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import type { Instruction } from '../ir/instruction.js';
import { constant, type Operand, value, type Value } from '../ir/operand.js';
import type { Block, Edge, SsaFunction } from '../ir/program.js';
import { mapBlocks, mapEdges, namesFor, valuesOf } from '../ir/traverse.js';
import { AddressBits, type Field } from '../memory/address-bits.js';
import { groupBy, obtain } from '../support/collections.js';
import { stemOf } from '../support/names.js';
import { countPointers } from './count-pointers.js';
import type { FunctionPass } from './pass.js';
import { withoutDeadCode } from './remove-dead-code.js';

export const indexPointers: FunctionPass = {
  scope: 'function',
  name: 'index-pointers',
  run(input, _, { optimization }) {
    const { fn, invariants, counters } = countPointers(input);
    const spared = new Set(counters);
    for (;;) {
      const { indexed, indices } = withIndices(fn, spared);
      if (indexed === input) return { fn };
      // A pointer that is also compared or stored must stay. An index beside it pays only where it counts trips.
      const left = new Set(valuesOf(indexed).map(({ name }) => name));
      const wasteful = indices.filter(
        (index) => left.has(index.pointer.name) && (optimization === 's' || !walks(fn, index)),
      );
      for (const { pointer } of wasteful) spared.add(pointer.name);
      if (wasteful.length > 0) continue;
      const hinted = new Map(invariants);
      for (const index of indices.filter(({ index }) => left.has(index.name)))
        hinted.set(index.block.name, [...(hinted.get(index.block.name) ?? []), definitionOf(index)]);
      return { fn: indexed, hints: { invariants: hinted } };
    }
  },
};

/** A new parameter of `block` that holds a field of the old one at `position`. */
interface Index {
  readonly block: Block;
  readonly position: number;
  readonly pointer: Value;
  readonly field: Field;
  readonly index: Value;
}

function walks(fn: SsaFunction, { block, pointer }: Index): boolean {
  const loop = loopsOf(fn).innermostAt(block.name);
  return loop?.header === block && constantStepOf(fn, loop, pointer) !== undefined;
}

function definitionOf({ pointer, field, index }: Index): Definition {
  const { width } = pointer;
  const shifted = { kind: 'apply', operator: 'lshr', args: [pointer, constant(field.low, width)], width } as const;
  const formula = { kind: 'apply', operator: 'trunc', args: [shifted], width: index.width } as const;
  return { kind: 'definition', variable: index.name, formula };
}

function withIndices(fn: SsaFunction, spared: ReadonlySet<string>): { indexed: SsaFunction; indices: Index[] } {
  const names = namesFor(fn);
  const edgesInto = (block: Block): Edge[] =>
    incomingEdgesOf(fn)[flowGraphOf(fn).numberOf(block.name)].map(({ edge }) => edge);
  const homes = new Map(
    fn.blocks.flatMap((block) => block.parameters.map(({ name }, position) => [name, { block, position }])),
  );
  const indices: Index[] = [];
  const addresses = new AddressBits(fn, names, (pointer, field) => {
    const home = homes.get(pointer.name);
    if (!home || field.low === 0 || spared.has(pointer.name)) return undefined;
    const index = value(names.fresh(`${stemOf(pointer.name)}.index`), field.width);
    indices.push({ ...home, pointer, field, index });
    return index;
  });
  const emitter = new Emitter(names);
  const reindex = (access: Instruction): Instruction[] => {
    if (access.kind !== 'read' && access.kind !== 'write') return [access];
    const definition = definitionsOf(fn)(access.index);
    const whole = definition?.operator === 'trunc' ? definition.args[0] : undefined;
    const field = { low: 0, width: access.index.width };
    if (whole?.kind !== 'value' || !addresses.improves(whole, field)) return [access];
    emitter.location = access.location;
    emitter.emit({ ...access, index: addresses.field(whole, field, emitter) });
    return emitter.take();
  };
  const reindexed = mapBlocks(fn, (block) => {
    const instructions = block.instructions.flatMap(reindex);
    return instructions.every((instruction, at) => instruction === block.instructions[at])
      ? block
      : { ...block, instructions };
  });
  if (reindexed === fn) return { indexed: fn, indices };

  // The list grows meanwhile: the argument for one index may call for another.
  const added = new Map<Edge, Operand[]>();
  for (const { block, position, field } of indices)
    for (const edge of new Set(edgesInto(block)))
      obtain(added, edge, () => []).push(addresses.field(edge.args[position], field));
  const byBlock = groupBy(indices, ({ block }) => block.name);
  const extended = mapBlocks(reindexed, (block) => ({
    ...block,
    parameters: [...block.parameters, ...(byBlock.get(block.name) ?? []).map(({ index }) => index)],
    terminator: mapEdges(block.terminator, (edge) => ({ ...edge, args: [...edge.args, ...(added.get(edge) ?? [])] })),
  }));
  return { indexed: withoutDeadCode(addresses.insertInto(extended)), indices };
}
