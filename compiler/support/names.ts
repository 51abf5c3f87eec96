/** Hands out names that differ from each other and from those already taken: `sum`, `sum.1`, `sum.2`… */
export class NameSupply {
  private taken?: Set<string>;
  private readonly counters = new Map<string, number>();

  /** Given a function, it asks for the names only once a fresh one is needed. */
  constructor(private readonly given: Iterable<string> | (() => Iterable<string>) = []) {
    if (typeof given !== 'function') this.taken = new Set(given);
  }

  fresh(wish: string): string {
    this.taken ??= new Set(typeof this.given === 'function' ? this.given() : this.given);
    const stem = stemOf(wish);
    let name = wish;
    let counter = this.counters.get(stem) ?? 0;
    while (this.taken.has(name)) name = `${stem}.${++counter}`;
    this.counters.set(stem, counter);
    this.taken.add(name);
    return name;
  }
}

/** A name without its distinguishing number. */
export function stemOf(name: string): string {
  return name.replace(/\.\d+$/, '');
}
