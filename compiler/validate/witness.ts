/** What a failed proof has learnt about where two programs differ. The refuter decides what it is worth. */
import { isFloatOperator } from '../ir/float-operators.js';
import { isOperator, OPERATORS } from '../ir/operators.js';
import type { Both } from './relation/relation.js';
import type { Concrete } from './terms/evaluate.js';
import type { Term } from './terms/term.js';
import { Unproved } from './unproved.js';

/** The value of an input, or of one word of it. The symbol is one of those that a call starts with. */
export interface Input {
  readonly symbol: Term;
  readonly index: bigint;
  readonly value: bigint;
}

export interface Witness {
  /** An input that a call does not name is zero. */
  readonly calls: readonly (readonly Input[])[];
  /** What one output of the only call was computed to be, from all that it depends on. No object means the result. */
  readonly computed?: { readonly object?: string; readonly index: bigint; readonly values: Both<bigint> };
}

export class Suspected extends Unproved {
  constructor(
    { message, location }: Unproved,
    readonly witnesses: () => Iterable<Witness>,
  ) {
    super(message, location);
  }
}

/** What proofs take for an unknown function, where that is a floating-point operation. */
export function floatValue({ name, numbers, width }: Term, args: readonly Concrete[]): bigint | undefined {
  if (!isOperator(name) || !isFloatOperator(name)) return undefined;
  return OPERATORS[name].evaluate(args as bigint[], numbers.map(Number), width);
}
