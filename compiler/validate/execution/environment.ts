/**
 * A symbolic state: a term for each slot. It is copied at every branch, and a large function writes hundreds of
 * objects; so all but the variables lie in an array, at places that the environments of one proof share.
 */
import type { Term } from '../terms/term.js';
import { isVariableSlot, variableSlot } from './slots.js';

interface Places {
  readonly bySlot: Map<string, number>;
  readonly slots: string[];
}

export class Environment {
  constructor(
    private readonly places: Places = { bySlot: new Map(), slots: [] },
    private readonly globals: (Term | undefined)[] = [],
    /** By name. */
    readonly variables = new Map<string, Term>(),
  ) {}

  get(slot: string): Term | undefined {
    if (isVariableSlot(slot)) return this.variables.get(slot.slice(1));
    const place = this.places.bySlot.get(slot);
    return place === undefined ? undefined : this.globals.at(place);
  }

  has(slot: string): boolean {
    return this.get(slot) !== undefined;
  }

  set(slot: string, value: Term): void {
    if (isVariableSlot(slot)) {
      this.variables.set(slot.slice(1), value);
      return;
    }
    const { bySlot, slots } = this.places;
    let place = bySlot.get(slot);
    if (place === undefined) bySlot.set(slot, (place = slots.push(slot) - 1));
    while (this.globals.length < place) this.globals.push(undefined);
    this.globals[place] = value;
  }

  /** With `kept`, the copy has no other variables. */
  copy(kept: Iterable<string> = this.variables.keys()): Environment {
    const variables = new Map<string, Term>();
    for (const name of kept) {
      const value = this.variables.get(name);
      if (value) variables.set(name, value);
    }
    return new Environment(this.places, this.globals.slice(), variables);
  }

  /** The slots, variables aside, in which one of the others does not have this one's term. */
  globalsUnlike(others: readonly Environment[]): string[] {
    if (others.some(({ places }) => places !== this.places)) throw new Error('two proofs have mixed their states');
    const unlike = new Set<number>();
    for (const { globals } of others) {
      const count = Math.max(globals.length, this.globals.length);
      for (let place = 0; place < count; place++) if (globals[place] !== this.globals[place]) unlike.add(place);
    }
    return [...unlike].sort((a, b) => a - b).map((place) => this.places.slots[place]);
  }

  *[Symbol.iterator](): Generator<[slot: string, value: Term]> {
    for (const [place, value] of this.globals.entries()) if (value) yield [this.places.slots[place], value];
    for (const [name, value] of this.variables) yield [variableSlot(name), value];
  }
}

/** Control reaches a node with this state, where the guard holds. */
export interface Arrival {
  readonly guard: Term;
  readonly environment: Environment;
}
