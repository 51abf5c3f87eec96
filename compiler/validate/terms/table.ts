import { bitLength, ones } from '../../support/bits.js';
import { obtain } from '../../support/collections.js';
import { OutOfBudget } from '../unproved.js';
import type { Extent, Shape, Term } from './term.js';

const MOST_TERMS = 3_000_000;
const NONE: readonly never[] = [];

/** Gives one term for each shape. It simplifies nothing but a term whose extent leaves it one value. */
export class TermTable {
  private readonly shapes = new Map<string, Term>();
  private readonly constants = new Map<bigint, Term>();
  private count = 0;
  readonly zero = this.constant(0n);
  readonly one = this.constant(1n);

  constant(value: bigint): Term {
    return obtain(this.constants, value, () =>
      this.create({ kind: 'constant', constant: value }, value, value, value, 0),
    );
  }

  /** The extent must hold for every value of the arguments within theirs. */
  intern(shape: Shape, extent: Extent): Term {
    return obtain(this.shapes, keyOf(shape), () => {
      const { least = 0n, indexWidth = 0 } = extent;
      const mask = ones(bitLength(extent.greatest)) & (extent.mask ?? -1n);
      const greatest = mask < extent.greatest ? mask : extent.greatest;
      if (least === greatest && indexWidth === 0) return this.constant(least);
      return this.create(shape, least, greatest, mask, indexWidth);
    });
  }

  /** An arbitrary value within an extent; the same one for the same name and extent. */
  symbol(name: string, extent: Extent): Term {
    const { least = 0n, greatest, indexWidth = 0 } = extent;
    return this.intern({ kind: 'symbol', name, numbers: [least, greatest], bits: indexWidth }, extent);
  }

  private create(shape: Shape, least: bigint, greatest: bigint, mask: bigint, indexWidth: number): Term {
    if (this.count >= MOST_TERMS) throw new OutOfBudget('the terms grew too many');
    const { kind, args = NONE, numbers = NONE, constant = 0n, bits = 0, name = '' } = shape;
    let depth = 0;
    for (const arg of args) depth = Math.max(depth, arg.depth + 1);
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
    };
  }
}

function keyOf({ kind, args = NONE, numbers = NONE, constant, bits, name }: Shape): string {
  let key = `${kind} ${bits ?? 0} ${constant ?? 0}`;
  for (const arg of args) key += `#${arg.id}`;
  for (const number of numbers) key += `,${number}`;
  return name === undefined ? key : `${key}:${name}`;
}
