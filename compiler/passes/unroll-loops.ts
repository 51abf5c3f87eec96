/**
 * Replaces an innermost loop whose trips can be counted by that many copies of its body. The counter becomes a
 * constant in each, so tables fold away, arrays can become registers, and the loop outside can be pipelined. Every
 * candidate is unrolled and simplified on trial, and those stay whose forecast gain pays for their area.
 *
 *     loop(%i, %s): %t = add %s, %i               %t.1 = add %s, 0
 *       branch %i < 1 → loop(%i + 1, %t)    ⟹     %t.2 = add %t.1, 1
 */
import { livenessOf } from '../analysis/liveness.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { Formula } from '../fsmd/hints.js';
import { Emitter } from '../ir/emitter.js';
import { assign } from '../ir/instruction.js';
import { type Operand, sameOperand } from '../ir/operand.js';
import type { Block, Edge, Program, SsaFunction } from '../ir/program.js';
import { edgesOf, jump, mapEdges, mapTerminatorOperands, namesFor } from '../ir/traverse.js';
import { lookup, obtain } from '../support/collections.js';
import { pruneCases } from './branches.js';
import { copyInstructions, TripValues } from './copy-instructions.js';
import { definedBy, mendSsa } from './mend-ssa.js';
import type { FunctionPass } from './pass.js';
import { chooseLoopsToUnroll, type Unrolled } from './unroll-policy.js';

export const unrollLoops: FunctionPass = {
  scope: 'function',
  name: 'unroll-loops',
  run(fn, program, goals) {
    const unroll = (loops: readonly Loop[]): Unrolled => unrolled(fn, program, loops);
    const { fn: result, hints } = unroll(chooseLoopsToUnroll({ fn, program, goals }, unroll));
    return { fn: result, hints };
  },
};

function unrolled(fn: SsaFunction, program: Program, loops: readonly Loop[]): Unrolled {
  if (loops.length === 0) return { fn, copies: new Map() };
  const emitter = new Emitter(namesFor(fn));
  const copies = new Map(loops.map((loop) => [loop, copyTrips(fn, program, loop, emitter)]));
  const blocks = fn.blocks.flatMap((block) => {
    const loop = loopsOf(fn).innermostAt(block.name);
    if (!loop || !copies.has(loop)) return block;
    return block.name === loop.header.name ? lookup(copies, loop) : [];
  });
  const variables = loops.flatMap((loop) => loop.blocks.flatMap(definedBy));
  const mended = mendSsa({ ...fn, blocks }, new Map<string, Formula>(variables.map((old) => [old.name, old])));
  const trips = new Map(loops.map((loop) => [loop.header.name, tripCountOf(fn, loop)?.trips ?? 0]));
  return { fn: mended.fn, hints: { unrolled: trips, invariants: mended.invariants }, copies };
}

/** A block of a trip that some edge leads to: the name of its copy, and the arguments of each such edge. */
interface Target {
  readonly name: string;
  readonly arguments: (readonly Operand[])[];
}

function copyTrips(fn: SsaFunction, program: Program, loop: Loop, emitter: Emitter): Block[] {
  const { header } = loop;
  const entering = loop.entries.flatMap((block) => edgesOf(block.terminator)).filter((e) => e.target === header.name);
  const defined = loop.blocks.flatMap(definedBy);
  const values = new TripValues();
  const blocks: Block[] = [];
  // The header comes back into this map as long as the trip just copied can lead to another.
  const targets = new Map<string, Target>([
    [header.name, { name: header.name, arguments: entering.map((e) => e.args) }],
  ]);

  const leave = (edge: Edge): Edge => {
    const live = livenessOf(fn).liveIn(edge.target);
    const instructions = defined.filter(({ name }) => live.has(name)).map((old) => assign(old, values.current(old)));
    const name = emitter.names.fresh(`${header.name}.exit`);
    blocks.push({ name, parameters: [], instructions, terminator: jump(edge.target, edge.args) });
    return { target: name, args: [] };
  };
  const follow = (edge: Edge): Edge => {
    if (!loop.contains(edge.target)) return leave(edge);
    const target = obtain(targets, edge.target, () => ({ name: emitter.names.fresh(edge.target), arguments: [] }));
    target.arguments.push(edge.args);
    return { ...edge, target: target.name };
  };

  while (targets.has(header.name)) {
    for (const block of loop.blocks) {
      const target = targets.get(block.name);
      if (!target) continue;
      targets.delete(block.name);
      const parameters = block.parameters.map(({ name, width }, position) => {
        const parameter = emitter.fresh(width, name);
        const [first, ...others] = target.arguments.map((args) => args[position]);
        // What enters the first trip may be named after a value of another loop that is being unrolled.
        const isCurrent = target.name !== header.name || first.kind === 'constant';
        values.set(name, isCurrent && others.every((other) => sameOperand(other, first)) ? first : parameter);
        return parameter;
      });
      copyInstructions(block.instructions, values, program, emitter);
      const place = blocks.length;
      const terminator = mapEdges(pruneCases(mapTerminatorOperands(block.terminator, values.current)), follow);
      blocks.splice(place, 0, { name: target.name, parameters, instructions: emitter.take(), terminator });
    }
  }
  return blocks;
}
