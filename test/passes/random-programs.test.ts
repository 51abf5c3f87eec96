import { expect, it } from 'vitest';
import { withFunction } from '../../compiler/ir/traverse.js';
import { verifyProgram } from '../../compiler/ir/verifier.js';
import { balanceTrees } from '../../compiler/passes/balance-trees.js';
import { cleanControlFlow } from '../../compiler/passes/clean-control-flow.js';
import { divideByConstants } from '../../compiler/passes/divide-by-constants.js';
import { ifConvert } from '../../compiler/passes/if-convert/index.js';
import { lowerOperators } from '../../compiler/passes/lower-operators.js';
import { multiplyByConstants } from '../../compiler/passes/multiply-by-constants.js';
import { narrow } from '../../compiler/passes/narrow/index.js';
import { numberValues } from '../../compiler/passes/number-values.js';
import { propagateConstants } from '../../compiler/passes/propagate-constants.js';
import { removeDeadCode } from '../../compiler/passes/remove-dead-code.js';
import { simplify } from '../../compiler/passes/simplify/index.js';
import { range } from '../../compiler/support/collections.js';
import { DEFAULT_GOALS } from '../../compiler/support/goals.js';
import { behaviourOf, randomProgram } from './random-program.js';

const TIDY = [propagateConstants, simplify, cleanControlFlow, numberValues, removeDeadCode];
const PASSES = [...TIDY, ifConvert, balanceTrees, narrow, divideByConstants, multiplyByConstants, lowerOperators];

it.each(range(40))('each scalar pass keeps what random program %d does', (seed) => {
  let program = randomProgram(seed);
  const expected = behaviourOf(program);
  for (const pass of PASSES) {
    const { fn } = pass.run(program.functions[0], program, DEFAULT_GOALS);
    if (fn === program.functions[0]) continue;
    program = withFunction(program, fn);
    verifyProgram(program);
    expect(behaviourOf(program), pass.name).toBe(expected);
  }
});
