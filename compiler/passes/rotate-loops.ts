/**
 * Moves a loop's test from the top to the bottom, so that its body can be one block that branches to itself. The old
 * header stays in front as a guard, and the first block of the body becomes the header under its own name.
 *
 *     test(%i): branch %i < %n → body, done          test: branch 0 < %n → body(0), done
 *     body: …; jump test(%i + 1)               ⟹     body(%i): …; branch %i + 1 < %n → body(%i + 1), done
 */
import { areaOf } from '../analysis/costs.js';
import { incomingEdgesOf } from '../analysis/incoming-edges.js';
import { leavesLoop, type Loop, loopsOf } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { isEvent } from '../ir/instruction.js';
import type { Block, Edge, Program, SsaFunction } from '../ir/program.js';
import { edgesOf, jump, mapEdges, namesFor } from '../ir/traverse.js';
import type { Goals } from '../support/goals.js';
import type { FunctionPass } from './pass.js';
import { peelHeads } from './peel-heads.js';

/** What the copy of a header may cost in LUTs, unless it folds away because the loop starts from constants. */
const MAX_GUARD_AREA = { 0: 0, 1: 100, 2: 160, 3: 400, s: 0 };

/**
 * `counted` leaves the inner loops that might run no trip at all: a guard would be a way around them, and
 * `flatten-loops` needs every trip of the outer loop to pass the inner header.
 */
type Scope = 'counted' | 'all';

/** The two passes that rotate loops, in their order. */
export function loopRotation(scope: Scope): FunctionPass[] {
  const select = (fn: SsaFunction, program: Program, goals: Goals): Rotation[] =>
    loopsOf(fn).loops.flatMap((loop) => rotationOf(fn, program, loop, scope, goals) ?? []);
  return [
    {
      scope: 'function',
      name: 'isolate-loop-bodies',
      run: (fn, program, goals) => ({ fn: withIsolatedBodies(fn, select(fn, program, goals)) }),
    },
    {
      scope: 'function',
      name: 'rotate-loops',
      run(fn, program, goals) {
        const rotations = select(fn, program, goals).filter(({ body }) => isIsolated(fn, body));
        return peelHeads(
          fn,
          rotations.map(({ loop }) => ({ loop, blocks: [loop.header] })),
        );
      },
    },
  ];
}

interface Rotation {
  readonly loop: Loop;
  /** The header's one edge that stays in the loop. */
  readonly body: Edge;
}

function rotationOf(fn: SsaFunction, program: Program, loop: Loop, scope: Scope, goals: Goals): Rotation | undefined {
  const { header, latches } = loop;
  const staying = edgesOf(header.terminator).filter(({ target }) => loop.contains(target));
  if (staying.length !== 1 || !leavesLoop(header, loop)) return undefined;
  if (latches.some((latch) => leavesLoop(latch, loop))) return undefined;
  const rotation = { loop, body: staying[0] };
  const isCounted = tripCountOf(fn, loop)?.exit === header;
  if (isCounted && header.instructions.every(({ kind }) => kind === 'compute')) return rotation;
  if (scope === 'counted' && loop.parent) return undefined;
  if (header.instructions.some(isEvent)) return undefined;
  return areaOf(fn, program, [header]) <= MAX_GUARD_AREA[goals.optimization] ? rotation : undefined;
}

function isIsolated(fn: SsaFunction, body: Edge): boolean {
  return incomingEdgesOf(fn)[flowGraphOf(fn).numberOf(body.target)].length === 1;
}

/**
 * Where the body starts with an inner loop, it first gets a block of its own. That is a step by itself, because the
 * validator pairs the rotated loop's header with an old block of the same name.
 */
function withIsolatedBodies(fn: SsaFunction, rotations: readonly Rotation[]): SsaFunction {
  const shared = new Map(rotations.flatMap(({ loop, body }) => (isIsolated(fn, body) ? [] : [[loop.header, body]])));
  if (shared.size === 0) return fn;
  const names = namesFor(fn);
  const blocks = fn.blocks.flatMap((block): Block[] => {
    const body = shared.get(block);
    if (!body) return [block];
    const name = names.fresh('body');
    const terminator = mapEdges(block.terminator, (edge) => (edge === body ? { target: name, args: [] } : edge));
    return [
      { ...block, terminator },
      { name, parameters: [], instructions: [], terminator: jump(body.target, body.args) },
    ];
  });
  return { ...fn, blocks };
}
