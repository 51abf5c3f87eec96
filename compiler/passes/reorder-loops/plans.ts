/** The reorderings that a function admits, and that a glance does not show to be useless. */
import { cyclesIn, frequencyOf } from '../../analysis/forecast.js';
import { type Loop, loopsOf } from '../../analysis/loops.js';
import { loopTiming, type Setting } from '../../analysis/timing.js';
import type { Region } from '../../fsmd/hints.js';
import { constructSsa } from '../../ir/construct-ssa.js';
import type { Block, SsaFunction } from '../../ir/program.js';
import { mapBlocks, mapEdges, namesFor, updated } from '../../ir/traverse.js';
import type { Goals } from '../../support/goals.js';
import { blockOf, type ForLoop, forLoopOf, type Reordering } from './for-loops.js';
import { fusionOf } from './fuse.js';
import { interchangeOf } from './interchange.js';

export interface Plan {
  readonly pass: 'interchange-loops' | 'fuse-loops';
  /** The function with an empty block before the loops, at which the region starts. */
  readonly isolated: SsaFunction;
  readonly reordered: SsaFunction;
  readonly region: Region;
}

/** `isWorth` is asked with a name for the change, and with the most cycles that it might save. */
export function* plansFor(setting: Setting, isWorth: (name: string, cycles: number) => boolean): Generator<Plan> {
  const { fn, goals } = setting;
  const loops = forLoopsOf(fn, goals);
  const nameOf = ({ blocks }: Reordering): string => blocks.map(({ name }) => name).join();
  for (const outer of loops) {
    const interchange = interchangeOf(fn, outer);
    if (!interchange) continue;
    const [inner] = interchange.loops;
    const plan = planOf(fn, interchange);
    const swapped = loopsOf(plan.reordered).innermostAt(inner.body.target) as Loop;
    const gain = loopTiming(setting, inner).interval - loopTiming({ ...setting, fn: plan.reordered }, swapped).interval;
    if (isWorth(nameOf(interchange), gain * frequencyOf(fn, inner.header)))
      yield { ...plan, pass: 'interchange-loops' };
  }
  for (const first of loops) {
    const fusion = fusionOf(fn, first, loops);
    const innermost = fusion && meetingLoops(fusion.loops);
    if (!fusion || !innermost) continue;
    if (!isWorth(nameOf(fusion), Math.min(...innermost.map(({ blocks }) => cyclesIn(setting, blocks))))) continue;
    const plan = planOf(fn, fusion);
    const reordered = fusedWithin(plan.reordered, fusion, goals);
    if (reordered) yield { ...plan, reordered, pass: 'fuse-loops' };
  }
}

function forLoopsOf(fn: SsaFunction, goals: Goals): ForLoop[] {
  return loopsOf(fn).loops.flatMap((loop) => forLoopOf(fn, loop, goals) ?? []);
}

/** The last innermost loop of one nest and the first of the next, if they are equally deep and long. */
function meetingLoops([first, second]: readonly ForLoop[]): ForLoop[] | undefined {
  const [a, b] = [first.inner.at(-1), second.inner.at(0)];
  if (!a || !b) return a || b ? undefined : [first, second];
  // Up to a variable, an index may wrap any number of times, which within a nest is too much for the proof.
  return a.trips && a.trips === b.trips ? meetingLoops([a, b]) : undefined;
}

/** Only innermost loops can share a pipeline, so two nests are fused all the way in or not at all. */
function fusedWithin(fn: SsaFunction, { loops: [outer] }: Reordering, goals: Goals): SsaFunction | undefined {
  const name = outer.inner.at(-1)?.header.name;
  if (name === undefined) return fn;
  const loops = forLoopsOf(fn, goals);
  const first = loops.find(({ header }) => header.name === name);
  const fusion = first && fusionOf(fn, first, loops);
  return fusion && fusedWithin(planOf(fn, fusion).reordered, fusion, goals);
}

function planOf(fn: SsaFunction, reordering: Reordering): Omit<Plan, 'pass'> {
  const { header, entry: edge } = reordering.first;
  const names = namesFor(fn);
  const entry = blockOf(names.fresh('preheader'), [], edge);
  const { blocks } = mapBlocks(fn, (block) =>
    updated(block, {
      terminator: mapEdges(block.terminator, (old) => (old === edge ? { target: entry.name, args: [] } : old)),
    }),
  );
  const fresh = reordering.build(names);
  const start = blockOf(entry.name, [], { target: fresh[0].name, args: [] });
  const replaced = (block: Block): Block[] =>
    block === header ? [start, ...fresh] : reordering.blocks.includes(block) ? [] : [block];
  return {
    isolated: { ...fn, blocks: blocks.flatMap((block) => (block === header ? [entry, block] : block)) },
    reordered: constructSsa({ ...fn, blocks: blocks.flatMap(replaced) }),
    region: { entry: entry.name, exit: reordering.exit },
  };
}
