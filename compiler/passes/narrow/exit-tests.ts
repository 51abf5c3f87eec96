/**
 * An ordering against a constant at the very end of the operand's range is an equation, which needs no carry chain.
 * So a loop's test `i + 1 < 512` becomes `i != 511`, which also no longer waits for the adder or needs its top bit.
 */
import { asSigned, asUnsigned, isEverything } from '../../analysis/interval.js';
import type { Ranges } from '../../analysis/ranges.js';
import { definitionsOf } from '../../analysis/uses.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import type { Compute } from '../../ir/instruction.js';
import { constant } from '../../ir/operand.js';
import type { SsaFunction } from '../../ir/program.js';
import { mapBlocks, mapKeeping, updated } from '../../ir/traverse.js';
import { signed } from '../../support/bits.js';

export function withEquations(fn: SsaFunction, ranges: Ranges): SsaFunction {
  return mapBlocks(fn, (block) =>
    updated(block, {
      instructions: mapKeeping(block.instructions, (instruction) =>
        instruction.kind === 'compute'
          ? asEquation(instruction, fn, ranges, flowGraphOf(fn).numberOf(block.name))
          : instruction,
      ),
    }),
  );
}

function asEquation(test: Compute, fn: SsaFunction, ranges: Ranges, block: number): Compute {
  if (test.operator !== 'slt' && test.operator !== 'ult') return test;
  const isBelow = test.args[1].kind === 'constant';
  const [subject, limit] = isBelow ? test.args : test.args.toReversed();
  if (limit.kind !== 'constant') return test;
  const { width } = limit;
  const interval = (test.operator === 'slt' ? asSigned : asUnsigned)(ranges.at(subject, block), width);
  if (isEverything(interval, width)) return test;
  const { least, greatest } = interval;
  // The test tells the values up to `last` from those above.
  const last = (test.operator === 'slt' ? signed(limit.value, width) : limit.value) - (isBelow ? 1n : 0n);
  const stride = ranges.strideOf(subject);
  const atTop = last >= greatest - stride;
  if (last < least || last >= greatest || (!atTop && last >= least + stride)) return test;

  const operator = atTop === isBelow ? 'ne' : 'eq';
  const end = atTop ? greatest : least;
  const sum = definitionsOf(fn)(subject);
  const args =
    sum?.operator === 'add' && sum.args[1].kind === 'constant'
      ? [sum.args[0], constant(end - sum.args[1].value, width)]
      : [subject, constant(end, width)];
  return { ...test, operator, args };
}
