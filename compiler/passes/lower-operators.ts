/**
 * A last simplification, which adds the rules that suit the hardware (simplify/lowering.ts) and leaves the order of
 * sums alone. No analysis of loops can follow it, since it hides their arithmetic.
 *
 *     %s = add %x, %y                          %m = select %c, %y, 0
 *     %z = select %c, %s, %x        ⟹          %z = add %x, %m
 */
import { hintVanishedLoops } from './branches.js';
import { withCleanControlFlow } from './clean-control-flow.js';
import { withValuesNumbered } from './number-values.js';
import type { FunctionPass } from './pass.js';
import { withoutDeadCode } from './remove-dead-code.js';
import { simplified } from './simplify/index.js';

export const lowerOperators: FunctionPass = {
  scope: 'function',
  name: 'lower-operators',
  run(fn, program) {
    // Narrowing makes a cast for each use, and may have decided branches; the rules need to see what is equal.
    const shared = withValuesNumbered(withCleanControlFlow(fn), program);
    const lowered = simplified(shared === fn ? fn : withoutDeadCode(shared), program, 'lowering');
    if (lowered === fn) return { fn };
    const result = withoutDeadCode(withValuesNumbered(lowered, program));
    return { fn: result, hints: hintVanishedLoops(fn, result) };
  },
};
