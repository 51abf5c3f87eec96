import { viewProgram } from '../../compiler/fsmd/view.js';
import { parseProgram } from '../../compiler/ir/text/parser.js';
import { functionNamed, withFunction } from '../../compiler/ir/traverse.js';
import { verifyProgram } from '../../compiler/ir/verifier.js';
import { DEFAULT_GOALS } from '../../compiler/support/goals.js';
import { validateFunction } from '../../compiler/validate/index.js';

/** A program from IR text, with or without its version line; a program stays as it is. */
export function ir(source) {
  if (typeof source !== 'string') return source;
  return parseProgram(
    source.trimStart().startsWith('hwcc-ir') ? source.trimStart() : `hwcc-ir 1\n${source}`,
    'test.ir',
  );
}

/** The validator's verdict on one function, by default the top, of two programs. */
export async function verdictOf(before, after, hints = {}, name = ir(before).top) {
  return (await validateFunction(viewProgram(ir(before)), viewProgram(ir(after)), name, hints)).verdict;
}

/** Runs a function pass, by default on the top function, and has the result validated. */
export async function runPass(pass, source, goals = DEFAULT_GOALS, name = ir(source).top) {
  const before = ir(source);
  const { fn, newObjects = [], hints } = pass.run(functionNamed(before, name), before, goals);
  const after = { ...withFunction(before, fn), objects: [...before.objects, ...newObjects] };
  verifyProgram(after);
  return { before, after, fn, hints, verdict: await verdictOf(before, after, hints, name) };
}

/** The verdict on a machine that stands in the place of its namesake in `system`. */
export async function verdictOfMachine(system, machine, hints = {}) {
  const machines = system.machines.map((old) => (old.name === machine.name ? machine : old));
  return (await validateFunction(system, { ...system, machines }, machine.name, hints)).verdict;
}
