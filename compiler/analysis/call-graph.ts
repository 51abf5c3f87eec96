/** Who calls whom, among the functions that the top can reach. */
import { alg, Graph } from '@dagrejs/graphlib';
import { operandsOf } from '../ir/instruction.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { findFunction, functionNamed, instructionsOf, terminatorOperands } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';

/** The functions, defined or only declared, that `fn` calls by name; each once, in order of first call. */
export const calleesOf = memoize((fn: SsaFunction): readonly string[] => [
  ...new Set(instructionsOf(fn).flatMap((instruction) => (instruction.kind === 'call' ? [instruction.callee] : []))),
]);

/** The functions and objects whose address `fn` mentions. */
const symbolsOf = memoize((fn: SsaFunction): readonly string[] =>
  fn.blocks
    .flatMap((block) => [...block.instructions.flatMap(operandsOf), ...terminatorOperands(block.terminator)])
    .flatMap((operand) => (operand.kind === 'symbol' ? [operand.name] : [])),
);

/** Until pointers are resolved, a function whose address is taken counts as reached. */
const callGraph = memoize((program: Program): Graph => {
  const isDefined = (name: string): boolean => findFunction(program, name) !== undefined;
  const stored = program.objects.flatMap((object) => object.relocations.map(({ symbol }) => symbol));
  const reached = new Set([program.top, ...stored.filter(isDefined)]);
  const graph = new Graph();
  for (const name of reached) {
    const fn = functionNamed(program, name);
    graph.setNode(name);
    for (const symbol of symbolsOf(fn).filter(isDefined)) reached.add(symbol);
    for (const callee of calleesOf(fn).filter(isDefined)) {
      reached.add(callee);
      graph.setEdge(name, callee);
    }
  }
  return graph;
});

/** Tarjan's algorithm finds a strongly connected component only after all those that it reaches. */
const components = memoize((program: Program): string[][] => alg.tarjan(callGraph(program)));

/** The reachable functions, each after all that it calls, except within a cycle of recursion. */
export function calleesFirst(program: Program): SsaFunction[] {
  return components(program).flatMap((names) => names.map((name) => functionNamed(program, name)));
}

/** Each group of reachable functions that call one another, or one function that calls itself; callees first. */
export function recursiveComponents(program: Program): SsaFunction[][] {
  return components(program)
    .filter((names) => names.length > 1 || callGraph(program).hasEdge(names[0], names[0]))
    .map((names) => names.map((name) => functionNamed(program, name)));
}
