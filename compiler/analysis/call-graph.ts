/** Who calls whom, among the functions that the top can reach. */
import { type Call, operandsOf } from '../ir/instruction.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { findFunction, instructionsOf, terminatorOperands } from '../ir/traverse.js';
import { groupBy, memoize } from '../support/collections.js';
import { stronglyConnected } from '../support/graph.js';

/** The functions, defined or only declared, that `fn` calls by name; each once, in order of first call. */
export const calleesOf = memoize((fn: SsaFunction): readonly string[] => [
  ...new Set(callsIn(fn).map(({ callee }) => callee)),
]);

const callsIn = memoize((fn: SsaFunction) => instructionsOf(fn).filter((instruction) => instruction.kind === 'call'));

/** For each function, its calls in those that the top can reach. */
export const callSitesOf = memoize((program: Program): ReadonlyMap<string, readonly Call[]> =>
  groupBy(calleesFirst(program).flatMap(callsIn), ({ callee }) => callee),
);

/** The functions and objects whose address `fn` mentions. */
const symbolsOf = memoize((fn: SsaFunction): readonly string[] => [...new Set(fn.blocks.flatMap(symbolsIn))]);

/** Most blocks outlive the step that changes their function. */
const symbolsIn = memoize(({ instructions, terminator }: Block): readonly string[] => {
  const names: string[] = [];
  for (const operands of [...instructions.map(operandsOf), terminatorOperands(terminator)])
    for (const operand of operands) if (operand.kind === 'symbol') names.push(operand.name);
  return names;
});

const storedSymbols = memoize((objects: Program['objects']): readonly string[] => [
  ...new Set(objects.flatMap(({ relocations }) => relocations.map(({ symbol }) => symbol))),
]);

/** Only before pointers are resolved. */
export function takesAddressOfFunction({ functions, objects, externals }: Program): boolean {
  const mentioned = new Set([...storedSymbols(objects), ...functions.flatMap(symbolsOf)]);
  return [...functions, ...externals.filter(({ kind }) => kind === 'function')].some(({ name }) => mentioned.has(name));
}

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
