/**
 * Every obligation of a proof as SMT-LIB, for another solver to check. Most obligations are settled because both
 * sides normalise to one term, so besides what the prover decided, each step of the normaliser is an obligation: that
 * the operation, as SMT-LIB defines it, gives the term that was built for it. Nothing is abstracted.
 */
import { isFloatOperator } from '../../ir/float-operators.js';
import { type Operator, OPERATORS } from '../../ir/operators.js';
import type { Region } from '../polyhedra/affine.js';
import type { Prover } from '../prover/prover.js';
import { SmtScript } from '../prover/smt-script.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { integerQuery } from './integer-query.js';

const RENAMED: Partial<Record<Operator, string>> = { ptradd: 'bvadd', eq: '=', ne: 'distinct' };

export class Journal {
  private readonly script = new SmtScript(() => true, false);
  private readonly claims = new Set<string>();
  private readonly empties = new Set<string>();
  private depth = 0;

  /** Records what the engine asks of these two; what they ask of themselves on the way is their own business. */
  watch(terms: Terms, prover: Prover): void {
    const { logic, arrays } = terms;
    const at = (term: Term, width = term.width): string => this.script.fitted(term, Math.max(1, width));
    const holds = (condition: Term): string => `(= ${at(condition)} #b1)`;
    const widest = (...all: Term[]): number => Math.max(...all.map(({ width }) => width));

    terms.compute = this.recording(terms.compute.bind(terms), (result, operator, args, widths, width) => {
      const raw = operation(
        operator,
        args.map((arg, position) => at(arg, widths[position])),
        widths,
        width,
      );
      return raw && `(= ${raw} ${at(result, width)})`;
    });
    terms.low = this.recording(terms.low.bind(terms), (result, term, bits) =>
      result === term || bits === 0 ? undefined : `(= ((_ zero_extend 1) ${at(term, bits)}) ${at(result, bits + 1)})`,
    );
    logic.ite = this.recording(logic.ite.bind(logic), (result, condition, a, b) => {
      const width = widest(result, a, b);
      return a === b || condition.kind === 'constant'
        ? undefined
        : `(= (ite ${holds(condition)} ${at(a, width)} ${at(b, width)}) ${at(result, width)})`;
    });
    logic.relative = this.recording(
      logic.relative.bind(logic),
      (result, condition, care) => `(=> ${holds(care)} (= ${at(condition)} ${at(result)}))`,
    );
    arrays.select = this.recording(
      arrays.select.bind(arrays),
      (result, ...[array, index]) =>
        `(= (select ${at(array)} ${at(index, array.indexWidth)}) ${at(result, array.width)})`,
    );
    arrays.store = this.recording(
      arrays.store.bind(arrays),
      (result, array, index, word) =>
        `(= (store ${at(array)} ${at(index, array.indexWidth)} ${at(word, array.width)}) ${at(result)})`,
    );
    prover.areEqual = this.recording(prover.areEqual.bind(prover), (isEqual, ...[a, b, guard]) => {
      if (!isEqual) return undefined;
      const given = a === b ? [] : [prover.context, guard, ...prover.facts];
      return `(=> (and true true ${given.map(holds).join(' ')}) (= ${at(a, widest(a, b))} ${at(b, widest(a, b))}))`;
    });
  }

  noteEmpty(region: Region): void {
    this.empties.add(integerQuery(region));
  }

  /** Each `check-sat` must answer `unsat`. */
  toSmtLib(): string {
    const checks = [...this.claims].map((claim) => `(push 1) (assert (not ${claim})) (check-sat) (pop 1)`);
    const integers = this.empties.size > 0 ? ['(set-logic QF_LIA)', ...this.empties, '(reset)'] : [];
    return ['(set-logic QF_AUFBV)', this.script.toString(), ...checks, '(reset)', ...integers, ''].join('\n');
  }

  private recording<Args extends unknown[], Result>(
    method: (...args: Args) => Result,
    claimOf: (result: Result, ...args: NoInfer<Args>) => string | undefined,
  ): (...args: Args) => Result {
    return (...args) => {
      this.depth++;
      const result = method(...args);
      const claim = --this.depth === 0 ? claimOf(result, ...args) : undefined;
      if (claim) this.claims.add(claim);
      return result;
    };
  }
}

/** Nothing for a copy, nor for floating point, which the proof takes for unknown functions. */
function operation(
  operator: Operator,
  args: readonly string[],
  widths: readonly number[],
  width: number,
): string | undefined {
  const [a, b, c] = args;
  const applied = `(${RENAMED[operator] ?? `bv${operator}`} ${args.join(' ')})`;
  switch (OPERATORS[operator].shape) {
    case 'binary':
      return isFloatOperator(operator) ? undefined : applied;
    case 'comparison':
      return isFloatOperator(operator) ? undefined : `(ite ${applied} #b1 #b0)`;
    case 'shift': {
      const wide = Math.max(...widths);
      const shifted = `((_ ${operator === 'ashr' ? 'sign' : 'zero'}_extend ${wide - width}) ${a})`;
      return `((_ extract ${width - 1} 0) (bv${operator} ${shifted} ((_ zero_extend ${wide - widths[1]}) ${b})))`;
    }
    case 'select':
      return `(ite (= ${a} #b1) ${b} ${c})`;
    case 'widen':
      return `((_ ${operator === 'sext' ? 'sign' : 'zero'}_extend ${width - widths[0]}) ${a})`;
    case 'narrow':
      return `((_ extract ${width - 1} 0) ${a})`;
    case 'unary':
    case 'conversion':
      return undefined;
  }
}
