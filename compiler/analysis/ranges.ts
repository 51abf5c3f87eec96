/**
 * The interval of each value, by abstract interpretation. A use sees its operand through the conditions that lead
 * to it, of branches and of selects, which is what bounds a loop counter. Intervals at loop headers widen toward
 * the limits that their counters are compared with, and then shrink again.
 */
import { flowGraphOf } from '../ir/flow-graph.js';
import type { Compute, Read } from '../ir/instruction.js';
import { initialWord, type MemoryObject, wordCount, wordWidth } from '../ir/memory-object.js';
import { type Constant, constant, type Operand, type Value } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, objectNamed } from '../ir/traverse.js';
import { memoize, obtain, range } from '../support/collections.js';
import { type Assumptions, assuming, assumingEdge, common, OPPOSITE, truthOf } from './conditions.js';
import { isConstantObject } from './footprint.js';
import { cycleHeadersOf, incomingEdgesOf } from './incoming-edges.js';
import {
  asSigned,
  constrain,
  everything,
  type Interval,
  isEverything,
  join,
  meet,
  resultInterval,
  sameInterval,
  wrapped,
} from './interval.js';
import { snap, type Stride, stridesOf } from './strides.js';
import { type Definitions, definitionsOf } from './uses.js';

/** How many definitions above a use are evaluated again under the conditions of that use. */
const REVISIT_DEPTH = 2;
/** An interval that has grown this often is given up. */
const MOST_WIDENINGS = 10;
/** A value that is compared with nothing may just be picking up a few others; it grows freely this often. */
const FREE_GROWTHS = 4;
const NARROWING_SWEEPS = 2;
/** A join of more edges knows only what its dominator knows. */
const FEW_EDGES = 4;
/** The contents of a larger table would be slow to prove bounded. */
const LARGEST_TABLE = 256;
/** The operators by which a counter advances. */
const STEPS: readonly Operator[] = ['add', 'sub', 'shl', 'mul'];

export class Ranges {
  /** No entry: no run has been seen to define the value. */
  private readonly intervals = new Map<string, Interval>();
  private readonly assumptions: Assumptions[] = [];
  private readonly edgeAssumptions: Assumptions[][] = [];
  private readonly definitions: Definitions;
  private readonly strides: (operand: Operand) => Stride;
  private readonly widenings = new Map<string, number>();
  /** For each value, what it is compared with, either itself or after a step; `offset` is that step if it is a constant sum. */
  private readonly limits = new Map<string, { limit: Operand; offset: bigint }[]>();

  constructor(
    private readonly fn: SsaFunction,
    private readonly program: Program,
    /** What the words of some objects are taken to lie in. */
    private readonly contents: ReadonlyMap<string, Interval> = new Map(),
  ) {
    this.definitions = definitionsOf(fn);
    this.strides = stridesOf(fn);
    this.gatherAssumptions();
    this.gatherLimits();
    for (const { name, width } of fn.parameters) this.intervals.set(name, everything(width));
    while (this.sweep(true));
    for (let sweep = 0; sweep < NARROWING_SWEEPS; sweep++) if (!this.sweep(false)) break;
  }

  /** Wherever the operand is defined. */
  of(operand: Operand): Interval {
    return this.under(operand, [], 0) ?? everything(operand.width);
  }

  /** The values of an operand that has any bounds lie multiples of this apart. */
  strideOf(operand: Operand): bigint {
    return isEverything(this.of(operand), operand.width) ? 1n : 1n << BigInt(this.strides(operand).bits);
  }

  constantOf(operand: Operand): Constant | undefined {
    const { least, greatest } = this.of(operand);
    return least === greatest ? constant(least, operand.width) : undefined;
  }

  /** Within the block of that number in the flow graph. */
  at(operand: Operand, block: number): Interval {
    return this.under(operand, this.assumptions[block], 0) ?? this.of(operand);
  }

