import { bitLength, ones } from '../../support/bits.js';
import { obtain } from '../../support/collections.js';
import { OutOfBudget } from '../unproved.js';
import type { Extent, Shape, Term } from './term.js';
import { mix } from './tuple-map.js';

const MOST_TERMS = 3_000_000;
const NONE: readonly never[] = [];

interface Interned {
  readonly shape: Shape;
  readonly term: Term;
  /** Another with the same hash. */
  readonly next?: Interned;
}

/** Gives one term for each shape. It simplifies nothing but a term whose extent leaves it one value. */
export class TermTable {
  private readonly shapes = new Map<number, Interned>();
  private readonly labels = new Map<string, number>();
  private readonly constants = new Map<bigint, Term>();
  private count = 0;
  readonly zero = this.constant(0n);
  readonly one = this.constant(1n);

  constant(value: bigint): Term {
    let term = this.constants.get(value);
    if (!term)
      this.constants.set(value, (term = this.create({ kind: 'constant', constant: value }, value, value, value, 0)));
    return term;
  }

  /** The extent must hold for every value of the arguments within theirs. */
  intern(shape: Shape, extent: Extent): Term {
    const hash = this.hash(shape);
    const next = this.shapes.get(hash);
    for (let known = next; known; known = known.next) if (isSameShape(known.shape, shape)) return known.term;

    const { least = 0n, indexWidth = 0 } = extent;
    const mask = ones(bitLength(extent.greatest)) & (extent.mask ?? -1n);
    const greatest = mask < extent.greatest ? mask : extent.greatest;
    const isFixed = least === greatest && indexWidth === 0;
    const term = isFixed ? this.constant(least) : this.create(shape, least, greatest, mask, indexWidth);
    this.shapes.set(hash, { shape: isFixed ? shape : term, term, next });
    return term;
  }

  /** An arbitrary value within an extent; the same one for the same name and extent. */
  symbol(name: string, extent: Extent): Term {
    const { least = 0n, greatest, indexWidth = 0 } = extent;
    return this.intern({ kind: 'symbol', name, numbers: [least, greatest], bits: indexWidth }, extent);
  }

  private hash({ kind, args = NONE, numbers = NONE, constant = 0n, bits = 0, name }: Shape): number {
    const label = obtain(this.labels, name ?? kind, () => this.labels.size);
    let hash = mix(mix(mix(0, label), bits), hashOf(constant));
    for (const arg of args) hash = mix(hash, arg.id);
    for (const number of numbers) hash = mix(hash, hashOf(number));
    return hash;
  }

  private create(shape: Shape, least: bigint, greatest: bigint, mask: bigint, indexWidth: number): Term {
    if (this.count >= MOST_TERMS) throw new OutOfBudget('the terms grew too many');
    const { kind, args = NONE, numbers = NONE, constant = 0n, bits = 0, name = '' } = shape;
    let [depth, mixing] = [0, 0];
    for (const arg of args) {
      depth = Math.max(depth, arg.depth + 1);
      if (kind !== 'apply' && kind !== 'select')
        mixing = Math.max(mixing, arg.mixing + Number(kind === 'high' && arg.kind === 'wrap'));
    }
    const width = bitLength(greatest);
    return {
      id: this.count++,
      kind,
      args,
      numbers,
      constant,
      bits,
      name,
      least,
      greatest,
      mask,
      indexWidth,
      width,
      depth,
      mixing,
    };
  }
}

/** Of a number of any size. */
function hashOf(number: bigint): number {
  const rounded = Number(number);
  return (rounded | 0) === rounded ? rounded : Number(number % 0x3fff_ffddn);
}

function isSameShape(a: Shape, b: Shape): boolean {
  return (
    a.kind === b.kind &&
    (a.name ?? '') === (b.name ?? '') &&
    (a.bits ?? 0) === (b.bits ?? 0) &&
    (a.constant ?? 0n) === (b.constant ?? 0n) &&
    areSame(a.args, b.args) &&
    areSame(a.numbers, b.numbers)
  );
}

function areSame<T>(a: readonly T[] = NONE, b: readonly T[] = NONE): boolean {
  return a.length === b.length && a.every((item, position) => item === b[position]);
}
