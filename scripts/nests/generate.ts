/** Random loop nests that stay within their arrays and read nothing before it is set, whatever the inputs are. */
import { range } from '../../compiler/support/collections.js';
import type { Random } from '../../compiler/support/random.js';
import {
  type Assignment,
  binary,
  type Cell,
  type Expression,
  linear,
  type Loop,
  MARGIN,
  MOST_TRIPS,
  type Nests,
  type Statement,
  sum,
  times,
  type Variable,
} from './syntax.js';

const TYPES = ['signed char', 'unsigned char', 'short', 'unsigned short', 'int', 'unsigned', 'long long'];
const PROLOGUES = [
  `if (n < 0 || n > ${MOST_TRIPS} || m < 0 || m > ${MOST_TRIPS}) return 0;`,
  `if (n < 1 || n > ${MOST_TRIPS}) return 0; m = MAX(0, MIN(m, ${MOST_TRIPS}));`,
  'n &= 63; m &= 63;',
];
const COUNTERS = ['i', 'j', 'l'];
/** More than the validator unrolls. */
const LEAST_FIXED_TRIPS = 65;

/** A counter is never negative, and stays below its extent: a parameter or a constant. */
interface Counter {
  readonly name: string;
  readonly extent: string | number;
}

export function generateNests(random: Random): Nests {
  return new Generator(random).nests();
}

class Generator {
  private readonly variables: Variable[] = [];
  private readonly inputs: readonly Variable[];
  private readonly outputs: readonly Variable[];
  private readonly fixedTrips: number;
  private readonly isMixed: boolean;
  /** Of the nest that is being made, or the last. The next is likely to have them too, so that the two can be fused. */
  private extents: Counter['extent'][] = [];
  /** Each is set from 0 to its extent, inclusive, in every dimension. */
  private readonly temporaries: { name: string; extents: Counter['extent'][] }[] = [];
  private result = linear(0);

  constructor(private readonly random: Random) {
    this.fixedTrips = LEAST_FIXED_TRIPS + random.below(MOST_TRIPS - LEAST_FIXED_TRIPS);
    this.isMixed = random.chance(0.5);
    const arrays = (...names: string[]): Variable[] =>
      names.map((name) => this.declare(name, name < 'a' ? 2 : 1, 'global'));
    this.inputs = arrays('a', 'b', 'A');
    this.outputs = arrays('x', 'y', 'X', 'Y');
  }

  nests(): Nests {
    const { random } = this;
    const body = range(random.pick([1, 1, 2, 2, 2, 3])).flatMap((position, _, all) => {
      if (position === 0 || random.chance(0.25)) this.chooseExtents();
      const isProducer = position < all.length - 1 && this.extents.length < 3 && random.chance(0.35);
      return isProducer ? [this.producer()] : this.nest([]);
    });
    const counterType = random.pick(['int', 'int', 'int', 'int', 'int', 'int', 'short', 'long long']);
    return { variables: this.variables, counterType, prologue: random.pick(PROLOGUES), body, result: this.result };
  }

  /** At most two are fixed, which keeps the runs short. */
  private chooseExtents(): void {
    const depth = this.random.pick([1, 1, 2, 2, 2, 3]);
    this.extents = range(depth).map((level) => this.random.pick(['n', 'n', 'm', level < 2 ? this.fixedTrips : 'm']));
  }

  private declare(name: string, dimensions: number, storage: Variable['storage']): Variable {
    const variable = { name, dimensions, storage, type: this.isMixed ? this.random.pick(TYPES) : 'int' };
    this.variables.push(variable);
    return variable;
  }

  private scalar(prefix: string): Cell {
    return { kind: 'cell', name: this.declare(`${prefix}${this.variables.length}`, 0, 'local').name, subscripts: [] };
  }

  private producer(): Statement {
    const { random, extents } = this;
    const { name } = this.declare(`t${this.variables.length}`, extents.length, random.pick(['local', 'static']));
    const counters = extents.map((extent, level) => ({ name: COUNTERS[level], extent }));
    const target: Cell = { kind: 'cell', name, subscripts: counters.map(({ name }) => sum(name, MARGIN)) };
    const nest = counters.reduceRight<Statement>(
      (inner, { name, extent }) => ({
        kind: 'loop',
        counter: name,
        lowers: [sum(0)],
        uppers: [sum(extent, 1)],
        step: 1,
        body: [inner],
      }),
      assign(target, this.expression(counters)),
    );
    this.temporaries.push({ name, extents });
    return nest;
  }

