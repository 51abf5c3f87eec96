/**
 * Values on the way from one class of states to the next. Each lies in an interval. One that is the same throughout
 * the class also has a formula: a number, or an expression in the inputs that have been read on the way.
 */
import { OPPOSITE } from '../analysis/conditions.js';
import {
  constrain,
  everything,
  type Interval,
  isEverything,
  meet,
  resultInterval,
  wrapped,
} from '../analysis/interval.js';
import type { Compute } from '../ir/instruction.js';
import { type Operator, OPERATORS } from '../ir/operators.js';
import { signed, unsigned } from '../support/bits.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { read, type Reading } from './classes.js';

export interface Datum {
  readonly width: number;
  readonly interval: Interval;
  readonly formula?: string;
  readonly definition?: { readonly operator: Operator; readonly args: readonly Datum[] };
  /** Present where the interval stands for one that has no end, and is cut off only by the width. */
  readonly unbounded?: Reading;
  /** Of the operation that made it. */
  readonly location?: SourceLocation;
}

const SIGNS: Partial<Record<Operator, string>> = {
  ...{ add: '+', sub: '-', mul: '*', sdiv: '/', udiv: '/u', srem: '%', urem: '%u', and: '&', or: '|', xor: '^' },
  ...{ shl: '<<', ashr: '>>', lshr: '>>u', eq: '==', ne: '!=', slt: '<', ult: '<u', sle: '<=', ule: '<=u' },
};
const LONGEST_FORMULA = 400;
/** How many operations below a value are looked at again when more has become known. */
const REVISIT_DEPTH = 4;

export function exactly(number: bigint, width: number): Datum {
  const formula = String(width === 1 ? unsigned(number, 1) : signed(number, width));
  return { width, interval: wrapped(number, number, width), formula };
}

export function input(name: string, width: number): Datum {
  return { width, interval: everything(width), formula: name };
}

export function isExact({ least, greatest }: Interval): boolean {
  return least === greatest;
}

/** `onOverflow` hears of an operation that is taken not to overflow. */
export function compute(action: Compute, args: readonly Datum[], onOverflow: () => void): Datum {
  const { operator, result, location } = action;
  const { width } = result;
  if (operator === 'copy') return args[0];
  const interval = intervalOf(operator, args, width, (arg) => arg.interval);
  if (isExact(interval)) return exactly(interval.least, width);
  if (width === 1 && (operator === 'and' || operator === 'or')) {
    const undecided = args.filter((arg) => !isExact(arg.interval));
    if (undecided.length === 1) return undecided[0];
  }
  const reading = args.find((arg) => arg.unbounded)?.unbounded;
  const mayWrap = reading && isEverything(read(interval, width, reading), width);
  const ideal = mayWrap ? withoutOverflow(operator, args, reading) : undefined;
  if (ideal) onOverflow();
  const isUniform = args.every((arg) => arg.formula !== undefined);
  const formula = isUniform ? formulaOf(operator, args, width).slice(0, LONGEST_FORMULA) : undefined;
  return { width, interval: ideal ?? interval, formula, definition: { operator, args }, unbounded: reading, location };
}

function intervalOf(operator: Operator, args: readonly Datum[], width: number, of: (arg: Datum) => Interval): Interval {
  const intervals = args.map(of);
  if (intervals.every(isExact)) {
    const bits = intervals.map(({ least }, place) => unsigned(least, args[place].width));
    const number = OPERATORS[operator].evaluate(
      bits,
      args.map((arg) => arg.width),
      width,
    );
    return { least: number, greatest: number };
  }
  const isSet = width === 1 && operator === 'or' && intervals.some(({ least }) => least === 1n);
  return isSet ? { least: 1n, greatest: 1n } : resultInterval(operator, intervals, args[0].width, width);
}

/** What a sum or a product would be over the integers, as far as its width reaches. Nothing if that is anything. */
function withoutOverflow(operator: Operator, args: readonly Datum[], reading: Reading): Interval | undefined {
  if (operator !== 'add' && operator !== 'sub' && operator !== 'mul') return undefined;
  const { width } = args[0];
  // A constant that is added to an unsigned variable may be a negative step.
  const [a, b] = args.map(({ interval }) => read(interval, width, isExact(interval) ? 'signed' : reading));
  const corners = [a.least, a.greatest]
    .flatMap((p) => [b.least, b.greatest].map((q) => (operator === 'add' ? p + q : operator === 'sub' ? p - q : p * q)))
    .sort((p, q) => Number(p - q));
  const all = read(everything(width), width, reading);
  const least = corners[0] > all.least ? corners[0] : all.least;
  const greatest = corners[3] < all.greatest ? corners[3] : all.greatest;
  return least >= greatest || isEverything({ least, greatest }, width) ? undefined : wrapped(least, greatest, width);
}

