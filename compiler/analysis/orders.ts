/**
 * What the comparisons that are known to hold say about others. Each value is two integers, its signed and its
 * unsigned reading, and each fact bounds a difference of two readings; a shortest path gives the tightest bound that
 * follows. Sums with constants and changes of width join in only where the bounds show that they do not wrap.
 */
import type { Compute } from '../ir/instruction.js';
import { type Operand, operandKey } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import { ones, signed } from '../support/bits.js';
import { obtain } from '../support/collections.js';
import { type Assumptions, OPPOSITE } from './conditions.js';
import { asSigned, asUnsigned, everything, type Interval, resultInterval } from './interval.js';
import type { Definitions } from './uses.js';

const READINGS = ['signed', 'unsigned'] as const;
type Reading = (typeof READINGS)[number];

/** An integer: an unknown, plus a constant. */
interface Point {
  readonly unknown: string;
  readonly offset: bigint;
}

const ZERO = '0';
const STEPS: readonly Operator[] = ['add', 'zext', 'sext', 'trunc'];
/** How many sums and changes of width are looked through. */
const DEPTH = 3;

/** The operand, and what it is made from by steps that keep order unless they wrap. */
export function lineageOf(operand: Operand, definitions: Definitions): Operand[] {
  const lineage = [operand];
  for (const member of lineage) {
    const step = stepTo(member, definitions);
    if (step && lineage.length <= DEPTH) lineage.push(step.args[0]);
  }
  return lineage.filter(({ kind }) => kind !== 'constant');
}

function stepTo(operand: Operand, definitions: Definitions): Compute | undefined {
  const step = definitions(operand);
  const isStep = step && STEPS.includes(step.operator) && step.args.slice(1).every(({ kind }) => kind === 'constant');
  return isStep ? step : undefined;
}

interface Comparison {
  readonly operator: Operator;
  readonly args: readonly Operand[];
}

export function comparisonsIn(known: Assumptions, definitions: Definitions): Comparison[] {
  return known.flatMap(({ condition, holds }): Comparison[] => {
    const test = definitions(condition);
    const opposite = test && OPPOSITE[test.operator];
    if (!opposite) return [];
    return [holds ? test : { operator: opposite, args: test.args.toReversed() }];
  });
}

/** Whether the comparison must hold, cannot hold, or may do either. */
export function decide(facts: readonly Comparison[], asked: Comparison, definitions: Definitions): boolean | undefined {
  const orders = new Orders([...facts, asked], definitions);
  orders.assume(facts);
  if (orders.isContradictory()) return undefined;
  if (orders.implies(asked)) return true;
  const opposite = OPPOSITE[asked.operator];
  return opposite && orders.implies({ operator: opposite, args: asked.args.toReversed() }) ? false : undefined;
}

function pointOf(operand: Operand, reading: Reading): Point {
  if (operand.kind !== 'constant') return { unknown: `${reading} ${operandKey(operand)}`, offset: 0n };
  return { unknown: ZERO, offset: reading === 'signed' ? signed(operand.value, operand.width) : operand.value };
}

function constantPoint(offset: bigint): Point {
  return { unknown: ZERO, offset };
}

function read(interval: Interval, width: number, reading: Reading): Interval {
  return (reading === 'signed' ? asSigned : asUnsigned)(interval, width);
}

class Orders {
  /** `bounds.get(a).get(b)` is at least a − b. It is kept closed under adding up. */
  private readonly bounds = new Map<string, Map<string, bigint>>([[ZERO, new Map([[ZERO, 0n]])]]);
  private readonly operands = new Map<string, Operand>();
  private readonly unequal: (readonly Operand[])[] = [];

  constructor(
    comparisons: readonly Comparison[],
    private readonly definitions: Definitions,
  ) {
    for (const operand of comparisons.flatMap(({ args }) => args).flatMap((arg) => lineageOf(arg, definitions))) {
      if (this.operands.has(operandKey(operand))) continue;
      this.operands.set(operandKey(operand), operand);
      for (const reading of READINGS) {
        const [point, range] = [pointOf(operand, reading), read(this.rangeOf(operand), operand.width, reading)];
        this.bounds.set(point.unknown, new Map([[point.unknown, 0n]]));
        this.add(constantPoint(range.least), point, 0n);
        this.add(point, constantPoint(range.greatest), 0n);
      }
    }
  }

  assume(facts: readonly Comparison[]): void {
    for (const { operator, args } of facts) {
      if (operator === 'ne') this.unequal.push(args);
      else for (const [a, b, most] of differencesOf({ operator, args })) this.add(a, b, most);
    }
    for (let round = 0; round <= DEPTH; round++) if (!this.drawConsequences()) break;
  }

