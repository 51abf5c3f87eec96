/**
 * Conditions as reduced, ordered binary decision diagrams, and the choices that they make between values.
 * An atom is any condition that is no `decision`; the oldest is tested first, as the program itself tested it.
 */
import { memoize } from '../../support/collections.js';
import type { TermTable } from './table.js';
import type { Term } from './term.js';
import { TupleMap } from './tuple-map.js';

/** An operation that needs more steps than this gives a new atom, so that no diagram explodes. */
const MOST_STEPS = 2000;

/** One-bit data that is chosen among larger conditions gets a new atom, or its history would spread into every guard. */
const LARGEST_CHOICE = 40;

class TooManySteps extends Error {}

const sizeOfDiagram = memoize((root: Term): number => {
  const nodes = new Set([root]);
  for (const node of nodes) {
    if (nodes.size > LARGEST_CHOICE) break;
    for (const child of node.args.slice(1)) if (child.kind === 'decision') nodes.add(child);
  }
  return nodes.size;
});

/** The nodes of a condition's diagram, counted as far as it matters. */
export function sizeOf(condition: Term): number {
  return condition.kind === 'decision' ? sizeOfDiagram(condition) : 1;
}

export function topAtom(condition: Term): Term {
  return condition.kind === 'decision' ? condition.args[0] : condition;
}

/** The atoms at the top of a condition that have one value wherever it holds, oldest first, with those values. */
export function forcedAtoms(condition: Term): [atom: Term, truth: boolean][] {
  const forced: [Term, boolean][] = [];
  let node = condition;
  while (node.kind === 'decision') {
    const [atom, ifSet, ifClear] = node.args;
    if (ifSet.greatest > 0n && ifClear.greatest > 0n) return forced;
    forced.push([atom, ifSet.greatest > 0n]);
    node = ifSet.greatest > 0n ? ifSet : ifClear;
  }
  return node.kind === 'constant' ? forced : [...forced, [node, true]];
}

export class Logic {
  private readonly decided = new TupleMap<Term>();
  private readonly restricted = new TupleMap<Term>();
  private readonly chosen = new TupleMap<Term>();
  private readonly tooLarge = new TupleMap<true>();
  private steps = 0;
  /** The steps of all operations so far. */
  work = 0;

  constructor(
    private readonly table: TermTable,
    private readonly rangeOfChoice: (args: readonly Term[]) => readonly [least: bigint, greatest: bigint],
  ) {}

  not(a: Term): Term {
    return this.ite(a, this.table.zero, this.table.one);
  }

  and(a: Term, b: Term): Term {
    return this.ite(a, b, this.table.zero);
  }

  or(a: Term, b: Term): Term {
    return this.ite(a, this.table.one, b);
  }

  xor(a: Term, b: Term): Term {
    return this.ite(a, this.not(b), b);
  }

  ite(condition: Term, ifSet: Term, ifClear: Term): Term {
    if (condition.kind === 'constant') return condition.constant ? ifSet : ifClear;
    if (ifSet === ifClear) return ifSet;
    if (ifSet.width > 1 || ifClear.width > 1) return this.choose(condition, ifSet, ifClear);
    const isConnective = ifSet.kind === 'constant' || ifClear.kind === 'constant';
    if (!isConnective && sizeOf(condition) + sizeOf(ifSet) + sizeOf(ifClear) > LARGEST_CHOICE)
      return this.opaqueChoice(condition, ifSet, ifClear);
    const decision = this.withinBudget(
      () => this.decide(condition, ifSet, ifClear),
      condition.id,
      ifSet.id,
      ifClear.id,
    );
    return decision ?? this.opaqueChoice(condition, ifSet, ifClear);
  }

  /** A simple condition that equals `condition` wherever `care` holds (the restriction of Coudert and Madre). */
  relative(condition: Term, care: Term): Term {
    return this.withinBudget(() => this.restrict(condition, care), condition.id, care.id, -1) ?? condition;
  }

  /** Of a condition and its negation, exactly one is positive: the one that is false where every atom is. */
  isPositive(condition: Term): boolean {
    let node = condition;
    while (node.kind === 'decision') node = node.args[2];
    return node !== this.table.one;
  }

