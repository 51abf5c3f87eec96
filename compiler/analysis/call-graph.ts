/** Who calls whom, among the functions that the top can reach. */
import { operandsOf } from '../ir/instruction.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { findFunction, instructionsOf, terminatorOperands } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';
import { stronglyConnected } from '../support/graph.js';

/** The functions, defined or only declared, that `fn` calls by name; each once, in order of first call. */
export const calleesOf = memoize((fn: SsaFunction): readonly string[] => [
  ...new Set(instructionsOf(fn).flatMap((instruction) => (instruction.kind === 'call' ? [instruction.callee] : []))),
]);

/** The functions and objects whose address `fn` mentions. */
const symbolsOf = memoize((fn: SsaFunction): readonly string[] => [
  ...new Set(
    fn.blocks
      .flatMap((block) => [...block.instructions.flatMap(operandsOf), ...terminatorOperands(block.terminator)])
      .flatMap((operand) => (operand.kind === 'symbol' ? [operand.name] : [])),
  ),
]);

const storedSymbols = memoize((objects: Program['objects']): readonly string[] => [
  ...new Set(objects.flatMap(({ relocations }) => relocations.map(({ symbol }) => symbol))),
]);

/** Until pointers are resolved, a function whose address is taken counts as reached. Every step asks for these anew. */
const components = memoize((program: Program): SsaFunction[][] => {
  const defined = (names: readonly string[]): SsaFunction[] =>
    names.map((name) => findFunction(program, name)).filter((fn) => fn !== undefined);
  const roots = new Set(defined([program.top, ...storedSymbols(program.objects)]));
  return stronglyConnected(roots, (fn) => {
    for (const mentioned of defined(symbolsOf(fn))) roots.add(mentioned);
    return defined(calleesOf(fn));
  });
});

/** The reachable functions, each after all that it calls, except within a cycle of recursion. */
export const calleesFirst = memoize((program: Program): readonly SsaFunction[] => components(program).flat());

/** Each group of reachable functions that call one another, or one function that calls itself; callees first. */
export function recursiveComponents(program: Program): SsaFunction[][] {
  return components(program).filter((group) => group.length > 1 || calleesOf(group[0]).includes(group[0].name));
}
