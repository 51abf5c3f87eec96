/**
 * Looks for a difference by computing single output words from the graphs. A word costs only what it depends on: one
 * of a 1024 × 1024 matrix product takes 1,024 steps, where a run of the program takes a thousand million.
 */
import { initialWord } from '../../ir/memory-object.js';
import { unsigned } from '../../support/bits.js';
import { obtain } from '../../support/collections.js';
import { ENDING, EVENTS, RESULT } from '../execution/slots.js';
import { Affine, contains, equate, type Point, type Region, unknownsIn } from '../polyhedra/affine.js';
import { both, type Both } from '../relation/relation.js';
import { type Concrete, scramble, Valuation } from '../terms/evaluate.js';
import type { Term } from '../terms/term.js';
import { floatValue, type Input, type Witness } from '../witness.js';
import type { Domains } from './domains.js';
import type { Output } from './outputs.js';
import { type Definition, type Element, INTEGER_WIDTH, isDefined } from './symbols.js';

/** In elements, for one word and for all. */
const MOST_FOR_A_WORD = 20_000;
const MOST_IN_ALL = 200_000;
const LONGEST_MOVE = 1n << 12n;

interface Task {
  readonly key: string;
  readonly term: Term;
  readonly point: Point;
}

type Inputs = Map<string, Input>;

export class Sampler {
  private work = 0;
  /** Whether a value was made up for something that a caller cannot set. */
  private isMadeUp = false;

  /** `state` are the private objects, which the first call finds as they were initialised. */
  constructor(
    private readonly domains: Domains,
    private readonly state: ReadonlySet<string>,
  ) {}

  /** The parameters at `suspect` are tried first. */
  *witnesses(outputs: readonly Output[], suspect: Point): Generator<Witness> {
    const pinned = [...this.domains.symbols.parameters.values()].flatMap(({ variable }) => {
      const value = suspect.get(variable.key);
      return value === undefined ? [] : equate(Affine.of(variable), Affine.of(value));
    });
    const open = outputs.filter(({ slot, values }) => slot !== EVENTS && values.before !== values.after);
    for (const [given, reach] of [
      [pinned, 0n],
      [pinned, LONGEST_MOVE],
      [[], 40n],
      [[], LONGEST_MOVE],
    ] as const) {
      for (const output of open) {
        const point = this.work < MOST_IN_ALL ? this.pointIn([...output.where, ...given], reach) : undefined;
        const witness = point && this.witnessAt(output, point);
        if (witness) yield witness;
      }
    }
  }

  inputsAt(point: Point): Input[] {
    return [...this.domains.symbols.parameters.values()].map(({ variable, symbol }) => ({
      symbol,
      index: 0n,
      value: unsigned(point.get(variable.key) ?? 0n, symbol.width),
    }));
  }

  /** Each variable is moved up by as much of `reach` as the region allows. One that it leaves free is not zero. */
  private pointIn(region: Region, reach: bigint): Point | undefined {
    const { space, symbols } = this.domains;
    let point = space.pointIn(region);
    if (!point) return undefined;
    for (const variable of unknownsIn(region).filter(({ kind }) => kind === 'variable')) {
      for (let move = reach; move > 0n; move /= 2n) {
        const further: Region = [...region, Affine.of(variable).minus((point.get(variable.key) ?? 0n) + move)];
        const moved = space.pointIn(further);
        if (moved) [region, point] = [further, moved];
      }
    }
    const free = [...symbols.parameters.keys()].map((key, position) => [key, BigInt(3 + 2 * (position % 50))] as const);
    return new Map([...free, ...point]);
  }

