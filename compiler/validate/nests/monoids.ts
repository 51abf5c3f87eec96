/** The associative and commutative operations with an identity, by which a loop may gather values in any order. */
import type { Operator } from '../../ir/operators.js';
import { ones } from '../../support/bits.js';
import { LinearForm } from '../terms/linear-form.js';
import { spread } from '../terms/sums.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';

export interface Monoid {
  readonly name: string;
  readonly width: number;
  readonly identity: Term;
  combine(a: Term, b: Term): Term;
  /** Terms whose combination is the given one. */
  parts(term: Term): Term[];
  /** For addition, the multiplication that distributes over it. */
  scale?(factor: Term, term: Term): Term;
}

export function monoidsOf(terms: Terms, width: number): Monoid[] {
  const { table, logic } = terms;
  const apply = (operator: Operator) => (a: Term, b: Term) => terms.compute(operator, [a, b], [width, width], width);
  const monoid = (name: string, identity: bigint, combine: Monoid['combine']): Monoid => ({
    name,
    width,
    identity: table.constant(identity),
    combine,
    parts: (term) => (term.kind === name ? [...term.args, table.constant(term.constant)] : [term]),
  });
  const extreme = (name: string, identity: bigint, less: Operator, keepsLess: boolean): Monoid =>
    monoid(name, identity, (a, b) => {
      if (a === table.constant(identity) || b === table.constant(identity))
        return a === table.constant(identity) ? b : a;
      const isLess = terms.compute(less, [a, b], [width, width], 1);
      return keepsLess ? logic.ite(isLess, a, b) : logic.ite(isLess, b, a);
    });
  const addends = (term: Term): Term[] => {
    const { constant, coefficients } = spread(terms, LinearForm.of(term), width);
    return [
      ...[...coefficients].map(([addend, times]) => terms.wrap(LinearForm.of(addend, times), width)),
      table.constant(constant),
    ];
  };
  const half = 1n << BigInt(width - 1);
  return [
    { ...monoid('addition', 0n, apply('add')), parts: addends, scale: apply('mul') },
    monoid('xor', 0n, apply('xor')),
    monoid('or', 0n, apply('or')),
    monoid('and', ones(width), apply('and')),
    monoid('multiplication', 1n, apply('mul')),
    extreme('signed maximum', half, 'slt', false),
    extreme('signed minimum', half - 1n, 'slt', true),
    extreme('unsigned maximum', 0n, 'ult', false),
    extreme('unsigned minimum', ones(width), 'ult', true),
  ];
}
