/**
 * The parts of a netlist while they are being merged on trial: a union-find that keeps the total area up to date, and
 * can take back any number of its latest steps.
 */
import { type Arrival, arrivalAfter, type DelayModel, FROM_REGISTER } from '../../schedule/delays.js';
import { multiplexerArea } from './area.js';
import type { Input, Part } from './parts.js';

/** A multiplexer's share of the area. Those with the same arms have the same `key`, and synthesis builds one. */
interface Charge {
  readonly key: number;
  readonly area: number;
  readonly surcharge: number;
}

/** In lookup tables: what an arm adds to the selects. */
const SELECT_AREA = 0.4;
/** The most arms that leave room in a lookup table. */
const SMALL_MULTIPLEXER = 3;

export class Datapath {
  /** Up to a constant. */
  area = 0;
  /** How many parts have been looked at. */
  work = 0;
  /** These four go by the number of a part; a merged part gets a new number. */
  private readonly parents: (Part | undefined)[];
  private readonly charges: (readonly Charge[])[];
  private readonly deadlines: number[];
  /** What `work` stood at when `distinct` last met the part. */
  private readonly metAt: number[];
  private readonly multiplexers = new Map<number, { users: number; area: number }>();
  private readonly log: (() => void)[] = [];

  constructor(
    parts: readonly Part[],
    private readonly delays: DelayModel,
  ) {
    this.parents = parts.map(() => undefined);
    this.charges = parts.map(() => []);
    this.metAt = parts.map(() => 0);
    for (const part of parts) this.charge(part, this.chargesOf(part));
    const ends = parts.filter(isEnd);
    for (const part of [...parts.filter((other) => !isEnd(other)), ...ends]) part.arrival = this.arrivalAt(part);
    // Unless area is all that counts, the longest path may grow by one multiplexer. What is too slow may stay so.
    const longest = ends.reduce((most, { arrival }) => Math.max(most, arrival.time), 0);
    const growth = delays.goals.optimization === 's' ? Infinity : delays.multiplexer(2);
    const limit = Math.min(delays.budget, longest + growth);
    this.deadlines = parts.map(({ arrival }) => Math.max(arrival.time, limit));
    this.commit();
  }

  find(part: Part): Part {
    let root = part;
    for (let parent = this.parents[root.id]; parent; parent = this.parents[root.id]) root = parent;
    return root;
  }

  /** The different parts that these have become. */
  distinct(parts: readonly Part[]): Part[] {
    const now = (this.work += parts.length);
    const roots: Part[] = [];
    for (const part of parts) {
      const root = this.find(part);
      if (this.metAt[root.id] !== now) roots.push(root);
      this.metAt[root.id] = now;
    }
    return roots;
  }

  merge(a: Part, b: Part): Part {
    const inputs = a.inputs.map((input, position): Input => {
      const other = b.inputs[position];
      const [bits, surcharge] = [Math.max(input.bits, other.bits), Math.max(input.surcharge, other.surcharge)];
      return { arms: this.distinct(input.arms.concat(other.arms)), bits, surcharge };
    });
    const { kind, shape, delay, arrival } = a.delay.time >= b.delay.time ? a : b;
    const whole: Part = {
      id: this.parents.length,
      kind,
      shape,
      area: Math.max(a.area, b.area),
      delay,
      inputs,
      users: this.distinct(a.users.concat(b.users)),
      states: a.states | b.states,
      arrival,
    };
    const { area } = this;
    this.log.push(() => {
      for (const list of [this.parents, this.charges, this.deadlines, this.metAt]) list.pop();
      this.parents[a.id] = this.parents[b.id] = undefined;
      this.area = area;
    });
    this.parents.push(undefined);
    this.charges.push([]);
    this.metAt.push(0);
    this.deadlines.push(Math.max(this.deadlines[a.id], this.deadlines[b.id]));
    this.parents[a.id] = this.parents[b.id] = whole;
    this.area += whole.area - a.area - b.area;
    for (const part of [a, b]) this.charge(part, []);
    for (const part of this.distinct([whole, ...whole.users])) this.charge(part, this.chargesOf(part));
    return whole;
  }

