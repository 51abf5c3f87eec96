/** The range of a value where it is chosen: an absolute value, a minimum or a clamp is smaller than its arms. */
import type { Algebra } from './algebra.js';
import { LinearForm } from './linear-form.js';
import { spread } from './sums.js';
import type { Term } from './term.js';

const MOST_TESTS = 3;

type Range = readonly [least: bigint, greatest: bigint];

/** An atom, and whether it holds. */
type Test = readonly [Term, boolean];

export function rangeOfChoice(
  algebra: Algebra,
  [condition, a, b]: readonly Term[],
  given: readonly Test[] = [],
): Range {
  const tested = (truth: boolean): readonly Test[] =>
    condition.kind === 'less' ? [...given, [condition, truth]] : given;
  const [first, second] = [rangeGiven(algebra, a, tested(true)), rangeGiven(algebra, b, tested(false))];
  return [first[0] < second[0] ? first[0] : second[0], first[1] > second[1] ? first[1] : second[1]];
}

function rangeGiven(algebra: Algebra, term: Term, tests: readonly Test[]): Range {
  const own: Range = [term.least, term.greatest];
  if (term.kind === 'constant' || tests.length === 0) return own;
  const isNested = term.kind === 'ite' && term.args[0].kind === 'less' && tests.length < MOST_TESTS;
  return tests.reduce(
    (range, [atom]) => meet(range, rangeThrough(algebra, term, atom, tests) ?? own),
    isNested ? meet(own, rangeOfChoice(algebra, term.args, tests)) : own,
  );
}

/** Where the term is the atom's sum, or its negation, plus a constant: the range that the tests of that sum allow. */
function rangeThrough(algebra: Algebra, term: Term, atom: Term, tests: readonly Test[]): Range | undefined {
  const sum = LinearForm.inside(atom, 0n);
  const bits = term.kind === 'wrap' ? term.bits : term.width;
  for (const sign of [1n, -1n]) {
    const offset = spread(algebra, LinearForm.of(term).addForm(sum, -sign), bits);
    if (offset.coefficients.size > 0) continue;
    const [least, greatest] = tests
      .filter(([other]) => LinearForm.inside(other, 0n).addForm(sum, -1n).coefficients.size === 0)
      .reduce<Range>(
        (range, [{ constant }, truth]) => meet(range, truth ? [range[0], constant - 1n] : [constant, range[1]]),
        sum.range(),
      );
    const [from, to] = (sign > 0n ? [least, greatest] : [-greatest, -least]).map((bound) => bound + offset.constant);
    const wraps = (from >> BigInt(bits)) << BigInt(bits);
    if (to - wraps < 1n << BigInt(bits)) return [from - wraps, to - wraps];
  }
  return undefined;
}

/** Ranges that do not meet belong to a choice that is never made, for which any range will do. */
function meet(a: Range, b: Range): Range {
  const both: Range = [a[0] > b[0] ? a[0] : b[0], a[1] < b[1] ? a[1] : b[1]];
  return both[0] <= both[1] ? both : a;
}
