/**
 * The one list of the optional passes, in their order. It has five phases, so that each works on code that the one
 * before has settled: constants go down the calls, calls are inlined while callees are still plain, loops are reshaped
 * while indices are still linear sums of full width, arrays are laid out for the accesses that are left, and only then
 * are operators fitted to the hardware.
 */
import { range } from '../support/collections.js';
import type { Goals, OptimizationLevel } from '../support/goals.js';
import { balanceTrees } from './balance-trees.js';
import { cleanControlFlow } from './clean-control-flow.js';
import { divideByConstants } from './divide-by-constants.js';
import { flattenLoops } from './flatten-loops.js';
import { forwardStores } from './forward-stores.js';
import { hoistInvariants } from './hoist-invariants.js';
import { ifConvert } from './if-convert/index.js';
import { indexPointers } from './index-pointers.js';
import { inline } from './inline.js';
import { lowerOperators } from './lower-operators.js';
import { mergeStates } from './merge-states/index.js';
import { multiplyByConstants } from './multiply-by-constants.js';
import { narrow } from './narrow/index.js';
import { numberValues } from './number-values.js';
import type { FunctionPass, ProgramPass, StoragePass } from './pass.js';
import { promoteAccumulators } from './promote-accumulators.js';
import { promoteVariables } from './promote-variables.js';
import { propagateArguments } from './propagate-arguments.js';
import { propagateConstants } from './propagate-constants.js';
import { reduceStrength } from './reduce-strength.js';
import { removeDeadCode } from './remove-dead-code.js';
import { removeImplied } from './remove-implied/index.js';
import { removeUnused } from './remove-unused.js';
import { loopReordering } from './reorder-loops/index.js';
import { reuseWords } from './reuse-words.js';
import { loopRotation } from './rotate-loops.js';
import { simplify } from './simplify/index.js';
import { dropUnreadBits, narrowMemories } from './storage/narrow-memories.js';
import { partitionArrays } from './storage/partition-arrays.js';
import { unrollLoops } from './unroll-loops.js';
import { unrollPartly } from './unroll-partly.js';
import { unrollWithExits } from './unroll-with-exits.js';

/** A list of function passes is run on each function in turn, callees first unless one of them follows callers. */
export type Phase = readonly FunctionPass[] | ProgramPass | StoragePass;

const TIDY = [propagateConstants, simplify, cleanControlFlow, numberValues, removeDeadCode];
const SPARE_MEMORY = [promoteVariables, forwardStores];
/** In one function. */
const MOST_REORDERINGS = 6;

/** They leave the loops as they are written. */
export const CALL_PHASES: readonly Phase[] = [
  [propagateArguments, propagateConstants],
  removeUnused,
  [inline, ...TIDY, indexPointers, ...TIDY, ...SPARE_MEMORY, ...TIDY],
  removeUnused,
];

export function optimisationPhases({ optimization }: Goals): Phase[] {
  if (optimization === '0') return [];
  const at = (levels: OptimizationLevel[], ...passes: FunctionPass[]): FunctionPass[] =>
    levels.includes(optimization) ? passes : [];
  // Each round takes the loops that the one before has made innermost.
  const unrolling = [unrollLoops, ...TIDY, ...SPARE_MEMORY, ...TIDY];

  const loops = [
    removeImplied,
    ...TIDY,
    ...loopRotation('counted'),
    ...TIDY,
    ...unrolling,
    ...unrolling,
    ...unrolling,
    ifConvert,
    ...TIDY,
    hoistInvariants,
    ...at(['2', '3'], promoteAccumulators, ...TIDY, reuseWords, ...TIDY),
    unrollWithExits,
    unrollPartly,
    ...TIDY,
    forwardStores,
    reduceStrength,
    ...TIDY,
    ...at(['2', '3'], flattenLoops),
    ...loopRotation('all'),
    ...TIDY,
    ifConvert,
    ...TIDY,
    mergeStates,
  ];
  const hardware = [...at(['2', '3'], balanceTrees), narrow, divideByConstants, multiplyByConstants, lowerOperators];
  const storage = [narrowMemories, partitionArrays([...TIDY, ...SPARE_MEMORY, ...TIDY]), removeUnused];
  const reordering = at(['2', '3'], ...loopReordering([...TIDY, ...loops]), ...TIDY);
  const reorderings = range(MOST_REORDERINGS).flatMap(() => reordering);

  return [...CALL_PHASES, [...reorderings, ...loops], removeUnused, ...storage, hardware, dropUnreadBits];
}
