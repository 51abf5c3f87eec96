/** Estimates of how often the blocks of a region run. */
import { loopsOf } from '../../analysis/loops.js';
import { definitionsOf } from '../../analysis/uses.js';
import type { Block, SsaFunction } from '../../ir/program.js';
import { blockNamed, edgesOf } from '../../ir/traverse.js';
import type { Region } from './region.js';

/** For each block, the share of the head's runs that pass it. */
export function frequenciesOf(fn: SsaFunction, region: Region): number[] {
  const odds = region.blocks.map((block) => edgeOdds(fn, block));
  const frequencies = [1];
  for (const arcs of region.incoming.slice(1))
    frequencies.push(arcs.reduce((sum, { source, position }) => sum + frequencies[source] * odds[source][position], 0));
  return frequencies;
}

/** After Ball and Larus: traps are rare, loops are seldom left, and two values are seldom equal. */
function edgeOdds(fn: SsaFunction, { name, terminator }: Block): number[] {
  if (terminator.kind !== 'branch') return [];
  const loop = loopsOf(fn).innermostAt(name);
  const test = terminator.cases.length === 1 ? definitionsOf(fn)(terminator.cases[0].condition)?.operator : undefined;
  const weights = edgesOf(terminator).map(({ target }, position): number => {
    if (blockNamed(fn, target).terminator.kind === 'trap') return 0.01;
    if (loop && !loop.contains(target)) return 0.1;
    return test === (position === 0 ? 'eq' : 'ne') ? 0.5 : 1;
  });
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}
