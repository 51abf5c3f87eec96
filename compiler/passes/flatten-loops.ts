/**
 * Makes one loop of a nest, so that the inner loop's pipeline does not drain on every trip of the outer one. The
 * outer back edge is threaded through to the inner header, which keeps its name; `if-convert` then makes one block
 * of it all, in which the outer loop's work is done under the condition that the inner loop has ended.
 *
 *     outer(%i): jump inner(0)                        inner(%k, %i): …
 *     inner(%k): …; branch %more → inner, next   ⟹      branch %more → inner(%k + 1, %i), next
 *     next: branch %again → outer, done               next: branch %again → inner(0, %i + 1), done
 */
import { areaOf } from '../analysis/costs.js';
import { sourceLoopOf, wantedInterval } from '../analysis/directives.js';
import { cyclesIn, expectedTrips, frequencyOf, profitOf } from '../analysis/forecast.js';
import { cycleHeadersOf } from '../analysis/incoming-edges.js';
import { isOnEveryTrip, leavesLoop, type Loop, loopsOf } from '../analysis/loops.js';
import { loopTiming, type Setting } from '../analysis/timing.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import type { SsaFunction } from '../ir/program.js';
import type { Goals } from '../support/goals.js';
import type { FunctionPass } from './pass.js';
import { type Head, peelHeads } from './peel-heads.js';

/** The predicates and the multiplexers that replace the outer loop's states. */
const CONTROL_AREA = 12;

export const flattenLoops: FunctionPass = {
  scope: 'function',
  name: 'flatten-loops',
  run(fn, program, goals) {
    const nests = loopsOf(fn)
      .loops.flatMap((loop) => nestOf(fn, loop) ?? [])
      .filter((nest) => pragmasAllow(nest, goals));
    const trial = peelHeads(fn, nests);
    const chosen = nests.filter((nest) => pays({ fn, program, goals }, nest, trial.fn));
    return chosen.length === nests.length ? trial : peelHeads(fn, chosen);
  },
};

interface Nest extends Head {
  readonly inner: Loop;
}

function nestOf(fn: SsaFunction, loop: Loop): Nest | undefined {
  const cycles = loop.blocks.filter(({ name }) => cycleHeadersOf(fn).has(name));
  const inner = loop.children.at(0);
  if (!inner?.isInnermost || cycles.length !== 2 || !isOnEveryTrip(fn, loop, inner.header)) return undefined;
  if (loop.blocks.some((block) => block.instructions.some(({ kind }) => kind === 'call'))) return undefined;
  const graph = flowGraphOf(fn);
  const start = graph.numberOf(inner.header.name);
  return { loop, inner, blocks: loop.blocks.filter(({ name }) => !graph.dominates(start, graph.numberOf(name))) };
}

/** A pragma speaks of its own loop's iterations, and not of those of the whole nest. */
function pragmasAllow({ loop, inner }: Nest, goals: Goals): boolean {
  const [outside, inside] = [loop, inner].map((member) => sourceLoopOf(member, goals));
  if (outside?.pipeline ?? outside?.unroll ?? outside?.claims.length) return false;
  return !inside?.claims.length && (inside?.pipeline?.interval ?? 1) === 1;
}

function pays(setting: Setting, { loop, inner, blocks }: Nest, trial: SsaFunction): boolean {
  const { fn, program } = setting;
  const flat = loopsOf(trial).innermostAt(inner.header.name);
  if (!flat?.isInnermost) return false;
  const { interval, depth } = loopTiming({ ...setting, fn: trial }, flat);
  if (interval > (wantedInterval(inner, setting.goals) ?? Infinity)) return false;
  // Left alone, a loop that tests at the top would be rotated and lose the trip that only tests.
  const idleTrips = inner.latches.some((latch) => leavesLoop(latch, inner)) ? 0 : frequencyOf(fn, loop.header);
  const entries = frequencyOf(fn, loop.header) / expectedTrips(fn, loop);
  const after = (frequencyOf(fn, inner.header) + idleTrips) * interval + entries * (depth - interval);
  const areaAdded = CONTROL_AREA + areaOf(fn, program, blocks) / 2;
  return profitOf(setting, { cyclesSaved: cyclesIn(setting, loop.blocks) - after, areaAdded }) > 0;
}
