/** Turns the accesses of one side into entries of the pairs, in a form in which both sides spell a value alike. */
import { bitLength, signed, unsigned } from '../../support/bits.js';
import { type Access, type Bits, bitsOfInteger, sliceBits } from '../format.js';
import type { Pair } from './pairs.js';
import type { Side, Tap } from './side.js';

export interface Entry {
  readonly pair: number;
  /** As the user is to see it. */
  readonly access: Access;
  /** As it is compared. */
  readonly value: Bits;
  /** Its position among the entries of its side. */
  readonly sequence: number;
  /** How many writes that both sides must make came before it: a clock that the two have in common. */
  readonly progress: number;
  readonly call: number;
}

interface Route {
  readonly pair: number;
  readonly tap: Tap;
  readonly takesReads: boolean;
  readonly takesWrites: boolean;
  readonly advances: boolean;
  /** The width of the other side, where that is less. */
  readonly narrowTo?: number;
  /** Where only changes count, the last value of each word. */
  readonly last?: Map<number, Bits>;
}

export class Feed {
  private readonly routes: (Route[] | undefined)[] = [];
  /** Where an access belongs to several pairs, the entries still to be given. */
  private readonly backlog: Entry[] = [];
  private sequence = 0;
  private progress = 0;
  private call = 0;

  constructor(
    private readonly side: Side,
    position: number,
    pairs: readonly Pair[],
  ) {
    pairs.forEach(({ taps, changes }, pair) => {
      const [tap, { variable: other }] = [taps[position], taps[1 - position]];
      (this.routes[tap.source] ??= []).push({
        pair,
        tap,
        takesReads: !changes && taps.every(({ shows }) => shows.includes('reads')),
        takesWrites: taps.every(({ shows }) => shows.some((kind) => kind !== 'reads')),
        advances: taps.every(({ variable: { keeps = 'all' } }) => keeps === 'all' || keeps === 'writes'),
        narrowTo: other.width < tap.variable.width ? other.width : undefined,
        last: changes ? new Map() : undefined,
      });
    });
  }

  next(): Entry | 'done' | 'end' {
    let entry = this.backlog.length > 0 ? this.backlog.shift() : undefined;
    while (!entry) {
      const access = this.side.next();
      if (access === 'done') this.call++;
      if (typeof access === 'string') return access;
      for (const route of this.routes[access.variable] ?? []) {
        const made = this.entryOf(access, route);
        if (made && entry) this.backlog.push(made);
        else entry ??= made;
      }
    }
    return entry;
  }

  private entryOf(whole: Access, route: Route): Entry | undefined {
    const { pair, tap, narrowTo, last } = route;
    if (!(whole.writes ? route.takesWrites : route.takesReads)) return undefined;
    let access = whole;
    if (tap.element !== undefined) {
      if (access.index !== tap.element) return undefined;
      access = { ...access, index: 0 };
    }
    if (tap.low !== undefined) access = { ...access, value: sliceBits(access.value, tap.low, tap.variable.width) };
    if (last?.get(access.index) === access.value) return undefined;
    last?.set(access.index, access.value);
    const value = narrowTo === undefined ? access.value : narrowed(access.value, tap.variable.width, narrowTo);
    const progress = access.writes && route.advances ? this.progress++ : this.progress;
    return { pair, access, value: compact(value), sequence: this.sequence++, progress, call: this.call };
  }
}

/** Takes 32 bits as signed, as the engine then need not put them on the heap. */
function compact(bits: Bits): Bits {
  return typeof bits === 'number' && bits < 2 ** 32 ? bits | 0 : bits;
}

/** A value that the narrower side could hold, signed or not, loses its extension. Any other stays too large to match. */
function narrowed(bits: Bits, width: number, narrowWidth: number): Bits {
  if (typeof bits === 'string') return bits;
  const value = signed(BigInt(bits), width);
  return value < 0n && bitLength(~value) < narrowWidth ? bitsOfInteger(unsigned(value, narrowWidth)) : bits;
}
