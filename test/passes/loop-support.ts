/** What the tests of the passes on calls, loops and memory share. */
import { expect } from 'vitest';
import type { Program } from '../../compiler/ir/program.js';
import { printFunction, printProgram } from '../../compiler/ir/text/printer.js';
import { functionNamed } from '../../compiler/ir/traverse.js';
import type { FunctionPass } from '../../compiler/passes/pass.js';
import { DEFAULT_GOALS, type Goals } from '../../compiler/support/goals.js';
import { ir, runPass, verdictOf } from '../support/validation.js';
import { behaviourOf } from './random-program.js';

/** A program around the body of `@f`, in the shape that `behaviourOf` can run. */
export function withBody(body: string, declarations = '', locals = ''): Program {
  return ir(`
    global @a: [64]i16 = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4, 6, 2, 6, 4, 3, 3, 8, 3, 2, 7, 9, 5]
    ${declarations}
    function @f(%x: i16, %y: i16, %z: i16): i16 ${locals && `locals ${locals}`} {
      ${body}
    }`);
}

export interface Transformed {
  /** The new function, as text. */
  readonly text: string;
  /** Plants a fault in the result by editing its text; the fault must show, and must not be proved. */
  rejects(right: string | RegExp, wrong: string): Promise<void>;
}

/** Runs a pass that must change the function, keep its behaviour, and be proved. */
export async function transform(pass: FunctionPass, program: Program, goals?: Partial<Goals>): Promise<Transformed> {
  const { after, fn, hints, verdict } = await runPass(pass, program, { ...DEFAULT_GOALS, ...goals });
  expect(fn).not.toBe(functionNamed(program, 'f'));
  expect(behaviourOf(after)).toBe(behaviourOf(program));
  expect(verdict).toBe('proved');
  return {
    text: printFunction(fn),
    async rejects(right, wrong) {
      const faulty = ir(printProgram(after).replace(right, wrong));
      expect(behaviourOf(faulty)).not.toBe(behaviourOf(program));
      expect(await verdictOf(program, faulty, hints)).not.toBe('proved');
    },
  };
}

export function changes(pass: FunctionPass, program: Program, goals?: Partial<Goals>): boolean {
  const fn = functionNamed(program, 'f');
  return pass.run(fn, program, { ...DEFAULT_GOALS, ...goals }).fn !== fn;
}
