/** Hands out names that differ from each other and from those already taken: `sum`, `sum.1`, `sum.2`… */
export class NameSupply {
  private readonly taken: Set<string>;
  private readonly counters = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  fresh(wish: string): string {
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