  /** A loop, perhaps between the start of a sum and its use. */
  private nest(outer: readonly Counter[]): Statement[] {
    const { random } = this;
    const counters = [...outer, { name: COUNTERS[outer.length], extent: this.extents[outer.length] }];
    const loop = this.loop(counters);
    if (counters.length < this.extents.length) {
      loop.body = this.nest(counters);
      if (random.chance(0.2)) loop.body.splice(random.pick([0, loop.body.length]), 0, ...this.statements(counters));
      return [loop];
    }
    const isSum = random.chance(0.25);
    loop.body = range(random.pick([1, 1, 2, 2, 3]) - Number(isSum)).flatMap(() => this.statements(counters));
    if (!isSum) return [loop];
    const total = this.scalar('s');
    loop.body.push(assign(total, this.gathered(total, counters)));
    if (outer.length > 0 && random.chance(0.6))
      return [assign(total, linear(random.below(2))), loop, assign(this.cell(this.outputs, outer), total)];
    this.result = binary(this.result, '+', total);
    return [loop];
  }

  private loop(counters: readonly Counter[]): Loop {
    const { random } = this;
    const { name, extent } = counters[counters.length - 1];
    const loop: Loop = { kind: 'loop', counter: name, lowers: [sum(0)], uppers: [sum(extent)], step: 1, body: [] };
    const outer = counters.slice(0, -1).find((other) => other.extent === extent);
    if (outer && random.chance(0.5))
      loop[random.pick(['lowers', 'uppers'] as const)] = [sum(outer.name, random.below(2))];
    else if (random.chance(0.15)) loop.lowers = [sum(1)];
    return loop;
  }

  private statements(counters: readonly Counter[]): Statement[] {
    const { random } = this;
    const target = this.cell(this.outputs, counters);
    const plain = (): Statement[] => [assign(target, this.expression(counters))];
    const update = (): Statement[] => [assign(target, this.gathered(target, counters))];
    const recurrence = (): Statement[] => {
      const subscripts = target.subscripts.map((subscript) => sum(subscript, random.pick([-1, -1, 0, 1])));
      return [assign(target, this.gathered({ ...target, subscripts }, counters))];
    };
    const throughScalar = (): Statement[] => {
      const temporary = this.scalar('t');
      const use = binary(temporary, random.pick(['+', '*', '^']), this.expression(counters, 1));
      return [assign(temporary, this.expression(counters)), assign(target, use)];
    };
    const tested = (): Statement[] => {
      const left = random.chance(0.5) ? this.cell(this.inputs, counters) : linear(random.pick(counters).name);
      return [{ kind: 'if', test: binary(left, '>', linear(random.below(4))), body: random.pick([plain, update])() }];
    };
    return random.pick([plain, plain, plain, update, update, recurrence, recurrence, throughScalar, tested])();
  }

  private gathered(old: Cell, counters: readonly Counter[]): Expression {
    const operator = this.random.pick(['+', '+', '+', '+', '-', '^', '|', 'MAX', 'MIN']);
    const scaled = this.random.chance(0.1) ? binary(old, '*', linear(3)) : old;
    return binary(scaled, operator, this.expression(counters, 1 + this.random.below(2)));
  }

  private expression(counters: readonly Counter[], depth = 2): Expression {
    const { random } = this;
    if (depth === 0 || random.chance(0.2)) return this.leaf(counters);
    const operator = random.pick(['+', '+', '+', '+', '-', '*', '*', '*', '^', '&', '>>', '/', 'MAX']);
    const right = ['>>', '/'].includes(operator) ? linear(2 + random.below(4)) : this.expression(counters, depth - 1);
    return binary(this.expression(counters, depth - 1), operator, right);
  }

  private leaf(counters: readonly Counter[]): Expression {
    const { random } = this;
    const temporary = this.temporaries.findLast(({ extents }) =>
      extents.every((extent, level) => counters.at(level)?.extent === extent),
    );
    if (temporary && random.chance(0.5)) {
      const subscripts = temporary.extents.map((_, level) => sum(counters[level].name, MARGIN, random.pick([0, 0, 1])));
      return { kind: 'cell', name: temporary.name, subscripts };
    }
    if (random.chance(0.2)) return linear(random.pick(['k', random.pick(counters).name, 2 + random.below(8)]));
    return this.cell(random.chance(0.8) ? this.inputs : this.outputs, counters);
  }

  /** A vector in a nest is met more than once. */
  private cell(arrays: readonly Variable[], counters: readonly Counter[]): Cell {
    const { random } = this;
    const fitting = arrays.filter(({ dimensions }) => dimensions === Math.min(counters.length, 2));
    const { name, dimensions } = random.pick(random.chance(0.6) ? fitting : arrays);
    const first = random.pick(counters);
    const second = random.pick(counters.length > 1 ? counters.filter((other) => other !== first) : counters);
    const [one, other] = [first.name, second.name];
    const inOrder = random.chance(0.7) ? [one, other].sort() : [one, other];
    const unusual = [sum(one, other), times(one, 2), sum(first.extent, times(one, -1)), sum(0)];
    const bases = dimensions === 2 ? inOrder : [random.chance(0.8) ? one : random.pick(unusual)];
    const offset = (): number => (random.chance(0.8) ? 0 : random.pick([-1, 1]));
    return { kind: 'cell', name, subscripts: bases.map((base) => sum(base, MARGIN, offset())) };
  }
}

function assign(target: Cell, value: Expression): Assignment {
  return { kind: 'assignment', target, value };
}
