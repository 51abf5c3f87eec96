/** What the passes that decide branches have in common. */
import { cycleHeadersOf } from '../analysis/incoming-edges.js';
import type { Hints } from '../fsmd/hints.js';
import { isConstant, operandKey, sameOperand } from '../ir/operand.js';
import type { Edge, SsaFunction, Terminator } from '../ir/program.js';

/** Without the cases that cannot be taken, and the last ones if they only do what `otherwise` does. */
export function pruneCases(terminator: Terminator): Terminator {
  if (terminator.kind !== 'branch') return terminator;
  const certain = terminator.cases.findIndex(({ condition }) => isConstant(condition, 1n));
  const otherwise = certain < 0 ? terminator.otherwise : terminator.cases[certain].edge;
  const tested = new Set<string>();
  const cases = terminator.cases.slice(0, certain < 0 ? undefined : certain).filter(({ condition }) => {
    const key = operandKey(condition);
    return condition.kind !== 'constant' && !tested.has(key) && tested.add(key);
  });
  cases.length = cases.findLastIndex(({ edge }) => !sameEdge(edge, otherwise)) + 1;
  return cases.length === terminator.cases.length ? terminator : { ...terminator, cases, otherwise };
}

function sameEdge(a: Edge, b: Edge): boolean {
  return a.target === b.target && a.args.every((arg, position) => sameOperand(arg, b.args[position]));
}

/** A loop whose back edge is never taken, such as `do … while (0)`, disappears as if unrolled once. */
export function hintVanishedLoops(before: SsaFunction, after: SsaFunction): Hints | undefined {
  if (after === before) return undefined;
  const vanished = [...cycleHeadersOf(before)].filter((header) => !cycleHeadersOf(after).has(header));
  return vanished.length > 0 ? { unrolled: new Map(vanished.map((header) => [header, 1])) } : undefined;
}
