import { expect } from 'vitest';
import { printFunction, printProgram } from '../../compiler/ir/text/printer.js';
import type { FunctionPass } from '../../compiler/passes/pass.js';
import { DEFAULT_GOALS, type Goals } from '../../compiler/support/goals.js';
import { runPass, verdictOf } from '../support/validation.js';

/** What the pass makes of the top function, without its first and last line, once the step has been proved. */
export async function provedBody(pass: FunctionPass, source: string, goals: Goals = DEFAULT_GOALS): Promise<string> {
  const { fn, verdict } = await runPass(pass, source, goals);
  expect(verdict).toBe('proved');
  return printFunction(fn).split('\n').slice(1, -2).join('\n');
}

export async function expectUnchanged(pass: FunctionPass, source: string, goals: Goals = DEFAULT_GOALS): Promise<void> {
  const { before, fn } = await runPass(pass, source, goals);
  expect(before.functions).toContain(fn);
}

/** Makes one edit to the output of the pass, and checks that the pass's own hints do not get that proved. */
export async function expectBugCaught(pass: FunctionPass, source: string, right: RegExp, wrong: string): Promise<void> {
  const { before, after, hints } = await runPass(pass, source);
  const text = printProgram(after);
  expect(text).toMatch(right);
  expect(await verdictOf(before, text.replace(right, wrong), hints)).not.toBe('proved');
}
