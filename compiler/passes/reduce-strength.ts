/**
 * Replaces a product of a counter and a constant by a counter of its own, where the multiplier would take more
 * than the one adder of the new counter. Such products come from the rows of arrays.
 *
 *     loop(%i): %row = mul %i, 105          loop(%i, %row):
 *       jump loop(%i + 1)              ⟹      jump loop(%i + 1, %row + 105)
 */
import { affineOf, termsKey } from '../analysis/affine.js';
import { signedDigitCount } from '../analysis/costs.js';
import { constantStepOf } from '../analysis/induction.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import { Emitter } from '../ir/emitter.js';
import type { Compute, Instruction } from '../ir/instruction.js';
import { constant, type Value } from '../ir/operand.js';
import type { SsaFunction } from '../ir/program.js';
import { mapBlocks, namesFor } from '../ir/traverse.js';
import { obtain } from '../support/collections.js';
import {
  entryEvaluator,
  extendLoops,
  type Extension,
  formulaAtHeader,
  hintsFor,
  type NewParameter,
  soleEntry,
} from './extend-loops.js';
import type { FunctionPass } from './pass.js';

/** A constant with fewer signed digits takes one adder at most, and no register. */
const MIN_DIGITS = 3;

export const reduceStrength: FunctionPass = {
  scope: 'function',
  name: 'reduce-strength',
  run(fn, program) {
    const emitter = new Emitter(namesFor(fn));
    const extensions: Extension[] = [];
    const replacements = new Map<Instruction, Instruction>();
    const increments = new Map<string, Instruction[]>();
    for (const loop of loopsOf(fn).loops) {
      const entry = soleEntry(loop);
      if (!entry || loop.latches.length > 1) continue;
      const onEntry = entryEvaluator(loop, entry, program, emitter);
      const carried: NewParameter[] = [];
      /** Products that differ by a constant share a counter. */
      const counters = new Map<string, { parameter: Value; offset: bigint }>();
      for (const product of productsIn(fn, loop)) {
        const { result } = product;
        const step = constantStepOf(fn, loop, result);
        const meaning = formulaAtHeader(fn, loop, result);
        if (!step || !meaning || replacements.has(product)) continue;
        const form = affineOf(fn, result);
        const { parameter, offset } = obtain(counters, `${result.width}:${termsKey(form)}`, () => {
          const [parameter, next] = [emitter.fresh(result.width, 'stride'), emitter.fresh(result.width, 'stride')];
          carried.push({ parameter, initial: onEntry(meaning), next, meaning });
          obtain(increments, loop.latches[0].name, () => []).push(sum(product, next, parameter, step));
          return { parameter, offset: form.offset };
        });
        replacements.set(product, sum(product, result, parameter, form.offset - offset));
      }
      if (carried.length > 0) extensions.push({ loop, setup: emitter.take(), carried });
    }
    if (extensions.length === 0) return { fn };
    const reduced = mapBlocks(fn, (block) => ({
      ...block,
      instructions: [
        ...block.instructions.map((old) => replacements.get(old) ?? old),
        ...(increments.get(block.name) ?? []),
      ],
    }));
    return { fn: extendLoops(reduced, extensions, emitter.names), hints: hintsFor(extensions) };
  },
};

/** The dear multiplications by constants in the loop itself; those of its inner loops are theirs. */
function productsIn(fn: SsaFunction, loop: Loop): Compute[] {
  return loop.blocks
    .flatMap((block) => (loopsOf(fn).innermostAt(block.name) === loop ? block.instructions : []))
    .filter((instruction) => instruction.kind === 'compute')
    .filter(
      ({ operator, args }) =>
        operator === 'mul' && args[1].kind === 'constant' && signedDigitCount(args[1]) >= MIN_DIGITS,
    );
}

function sum({ location }: Compute, result: Value, base: Value, amount: bigint): Compute {
  return { kind: 'compute', result, operator: 'add', args: [base, constant(amount, base.width)], location };
}