  isContradictory(): boolean {
    return [...this.bounds].some(([unknown, row]) => (row.get(unknown) ?? 0n) < 0n);
  }

  implies({ operator, args: [a, b] }: Comparison): boolean {
    const isAtMost = (x: Operand, y: Operand, reading: Reading): boolean =>
      this.holds(pointOf(x, reading), pointOf(y, reading), 0n);
    const isEqual = (x: Operand, y: Operand): boolean =>
      x.width === y.width && READINGS.some((reading) => isAtMost(x, y, reading) && isAtMost(y, x, reading));
    if (operator === 'eq') return isEqual(a, b);
    if (operator !== 'ne') return differencesOf({ operator, args: [a, b] }).every((bound) => this.holds(...bound));
    return [
      [a, b],
      [b, a],
    ].some(
      ([x, y]) =>
        READINGS.some((reading) => this.holds(pointOf(x, reading), pointOf(y, reading), -1n)) ||
        this.unequal.some(([p, q]) => isEqual(x, p) && isEqual(y, q)),
    );
  }

  /** What the operand's own operation allows, whatever it is applied to. */
  private rangeOf(operand: Operand): Interval {
    const definition = this.definitions(operand);
    if (!definition) return everything(operand.width);
    const args = definition.args.map((arg) =>
      arg.kind === 'constant' ? { least: arg.value, greatest: arg.value } : everything(arg.width),
    );
    return resultInterval(definition.operator, args, definition.args[0].width, operand.width);
  }

  /** Whether anything was learnt. */
  private drawConsequences(): boolean {
    let learnt = false;
    const equate = (a: Point, b: Point): void => {
      learnt = [this.add(a, b, 0n), this.add(b, a, 0n)].includes(true) || learnt;
    };
    for (const operand of this.operands.values()) {
      const step = stepTo(operand, this.definitions);
      // Each of these has the operand's bits, so it is the operand's reading wherever it lies in that reading's range.
      const modulus = 1n << BigInt(operand.width);
      const congruent = READINGS.flatMap((reading) =>
        [0n, reading === 'signed' ? modulus : -modulus].map((offset) => ({ ...pointOf(operand, reading), offset })),
      );
      if (step && this.operands.has(operandKey(step.args[0]))) {
        const addend = step.operator === 'add' ? pointOf(step.args[1], 'signed').offset : 0n;
        for (const reading of READINGS.filter((one) => step.operator !== (one === 'signed' ? 'zext' : 'sext')))
          congruent.push({ ...pointOf(step.args[0], reading), offset: addend });
      }
      for (const reading of READINGS) {
        const least = reading === 'signed' ? -ones(operand.width - 1) - 1n : 0n;
        const fits = (point: Point): boolean =>
          this.holds(constantPoint(least), point, 0n) && this.holds(point, constantPoint(least), ones(operand.width));
        for (const point of congruent.filter(fits)) equate(pointOf(operand, reading), point);
      }
    }
    for (const pair of this.unequal) {
      for (const reading of READINGS) {
        const [a, b] = pair.map((operand) => pointOf(operand, reading));
        if (this.holds(a, b, 0n)) learnt = this.add(a, b, -1n) || learnt;
        else if (this.holds(b, a, 0n)) learnt = this.add(b, a, -1n) || learnt;
      }
    }
    return learnt;
  }

  /** Whether a − b ≤ `most` is known. */
  private holds(a: Point, b: Point, most: bigint): boolean {
    const bound = this.bounds.get(a.unknown)?.get(b.unknown);
    return bound !== undefined && bound + a.offset - b.offset <= most;
  }

  /** Notes that a − b ≤ `most`, and tells whether that is news. */
  private add(a: Point, b: Point, most: bigint): boolean {
    if (this.holds(a, b, most)) return false;
    const onward = [...obtain(this.bounds, b.unknown, () => new Map())];
    for (const row of this.bounds.values()) {
      const toward = row.get(a.unknown);
      if (toward === undefined) continue;
      for (const [end, rest] of onward) {
        const bound = toward + most - a.offset + b.offset + rest;
        if (bound < (row.get(end) ?? bound + 1n)) row.set(end, bound);
      }
    }
    return true;
  }
}

/** For any comparison but `ne`: triples that each say a − b ≤ most. */
function differencesOf({ operator, args }: Comparison): [a: Point, b: Point, most: bigint][] {
  const readings = READINGS.filter((reading) => operator === 'eq' || operator.startsWith(reading[0]));
  return readings.flatMap((reading): [Point, Point, bigint][] => {
    const [a, b] = args.map((arg) => pointOf(arg, reading));
    if (operator !== 'eq') return [[a, b, operator.endsWith('lt') ? -1n : 0n]];
    return [
      [a, b, 0n],
      [b, a, 0n],
    ];
  });
}