  private witnessAt(output: Output, point: Point): Witness | undefined {
    const index = output.subscript.at(point);
    const differing = (inputs: Inputs, invents: boolean): Both<bigint> | undefined => {
      this.isMadeUp = false;
      const { before, after } = both((side) => this.evaluate(output.values[side], point, inputs, invents));
      return typeof before === 'bigint' && typeof after === 'bigint' && before !== after
        ? { before, after }
        : undefined;
    };
    let inputs: Inputs = new Map();
    if (!differing(inputs, true)) return undefined;
    const end = this.work + MOST_IN_ALL;
    for (let length = inputs.size >> 1; length > 0; length >>= 1) {
      for (let start = 0; start < inputs.size && this.work < end;) {
        const fewer: Inputs = new Map([...inputs].toSpliced(start, length));
        if (differing(fewer, false)) inputs = fewer;
        else start += length;
      }
    }
    const values = differing(inputs, false);
    const object = output.slot === RESULT ? undefined : output.slot.slice(1);
    const isState = [...this.domains.symbols.parameters.values()].some(({ symbol }) =>
      this.state.has(symbol.name.slice(1)),
    );
    const isExact = values && output.slot !== ENDING && !this.isMadeUp && !isState;
    return {
      calls: [[...this.inputsAt(point), ...inputs.values()]],
      computed: isExact ? { object, index, values } : undefined,
    };
  }

  /** Nothing where it would take too long. */
  private evaluate(root: Term, start: Point, inputs: Inputs, invents: boolean): Concrete | undefined {
    const { symbols } = this.domains;
    const values = new Map<string, Concrete>();
    const keyOf = ({ source, subscripts }: Element, point: Point): string =>
      `${symbols.numberOf(source)} ${subscripts.map((subscript) => subscript.at(point)).join()}`;
    const pending: Task[] = [{ key: '', term: root, point: start }];
    for (let task = pending.at(-1); task; task = pending.at(-1)) {
      if (values.size + pending.length > MOST_FOR_A_WORD) return undefined;
      const { key, term, point } = task;
      const missing = symbols
        .elementsIn(term)
        .filter(isDefined)
        .find((element) => !values.has(keyOf(element, point)));
      this.work += 1 / 2;
      if (missing) {
        pending.push({ key: keyOf(missing, point), ...unfolded(missing, point) });
        continue;
      }
      const valuation: Valuation = new Valuation((leaf, args) => {
        const [unknown, element] = [symbols.unknowns.get(leaf), symbols.elements.get(leaf)];
        if (unknown) return unsigned(Affine.of(unknown).at(point), INTEGER_WIDTH);
        if (!element) return floatValue(leaf, args) ?? this.inputValue(leaf, inputs, invents);
        if (element.source.kind === 'definition') return values.get(keyOf(element, point)) ?? 0n;
        const array = valuation.of(element.source);
        return typeof array === 'bigint' ? array : array.word(element.subscripts[0].at(point));
      });
      values.set(key, valuation.of(term));
      pending.pop();
    }
    return values.get('');
  }

  private inputValue(symbol: Term, inputs: Inputs, invents: boolean): Concrete {
    const object = this.domains.outline.setting.effects.objects.get(symbol.name.slice(1));
    const word = (index: bigint): bigint => {
      if (object && this.state.has(object.name)) return initialWord(object, Number(index));
      this.isMadeUp ||= !object?.open && !symbol.name.startsWith('&stray');
      const key = `${symbol.id} ${index}`;
      if (!object?.open || !invents) return inputs.get(key)?.value ?? 0n;
      return obtain(inputs, key, () => ({ symbol, index, value: 1n + (scramble(BigInt(symbol.id), index) % 99n) }))
        .value;
    };
    return symbol.indexWidth > 0 ? { word, digest: BigInt(symbol.id) } : word(0n);
  }
}

function unfolded({ source, subscripts }: Element<Definition>, outer: Point): Pick<Task, 'term' | 'point'> {
  const point = new Map(outer);
  source.counters.forEach(({ key }, position) => point.set(key, subscripts[position].at(outer)));
  const piece = source.pieces().find(({ where }) => contains(where, point));
  if (!piece) throw new Error(`an element of ${source.name} is outside its domain`);
  return { term: piece.value, point };
}