  /**
   * Works out the paths through some merged parts again, and says whether all fit the clock. Timing analysis sees a
   * path from any input of a shared cell to any user. A loop of such paths has a multiplexer in it, so never fits.
   */
  meetsClock(merged: readonly Part[]): boolean {
    const affected: Part[] = [];
    for (const part of merged) {
      affected.push(part);
      for (const user of part.users) affected.push(user);
    }
    const pending = new Set(this.distinct(affected));
    const touched = new Set<Part>();
    for (const part of pending) {
      pending.delete(part);
      touched.add(part);
      const [before, after] = [part.arrival, this.arrivalAt(part)];
      if (after.time > 2 * this.deadlines[part.id]) return false;
      if (after.time === before.time && after.ripple === before.ripple) continue;
      part.arrival = after;
      this.log.push(() => (part.arrival = before));
      if (part.kind === 'logic') for (const user of this.distinct(part.users)) pending.add(user);
    }
    return [...touched].every(({ id, arrival }) => arrival.time <= this.deadlines[id] + 1e-6);
  }

  /** Gives the function that takes back all steps from now on. */
  checkpoint(): () => void {
    const { length } = this.log;
    return () => {
      while (this.log.length > length) this.log.pop()?.();
    };
  }

  commit(): void {
    this.log.length = 0;
  }

  private arrivalAt(part: Part): Arrival {
    const arrivals = part.inputs.map((input) => {
      const arms = this.distinct(input.arms);
      const times = arms.map(({ kind, arrival }) => (kind === 'register' ? FROM_REGISTER : arrival));
      return arrivalAfter(times, { time: this.delays.multiplexer(arms.length), ripple: 0 });
    });
    return arrivalAfter(arrivals, part.delay);
  }

  private chargesOf(part: Part): Charge[] {
    const charges: Charge[] = [];
    for (const { arms: all, bits, surcharge } of part.inputs) {
      if (all.length < 2) continue;
      // A register keeps its value by its enable, and takes one constant by its preset.
      const arms = this.distinct(all).filter((arm) => arm !== part);
      const fixed = arms.filter(({ kind }) => kind === 'constant').length;
      const [values, constants] = [arms.length - fixed, part.kind === 'register' ? Math.max(0, fixed - 1) : fixed];
      if (values + constants < 2) continue;
      const area = bits * multiplexerArea(values, constants, this.delays.goals.target) + arms.length * SELECT_AREA;
      const key = arms.reduce((sum, { id }) => sum + scrambled(id), values + constants);
      // To save a level of logic, synthesis copies part of a large multiplexer into the tables of a carry chain.
      charges.push({ key, area, surcharge: arms.length > SMALL_MULTIPLEXER ? Math.abs(surcharge) : surcharge });
    }
    return charges;
  }

  private charge({ id }: Part, charges: readonly Charge[]): void {
    const old = this.charges[id];
    if (old.length + charges.length === 0) return;
    this.replaceCharges(id, charges);
    this.log.push(() => this.replaceCharges(id, old));
  }

  private replaceCharges(id: number, charges: readonly Charge[]): void {
    for (const charge of this.charges[id]) this.count(charge, -1);
    for (const charge of charges) this.count(charge, 1);
    this.charges[id] = charges;
  }

  private count({ key, area, surcharge }: Charge, change: number): void {
    const multiplexer = this.multiplexers.get(key) ?? { users: 0, area };
    this.area += change * surcharge - Math.min(multiplexer.users, 1) * multiplexer.area;
    multiplexer.users += change;
    this.area += Math.min(multiplexer.users, 1) * multiplexer.area;
    if (multiplexer.users > 0) this.multiplexers.set(key, multiplexer);
    else this.multiplexers.delete(key);
  }
}

function isEnd({ kind }: Part): boolean {
  return kind === 'register' || kind === 'sink';
}

/** Sums of these tell sets of numbers apart, often enough for an estimate. */
function scrambled(id: number): number {
  const mixed = Math.imul(id + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0;
}
