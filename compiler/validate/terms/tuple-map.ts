/** A map whose keys are up to four small integers. Joining them into a string costs more than most of what is cached. */

interface Entry<T> {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
  readonly value: T;
  readonly next?: Entry<T>;
}

export class TupleMap<T> {
  private readonly chains = new Map<number, Entry<T>>();

  get(a: number, b: number, c = 0, d = 0): T | undefined {
    let entry = this.chains.get(mix(mix(mix(mix(0, a), b), c), d));
    while (entry && (entry.a !== a || entry.b !== b || entry.c !== c || entry.d !== d)) entry = entry.next;
    return entry?.value;
  }

  /** Gives the value. */
  put(value: T, a: number, b: number, c = 0, d = 0): T {
    const hash = mix(mix(mix(mix(0, a), b), c), d);
    this.chains.set(hash, { a, b, c, d, value, next: this.chains.get(hash) });
    return value;
  }
}

/** A hash of 30 bits, which V8 keeps unboxed, with one more number in it. */
export function mix(hash: number, number: number): number {
  const product = Math.imul(hash ^ number, 0x9e37_79b1) + 1;
  return (product ^ (product >>> 15)) & 0x3fff_ffff;
}
