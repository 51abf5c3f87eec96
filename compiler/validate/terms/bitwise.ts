/** `and`, `or` and `xor`, flattened and sorted; those that only move fields about become sums. And the shifts. */
import { bitLength, ones, trailingZeros } from '../../support/bits.js';
import type { Algebra } from './algebra.js';
import { LinearForm } from './linear-form.js';
import { signedForm } from './sums.js';
import { type BitwiseKind, byAge, type Term } from './term.js';

const MOST_OPERANDS = 64;

export const BITWISE: Readonly<Record<BitwiseKind, (a: bigint, b: bigint) => bigint>> = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};

/** `constant` is one more operand; -1 for an `and` without one. */
export function bitwise(algebra: Algebra, kind: BitwiseKind, operands: readonly Term[], constant: bigint): Term {
  const terms = new Set<Term>();
  const include = (term: Term): void => {
    if (term.kind === 'constant' || (term.kind === kind && term.args.length <= MOST_OPERANDS)) {
      constant = BITWISE[kind](constant, term.constant);
      term.args.forEach(include);
    } else if (kind !== 'xor' || !terms.delete(term)) {
      terms.add(term);
    }
  };
  operands.forEach(include);
  const args = [...terms].sort(byAge);
  if (args.length === 0) return algebra.table.constant(constant);
  return kind === 'and' ? conjunction(algebra, args, constant) : disjunction(algebra, kind, args, constant);
}

function conjunction(algebra: Algebra, args: readonly Term[], constant: bigint): Term {
  const { table, logic } = algebra;
  const possible = args.reduce((bits, arg) => bits & arg.mask, -1n);
  const mask = possible & constant;
  if (mask === 0n) return table.zero;
  const width = bitLength(mask);
  if (args.some((arg) => arg.width > width))
    return bitwise(
      algebra,
      'and',
      args.map((arg) => algebra.low(arg, width)),
      constant & ones(width),
    );
  if (width === 1) return args.reduce((a, b) => logic.and(a, b));
  if (args.length === 1 && mask === possible) return args[0];
  const zeros = trailingZeros(mask);
  if (args.length === 1 && (possible ^ mask) >> BigInt(zeros) === 0n)
    return algebra.wrap(LinearForm.of(algebra.high(args[0], zeros), 1n << BigInt(zeros)), width);
  const greatest = args.reduce((bound, arg) => (arg.greatest < bound ? arg.greatest : bound), mask);
  return table.intern({ kind: 'and', args, constant: mask }, { greatest, mask });
}

function disjunction(algebra: Algebra, kind: 'or' | 'xor', args: readonly Term[], constant: bigint): Term {
  const { table, logic } = algebra;
  const variable = args.reduce((bits, arg) => bits | arg.mask, 0n);
  const mask = variable | constant;
  const width = bitLength(mask);
  if (kind === 'or' && mask === constant) return table.constant(constant);
  if (width === 1) return args.reduce((a, b) => logic[kind](a, b), table.constant(constant));
  const disjoint = args.reduce((total, arg) => total + arg.mask, constant) === mask;
  if (disjoint)
    return algebra.wrap(
      args.reduce((form, arg) => form.add(arg), new LinearForm(constant)),
      width,
    );
  if (kind === 'xor' && args.length === 1 && mask === constant)
    return algebra.wrap(LinearForm.of(args[0], -1n, constant), width);
  if (kind === 'xor' && constant === 1n << BigInt(width - 1))
    return algebra.wrap(LinearForm.of(bitwise(algebra, kind, args, 0n), 1n, constant), width);
  return table.intern({ kind, args, constant }, { least: kind === 'or' ? constant : 0n, greatest: mask, mask });
}

export function shiftLeft(algebra: Algebra, term: Term, amount: Term, bits: number): Term {
  if (amount.least >= bits || term === algebra.table.zero) return algebra.table.zero;
  if (amount.kind === 'constant') return algebra.wrap(LinearForm.of(term, 1n << amount.constant), bits);
  const needed = amount.greatest < bits ? Math.min(bits, term.width + Number(amount.greatest)) : bits;
  return algebra.table.intern(
    { kind: 'shl', args: [term, amount], bits: needed },
    { greatest: ones(needed), mask: -(term.mask & -term.mask) },
  );
}

export function shiftRight(algebra: Algebra, term: Term, amount: Term): Term {
  if (amount.least >= term.width) return algebra.table.zero;
  if (amount.kind === 'constant') return algebra.high(term, Number(amount.constant));
  return algebra.table.intern({ kind: 'lshr', args: [term, amount] }, { greatest: term.greatest >> amount.least });
}

/** Shifts within the fewest bits that hold the signed value, and extends the sign afterwards. */
export function shiftRightSigned(algebra: Algebra, term: Term, amount: Term, bits: number): Term {
  if (term.width < bits) return shiftRight(algebra, term, amount);
  const extend = (narrow: Term, from: number): Term => algebra.wrap(signedForm(algebra, narrow, from), bits);
  if (amount.kind === 'constant') {
    const dropped = amount.constant < bits ? Number(amount.constant) : bits - 1;
    return extend(algebra.high(term, dropped), bits - dropped);
  }
  const needed =
    1 +
    Math.max(
      ...signedForm(algebra, term, bits)
        .range()
        .map((n) => bitLength(n < 0n ? ~n : n)),
    );
  const args = [algebra.low(term, needed), amount];
  return extend(algebra.table.intern({ kind: 'ashr', args, bits: needed }, { greatest: ones(needed) }), needed);
}
