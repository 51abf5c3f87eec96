/**
 * Symbolic values. A term stands for a natural number and has no declared width: zero extension is the identity,
 * and only the operations that wrap say where. So a value and its narrowed copy are one term, and a condition is
 * any term whose greatest value is 1. Terms are hash-consed, and `evaluate.ts` defines what each kind means.
 */
export type TermKind =
  | 'constant'
  | 'symbol'
  /** An unknown function, `name`, of arguments whose widths are `numbers`. */
  | 'apply'
  /** `constant` + Σ `numbers`·`args`, in integers; it is never negative. */
  | 'sum'
  /** The same, modulo 2^`bits`. */
  | 'wrap'
  /** `constant` + Π (`numbers` + `args`), in integers; it is never negative. */
  | 'product'
  /** Π `args`, modulo 2^`bits`. */
  | 'monomial'
  /** The operator over `constant` and `args`. */
  | BitwiseKind
  /** The lowest `bits` bits, and all but those. */
  | 'low'
  | 'high'
  /** Shifts by a variable; the first two work on `bits` bits. */
  | 'shl'
  | 'ashr'
  | 'lshr'
  /** Dividing by zero gives 0, and leaves the dividend. */
  | 'quotient'
  | 'remainder'
  /** Σ `numbers`·`args` against `constant`, in integers. */
  | 'less'
  | 'equal'
  /** A node of a binary decision diagram, and a choice between any values: condition, if set, if clear. */
  | 'decision'
  | 'ite'
  /** Arrays: one with known contents, a word of one, and one with a word replaced. */
  | 'table'
  | 'select'
  | 'store';

export type BitwiseKind = 'and' | 'or' | 'xor';

export interface Shape {
  readonly kind: TermKind;
  readonly args?: readonly Term[];
  readonly numbers?: readonly bigint[];
  readonly constant?: bigint;
  readonly bits?: number;
  readonly name?: string;
}

/** What is known of a term's value whatever its symbols are; of an array, of each of its words. */
export interface Extent {
  readonly least?: bigint;
  readonly greatest: bigint;
  /** The bits that may be set. */
  readonly mask?: bigint;
  /** Positive for an array. */
  readonly indexWidth?: number;
}

export interface Term extends Required<Shape>, Required<Extent> {
  /** Greater than the ids of the arguments. */
  readonly id: number;
  /** The number of bits in `greatest`. */
  readonly width: number;
  /** The longest way down to a leaf. */
  readonly depth: number;
  /** The most sums that are shifted right on any way down, memory and calls aside. */
  readonly mixing: number;
}

export function isCondition(term: Term): boolean {
  return term.width === 1 && term.kind !== 'constant';
}

export function byAge(a: Term, b: Term): number {
  return a.id - b.id;
}

/**
 * Computes a result for `root` from the results for its arguments, without recursion, since terms get very deep.
 * `results` carries over what is known; `shortcut` may give a term's result without a look at its arguments.
 */
export function foldTerm<T>(
  root: Term,
  results: Map<Term, T>,
  combine: (term: Term, args: T[]) => T,
  shortcut?: (term: Term) => T | undefined,
): T {
  const pending = [root];
  for (let term = pending.at(-1); term; term = pending.at(-1)) {
    const known = results.get(term) ?? shortcut?.(term);
    const height = pending.length;
    if (known === undefined) for (const arg of term.args) if (!results.has(arg)) pending.push(arg);
    if (pending.length > height) continue;
    results.set(
      term,
      known ??
        combine(
          term,
          term.args.map((arg) => results.get(arg) as T),
        ),
    );
    pending.pop();
  }
  return results.get(root) as T;
}

/** The terms and all that they are made of. */
export function coneOf(roots: readonly Term[]): Set<Term> {
  const cone = new Set(roots);
  for (const term of cone) for (const arg of term.args) cone.add(arg);
  return cone;
}