function formulaOf(operator: Operator, args: readonly Datum[], width: number): string {
  const [first] = args;
  if (operator === 'zext' || operator === 'sext') return `${first.formula}`;
  if (operator === 'xor' && width === 1 && args[1].formula === '1') return negationOf(first);
  const truth = args.map(truthIn).find((found) => found);
  const number = args.find(({ formula }) => formula === '0' || formula === '1');
  if (truth && number && (operator === 'eq' || operator === 'ne'))
    return (operator === 'eq') === (number.formula === '1') ? `${truth.formula}` : negationOf(truth);
  const parts = args.map(({ formula = '' }) => (formula.includes(' ') ? `(${formula})` : formula));
  if (operator === 'trunc') return `(i${width})${parts[0]}`;
  const sign = SIGNS[operator];
  if (!sign) return `${operator}(${args.map(({ formula }) => formula).join(', ')})`;
  const isBackward = OPPOSITE[operator] !== undefined && isExact(first.interval);
  return isBackward ? parts.reverse().join(` ${sign.replace('<', '>')} `) : parts.join(` ${sign} `);
}

/** C's truth values are numbers, so that `(a < b) == 0` stands for `a >= b`. */
export function truthIn({ definition }: Datum): Datum | undefined {
  return definition?.operator === 'zext' && definition.args[0].width === 1 ? definition.args[0] : undefined;
}

export function negationOf({ formula, definition }: Datum): string {
  const opposite = definition && OPPOSITE[definition.operator];
  if (opposite) return formulaOf(opposite, definition.args.toReversed(), 1);
  return formula?.includes(' ') ? `!(${formula})` : `!${formula}`;
}

/** What the tests on one way have shown. It serves to leave out the ways that cannot be taken. */
export class Findings {
  constructor(
    private readonly narrowed: ReadonlyMap<Datum, Interval> = new Map(),
    private readonly excluded: readonly (readonly [Datum, bigint])[] = [],
  ) {}

  intervalOf(datum: Datum, depth = REVISIT_DEPTH): Interval {
    const { definition, width } = datum;
    const own = this.narrowed.get(datum) ?? datum.interval;
    if (!definition || depth === 0 || this.narrowed.size === 0) return own;
    const again = intervalOf(definition.operator, definition.args, width, (arg) => this.intervalOf(arg, depth - 1));
    return meet(own, again, width) ?? own;
  }

  /** Nothing where the datum cannot lie in the interval. */
  given(datum: Datum, interval: Interval): Findings | undefined {
    const left = meet(this.intervalOf(datum), interval, datum.width);
    const isExcluded = (number: bigint): boolean => this.excluded.some(([one, bad]) => one === datum && bad === number);
    if (!left || (isExact(left) && isExcluded(left.least))) return undefined;
    const findings = new Findings(new Map(this.narrowed).set(datum, left), this.excluded);
    if (!isExact(left)) return findings;
    const truth = truthIn(datum);
    if (truth) return findings.given(truth, left);
    return datum.width === 1 ? findings.withParts(datum, left.least === 1n) : findings;
  }

  private withParts({ definition }: Datum, holds: boolean): Findings | undefined {
    if (!definition) return this;
    const [a, b] = definition.args;
    const truth = (set: boolean): Interval => exactly(BigInt(set), 1).interval;
    if (definition.operator === (holds ? 'and' : 'or')) return this.given(a, truth(holds))?.given(b, truth(holds));
    if (definition.operator === 'xor' && b.formula === '1') return this.given(a, truth(!holds));
    const opposite = OPPOSITE[definition.operator];
    if (!opposite) return this;
    const [subject, other] = isExact(a.interval) ? [b, a] : [a, b];
    const [relation, limit] = [holds ? definition.operator : opposite, this.intervalOf(other)];
    const left = constrain(this.intervalOf(subject), relation, (subject === b) === holds, limit, subject.width);
    const excluded = relation === 'ne' && isExact(limit) ? [[subject, limit.least] as const] : [];
    return left && new Findings(this.narrowed, [...this.excluded, ...excluded]).given(subject, left);
  }
}
