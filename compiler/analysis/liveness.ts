/** Which values may still be used. In SSA each is live from its uses back to its one definition. */
import { flowGraphOf } from '../ir/flow-graph.js';
import { operandsOf } from '../ir/instruction.js';
import type { SsaFunction } from '../ir/program.js';
import { terminatorOperands } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';
import { homesOf } from './uses.js';

interface Liveness {
  /** Names of values defined before the block; its own parameters are not among them. */
  liveIn(block: string): ReadonlySet<string>;
  /** What is live into some successor; an edge's arguments count as uses in the block that it leaves. */
  liveOut(block: string): ReadonlySet<string>;
}

export const livenessOf = memoize((fn: SsaFunction): Liveness => {
  const graph = flowGraphOf(fn);
  const homes = homesOf(fn);
  const liveIn = graph.blocks.map(() => new Set<string>());
  const liveOut = graph.blocks.map(() => new Set<string>());
  graph.blocks.forEach((block, here) => {
    for (const operand of [...block.instructions.flatMap(operandsOf), ...terminatorOperands(block.terminator)]) {
      if (operand.kind !== 'value') continue;
      const pending = [here];
      for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
        if (next === homes.get(operand.name) || liveIn[next].has(operand.name)) continue;
        liveIn[next].add(operand.name);
        for (const source of graph.predecessors[next]) {
          liveOut[source].add(operand.name);
          pending.push(source);
        }
      }
    }
  });
  return { liveIn: (block) => liveIn[graph.numberOf(block)], liveOut: (block) => liveOut[graph.numberOf(block)] };
});