  private gatherAssumptions(): void {
    const graph = flowGraphOf(this.fn);
    const along = ({ source, position }: { source: number; position: number }): Assumptions =>
      assumingEdge(this.assumptions[source], graph.blocks[source].terminator, position, this.definitions);
    const incoming = incomingEdgesOf(this.fn);
    incoming.forEach((edges, block) => {
      const forward = edges.filter(({ source }) => !graph.dominates(block, source));
      if (block === 0) this.assumptions.push([]);
      else if (forward.length > FEW_EDGES || forward.some(({ source }) => source > block))
        this.assumptions.push(this.assumptions[graph.immediateDominator[block]]);
      else this.assumptions.push(forward.map(along).reduce(common));
    });
    graph.blocks.forEach(({ parameters }, block) => {
      this.edgeAssumptions.push(parameters.length > 0 ? incoming[block].map(along) : []);
    });
  }

  private gatherLimits(): void {
    for (const instruction of instructionsOf(this.fn)) {
      if (instruction.kind !== 'compute' || !setsLimit(instruction)) continue;
      instruction.args.forEach((side, position) => {
        const step = this.definitions(side);
        const { offset } = this.splitOffset(side);
        const limit = instruction.args[1 - position];
        for (const counter of step && STEPS.includes(step.operator) ? step.args : [side])
          if (counter.kind === 'value') obtain(this.limits, counter.name, () => []).push({ limit, offset });
      });
    }
  }

  private splitOffset(operand: Operand): { base: Operand; offset: bigint } {
    const sum = this.definitions(operand);
    if (sum?.operator !== 'add' || sum.args[1].kind !== 'constant') return { base: operand, offset: 0n };
    return { base: sum.args[0], offset: BigInt.asIntN(operand.width, sum.args[1].value) };
  }

  /** Whether anything changed. */
  private sweep(rising: boolean): boolean {
    let changed = false;
    const record = ({ name }: Value, interval: Interval | undefined): void => {
      const old = this.intervals.get(name);
      if (!interval || (old && sameInterval(old, interval))) return;
      this.intervals.set(name, interval);
      changed = true;
    };
    flowGraphOf(this.fn).blocks.forEach(({ name, parameters, instructions }, block) => {
      const widens = rising && cycleHeadersOf(this.fn).has(name);
      parameters.forEach((parameter, position) => {
        // What comes in from outside the loop is widened where it comes from.
        let entering = widens ? this.intervals.get(parameter.name) : undefined;
        let all = entering;
        incomingEdgesOf(this.fn)[block].forEach(({ source, edge }, way) => {
          const seen = this.under(edge.args[position], this.edgeAssumptions[block][way], REVISIT_DEPTH);
          if (seen) all = join(all ?? seen, seen, parameter.width);
          if (source < block) entering = all;
        });
        record(parameter, widens && all ? this.widen(parameter, entering ?? all, all) : all);
      });
      for (const instruction of instructions) {
        if (instruction.kind === 'compute')
          record(instruction.result, this.evaluate(instruction, this.assumptions[block], 0));
        else if (instruction.kind === 'read') record(instruction.result, this.contentsOf(instruction));
        else if ('result' in instruction && instruction.result)
          record(instruction.result, everything(instruction.result.width));
      }
    });
    return changed;
  }

  private widen({ name, width }: Value, old: Interval, grown: Interval): Interval {
    if (sameInterval(old, grown)) return old;
    const count = (this.widenings.get(name) ?? 0) + 1;
    this.widenings.set(name, count);
    if (count > MOST_WIDENINGS) return everything(width);
    if (count <= FREE_GROWTHS && !this.limits.has(name)) return grown;

    const [before, after] = [asSigned(old, width), asSigned(grown, width)];
    if (isEverything(after, width)) return everything(width);
    // Two counters that are compared with each other would chase each other up, so constant limits go first.
    const stopsOf = (constant: boolean): bigint[] =>
      (this.limits.get(name) ?? [])
        .filter(({ limit }) => (limit.kind === 'constant') === constant)
        .flatMap(({ limit, offset }) => {
          const { least, greatest } = asSigned(this.of(limit), width);
          return [least, greatest].flatMap((stop) => [stop - offset, stop - 1n, stop, stop + 1n]);
        })
        .sort((a, b) => Number(a - b));
    const extremes = asSigned(everything(width), width);
    const ranks = [stopsOf(true), stopsOf(false), [extremes.least, -1n, 0n, extremes.greatest]];
    const below = ranks.flatMap(
      (stops) => stops.findLast((stop) => stop <= after.least && stop >= extremes.least) ?? [],
    );
    const above = ranks.flatMap(
      (stops) => stops.find((stop) => stop >= after.greatest && stop <= extremes.greatest) ?? [],
    );
    return wrapped(
      after.least < before.least ? below[0] : after.least,
      after.greatest > before.greatest ? above[0] : after.greatest,
      width,
    );
  }

