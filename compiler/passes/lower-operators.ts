/**
 * A last simplification, which adds the rules that suit the hardware (simplify/lowering.ts) and leaves the order of
 * sums alone. No analysis of loops can follow it, since it hides their arithmetic.
 *
 *     %s = add %x, %y                          %m = select %c, %y, 0
 *     %z = select %c, %s, %x        ⟹          %z = add %x, %m
 */
import { withValuesNumbered } from './number-values.js';
import type { FunctionPass } from './pass.js';
import { withoutDeadCode } from './remove-dead-code.js';
import { simplified } from './simplify/index.js';

export const lowerOperators: FunctionPass = {
  scope: 'function',
  name: 'lower-operators',
  run(fn, program) {
    const lowered = simplified(fn, program, 'lowering');
    return { fn: lowered === fn ? fn : withoutDeadCode(withValuesNumbered(lowered, program)) };
  },
};