  private choose(condition: Term, ifSet: Term, ifClear: Term): Term {
    if (!this.isPositive(condition)) return this.choose(this.not(condition), ifClear, ifSet);
    if (ifSet.kind === 'ite' && ifSet.args[0] === condition) return this.ite(condition, ifSet.args[1], ifClear);
    if (ifClear.kind === 'ite' && ifClear.args[0] === condition) return this.ite(condition, ifSet, ifClear.args[2]);
    return this.opaqueChoice(condition, ifSet, ifClear);
  }

  private opaqueChoice(condition: Term, a: Term, b: Term): Term {
    const known = this.chosen.get(condition.id, a.id, b.id);
    if (known) return known;
    const args = [condition, a, b];
    const [least, greatest] = a.indexWidth > 0 ? [a.least, a.greatest] : this.rangeOfChoice(args);
    const extent = { least, greatest, mask: a.mask | b.mask, indexWidth: a.indexWidth };
    return this.chosen.put(this.table.intern({ kind: 'ite', args }, extent), condition.id, a.id, b.id);
  }

  /** An operation that ran out once is not tried again, lest the two sides get different terms for it. */
  private withinBudget(attempt: () => Term, a: number, b: number, c: number): Term | undefined {
    this.steps = 0;
    try {
      if (!this.tooLarge.get(a, b, c)) return attempt();
    } catch (error) {
      if (!(error instanceof TooManySteps)) throw error;
      this.tooLarge.put(true, a, b, c);
    }
    return undefined;
  }

  private step(): void {
    this.work++;
    if (++this.steps > MOST_STEPS) throw new TooManySteps();
  }

  private decide(f: Term, g: Term, h: Term): Term {
    if (f.kind === 'constant') return f.constant ? g : h;
    if (g === h) return g;
    if (g === this.table.one && h === this.table.zero) return f;
    const known = this.decided.get(f.id, g.id, h.id);
    if (known) return known;
    this.step();
    const atom = oldestAtom(oldestAtom(topAtom(f), g), h);
    const arm = (side: 1 | 2): Term =>
      this.decide(this.cofactor(f, atom, side), this.cofactor(g, atom, side), this.cofactor(h, atom, side));
    return this.decided.put(this.node(atom, arm(1), arm(2)), f.id, g.id, h.id);
  }

  private restrict(f: Term, care: Term): Term {
    if (f.kind === 'constant' || care.kind === 'constant') return f;
    if (f === care) return this.table.one;
    return this.restricted.get(f.id, care.id) ?? this.restricted.put(this.restrictTop(f, care), f.id, care.id);
  }

  private restrictTop(f: Term, care: Term): Term {
    const { zero, one } = this.table;
    this.step();
    const atom = oldestAtom(topAtom(f), care);
    const [careSet, careClear] = [this.cofactor(care, atom, 1), this.cofactor(care, atom, 2)];
    if (atom !== topAtom(f)) return this.restrict(f, this.decide(careSet, one, careClear));
    const [ifSet, ifClear] = [this.cofactor(f, atom, 1), this.cofactor(f, atom, 2)];
    if (careSet === zero) return this.restrict(ifClear, careClear);
    if (careClear === zero) return this.restrict(ifSet, careSet);
    return this.node(atom, this.restrict(ifSet, careSet), this.restrict(ifClear, careClear));
  }

  /** The condition where its top atom, if that is `atom`, is set (side 1) or clear (side 2). */
  cofactor(condition: Term, atom: Term, side: 1 | 2): Term {
    if (condition === atom) return side === 1 ? this.table.one : this.table.zero;
    return condition.kind === 'decision' && condition.args[0] === atom ? condition.args[side] : condition;
  }

  private node(atom: Term, ifSet: Term, ifClear: Term): Term {
    if (ifSet === ifClear) return ifSet;
    if (ifSet === this.table.one && ifClear === this.table.zero) return atom;
    return this.table.intern({ kind: 'decision', args: [atom, ifSet, ifClear] }, { greatest: 1n });
  }
}

function oldestAtom(atom: Term, condition: Term): Term {
  return condition.kind !== 'constant' && topAtom(condition).id < atom.id ? topAtom(condition) : atom;
}