  /** Nothing where the assumptions cannot hold. */
  private under(operand: Operand, known: Assumptions, depth: number): Interval | undefined {
    if (operand.kind === 'constant') return { least: operand.value, greatest: operand.value };
    if (operand.kind === 'symbol') return everything(operand.width);
    const { name, width } = operand;
    const isOperand = (other: Operand): boolean => other.kind === 'value' && other.name === name;
    let interval = this.intervals.get(name);
    if (!interval) return undefined;
    const definition = depth > 0 && known.length > 0 ? this.definitions(operand) : undefined;
    if (definition) {
      const again = this.evaluate(definition, known, depth - 1);
      interval = again && meet(interval, again, width);
    }
    for (const { condition, holds } of known) {
      const test = this.definitions(condition);
      const opposite = test && OPPOSITE[test.operator];
      if (!opposite || test.args[0].width !== width) continue;
      for (const side of [0, 1]) {
        const direct = isOperand(test.args[side]);
        const { base, offset } = direct ? { base: operand, offset: 0n } : this.splitOffset(test.args[side]);
        if (!interval || !isOperand(base)) continue;
        const moved = wrapped(interval.least + offset, interval.greatest + offset, width);
        const mirrored = (side === 1) === holds;
        const left = constrain(moved, holds ? test.operator : opposite, mirrored, this.of(test.args[1 - side]), width);
        interval = left && meet(interval, wrapped(left.least - offset, left.greatest - offset, width), width);
      }
    }
    // An interval that says nothing stays so: no hint will carry its stride past a loop header.
    return interval && (isEverything(interval, width) ? interval : snap(interval, this.strides(operand)));
  }

  private evaluate({ operator, args, result }: Compute, known: Assumptions, depth: number): Interval | undefined {
    if (operator === 'select') {
      const [condition, ...arms] = args;
      const seen = arms.flatMap((arm, position) => {
        const holds = position === 0;
        if (truthOf(known, condition) === !holds) return [];
        const chosen = assuming(known, { condition, holds }, this.definitions);
        return this.under(arm, chosen, Math.max(depth, this.definitions(arm)?.operator === 'select' ? 0 : 1)) ?? [];
      });
      return seen.length > 0 ? seen.reduce((a, b) => join(a, b, result.width)) : undefined;
    }
    const intervals = args.flatMap((arg) => this.under(arg, known, depth) ?? []);
    return intervals.length < args.length
      ? undefined
      : resultInterval(operator, intervals, args[0].width, result.width);
  }

  private contentsOf({ object, result }: Read): Interval {
    const table = objectNamed(this.program, object);
    const bounded = isConstantObject(this.program, object) && wordCount(table) <= LARGEST_TABLE;
    return this.contents.get(object) ?? (bounded ? tableInterval(table) : everything(result.width));
  }
}

/** A comparison, or a mask or a modulus that makes a counter wrap. */
function setsLimit({ operator, args }: Compute): boolean {
  return (
    OPPOSITE[operator] !== undefined || (['and', 'urem', 'srem'].includes(operator) && args[1].kind === 'constant')
  );
}

const tableInterval = memoize((table: MemoryObject): Interval =>
  range(wordCount(table))
    .map((index): Interval => ({ least: initialWord(table, index), greatest: initialWord(table, index) }))
    .reduce((a, b) => join(a, b, wordWidth(table))),
);
