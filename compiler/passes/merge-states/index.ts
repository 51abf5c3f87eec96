/**
 * Controller minimisation: merges blocks that are bisimilar once their values are renamed, whole loops too. One copy
 * of their states and their logic goes, and each value in which they differ costs a multiplexer on the way in.
 *
 *       branch %c → a, b                         branch %c → a(%x), a(%y)
 *     a:  %p = mul %x, %k                      a(%x.1):
 *         jump join(%p)                ⟹           %p = mul %x.1, %k
 *     b:  %q = mul %y, %k                          jump join(%p)
 *         jump join(%q)
 */
import { areaOf, isRam, isSlow } from '../../analysis/costs.js';
import { cycleHeadersOf } from '../../analysis/incoming-edges.js';
import { loopsOf } from '../../analysis/loops.js';
import { loopTiming, type Setting } from '../../analysis/timing.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { type Instruction, isEvent } from '../../ir/instruction.js';
import type { Block, Program, SsaFunction } from '../../ir/program.js';
import { edgesOf, instructionsOf } from '../../ir/traverse.js';
import { groupBy } from '../../support/collections.js';
import { formatLocation } from '../../support/diagnostics.js';
import type { Goals } from '../../support/goals.js';
import { bisimilarNodes } from '../../support/partition.js';
import type { FunctionPass } from '../pass.js';
import { withoutCopies } from '../propagate-constants.js';
import { fuse, passedTo } from './fuse.js';
import { isEntrance, parametersOf, type Search, shapeOf, type Twins, twinsFrom } from './twins.js';

export const mergeStates: FunctionPass = {
  scope: 'function',
  name: 'merge-states',
  run(fn, program, goals) {
    const merged = withStatesMerged(fn, goals, (region, current) => pays(region, current, program, goals));
    if (merged === fn || (goals.optimization !== 's' && slowsLoop({ fn, program, goals }, merged))) return { fn };
    return { fn: merged, hints: { mergesStates: true } };
  },
};

/** A round at best halves the copies of a block. */
const MOST_ROUNDS = 24;
/** A block is tried against so many of the earlier ones of its class, and a round may do so much work for each instruction. */
const MOST_PARTNERS = 8;
const WORK_PER_INSTRUCTION = 200;

type Policy = (region: readonly Twins[], fn: SsaFunction) => boolean;

export function withStatesMerged(input: SsaFunction, goals: Goals, isWanted: Policy): SsaFunction {
  let fn = input;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const twins = chooseTwins(fn, goals, isWanted);
    if (twins.length === 0) break;
    fn = fuse(fn, twins);
  }
  return fn === input ? fn : withoutCopies(fn);
}

/** Earlier blocks come first, so that a region is weighed as a whole before its tails are. */
function chooseTwins(fn: SsaFunction, goals: Goals, isWanted: Policy): Twins[] {
  const classes = classesOf(fn, goals);
  if (classes.length === 0) return [];
  const taken = new Set<Block>();
  const search: Search = { fn, taken, budget: WORK_PER_INSTRUCTION * (fn.blocks.length + instructionsOf(fn).length) };
  const chosen: Twins[] = [];
  for (const members of classes) {
    const single: Block[] = [];
    for (const block of members) {
      for (const partner of single.slice(-MOST_PARTNERS)) {
        const region = twinsFrom([partner, block], search);
        if (!region || !isWanted(region, fn)) continue;
        for (const twins of region) {
          chosen.push(twins);
          taken.add(twins.blocks[0]).add(twins.blocks[1]);
        }
        single.splice(single.lastIndexOf(partner), 1);
        break;
      }
      if (!taken.has(block)) single.push(block);
    }
  }
  return chosen;
}

/** The sets of two or more blocks whose shapes are bisimilar. Most functions have none, which their outlines show. */
function classesOf(fn: SsaFunction, goals: Goals): Block[][] {
  const graph = flowGraphOf(fn);
  const targets = graph.blocks.map((block) => edgesOf(block.terminator).map(({ target }) => graph.numberOf(target)));
  const classesBy = (labelOf: (block: Block) => string): Block[][] => {
    const labels = graph.blocks.map((block, number) => (number === 0 ? 'entry' : labelOf(block)));
    const firsts = bisimilarNodes(labels, targets);
    return [...groupBy(graph.blocks, ({ name }) => firsts[graph.numberOf(name)]).values()].filter((all) => all[1]);
  };
  const alike = new Set(
    classesBy((block) => `${block.instructions.length} ${edgesOf(block.terminator).length}`).flat(),
  );
  if (alike.size === 0) return [];
  return classesBy((block) => (alike.has(block) ? `${pragmaOn(block, goals)}\n${shapeOf(block)}` : block.name));
}

/** A loop that has pragmas is merged only with copies of itself. */
function pragmaOn({ terminator: { location } }: Block, { directives }: Goals): string {
  const loop = location && directives?.pragmas.loops.get(formatLocation(location));
  return loop && (loop.pipeline ?? loop.unroll ?? loop.claims.at(0)) ? formatLocation(loop.location) : '';
}

/** A merged loop may have a second way in, and so no pipeline, or lose the start values that kept its accesses apart. */
function slowsLoop(before: Setting, merged: SsaFunction): boolean {
  const remaining = new Set(merged.blocks.map(({ name }) => name));
  return loopsOf(before.fn).loops.some((old) => {
    if (!old.isInnermost || !remaining.has(old.header.name)) return false;
    const loop = loopsOf(merged).innermostAt(old.header.name);
    if (!loop?.isInnermost) return true;
    return loopTiming({ ...before, fn: merged }, loop).interval > loopTiming(before, old).interval;
  });
}

/** In LUTs, for each bit that is newly passed in: a multiplexer, and a register that may not have been needed. */
const AREA_OF_INPUT_BIT = 1;

/** A merge must save area. Unless area is all that counts, it must cost no cycle either. */
function pays(region: readonly Twins[], fn: SsaFunction, program: Program, goals: Goals): boolean {
  const members = new Set(region.flatMap(({ blocks }) => blocks));
  const entrances = region.filter((twins) => isEntrance(fn, twins, members));
  const takesCycle = (instruction: Instruction): boolean =>
    'object' in instruction
      ? isRam(fn, program, instruction.object)
      : isSlow(instruction) || (isEvent(instruction) && instruction.kind !== 'print');
  // The scheduler folds mere logic into the state before it, but only where there is just one such state.
  const hasOwnState = ({ name, instructions }: Block): boolean =>
    cycleHeadersOf(fn).has(name) || instructions.some(takesCycle);
  if (goals.optimization !== 's' && !entrances.every(({ blocks }) => blocks.every(hasOwnState))) return false;

  const newInputs = entrances.flatMap((twins) =>
    passedTo(twins).filter(([kept]) => kept.kind !== 'value' || !parametersOf(twins.blocks[0]).has(kept.name)),
  );
  const dropped = region.map(({ blocks }) => blocks[1]);
  return areaOf(fn, program, dropped) > AREA_OF_INPUT_BIT * newInputs.reduce((sum, [{ width }]) => sum + width, 0);
}
