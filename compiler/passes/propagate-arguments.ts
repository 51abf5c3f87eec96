/**
 * A parameter to which every call passes the same constant becomes that constant, as a flag for tracing or the length
 * of an array often does. The calls stay as they are.
 *
 *     function @f(%x, %n):                     function @f(%x, %n):
 *       %y = mul %x, %n              ⟹           %y = mul %x, 8
 *     … call @f(%a, 8) … call @f(%b, 8)
 */
import { callSitesOf } from '../analysis/call-graph.js';
import { type Operand, sameOperand } from '../ir/operand.js';
import { substitute } from '../ir/traverse.js';
import type { FunctionPass } from './pass.js';
import { propagateConstants } from './propagate-constants.js';

export const propagateArguments: FunctionPass = {
  scope: 'function',
  name: 'propagate-arguments',
  followsCallers: true,
  run(fn, program, goals) {
    const calls = callSitesOf(program).get(fn.name) ?? [];
    // A function that has one call will be inlined there, and one that is `noinline` is wanted as a module as written.
    if (fn.name === program.top || calls.length < 2 || fn.attributes.includes('noinline')) return { fn };
    const constants = fn.parameters.flatMap(({ name }, position): [string, Operand][] => {
      const first = calls[0].args[position];
      const isFixed = first.kind === 'constant' && calls.every(({ args }) => sameOperand(args[position], first));
      return isFixed ? [[name, first]] : [];
    });
    const substituted = substitute(fn, new Map(constants));
    if (substituted === fn) return { fn };
    const { fn: folded, hints } = propagateConstants.run(substituted, program, goals);
    return { fn: folded, hints: { ...hints, knowsItsCalls: true } };
  },
};
