/**
 * Finds the registers and cells that states should take turns at.
 *
 * On an FPGA a multiplexer costs as much as an adder, so a merger seldom pays by itself. It pays where it lets the
 * neighbours merge too, until multiplexers are left only at the edge of a large piece of logic, or vanish:
 *
 *     S1: x = a * b + c                x = (S1 ? a : d) * b + c
 *     S2: x = d * b + c      becomes
 *
 * So each merger is tried together with those that it suggests, depth first, and each stays if it and all that followed
 * from it have lowered the area.
 */
import type { DelayModel } from '../../schedule/delays.js';
import { groupBy } from '../../support/collections.js';
import { Datapath } from './datapath.js';
import type { Part } from './parts.js';

type Pair = readonly [Part, Part];

/** In lookup tables: the least that a merger must save, for the model is rough. */
const LEAST_GAIN = 2;
/** A smaller part is merged only in the wake of another, or to spare a multiplexer. */
const WORTH_TRYING = 8;
/** How many mergers may follow from one, and with how many parts of its shape each part is tried. */
const MOST_STEPS = 160;
const PARTNERS = 12;
/** One merger can make another pay. */
const ROUNDS = 2;
/** Bounds the time that a huge function takes; the largest parts come first. */
const MOST_WORK = 3_000_000;

/** Gives, for each part, the one that it has become. */
export function mergeParts(parts: readonly Part[], delays: DelayModel): (part: Part) => Part {
  const datapath = new Datapath(parts, delays);
  for (let round = 0, before = Infinity; round < ROUNDS && datapath.area < before; round++) {
    before = datapath.area;
    for (const [a, b] of seedsOf(parts, datapath)) {
      if (datapath.work > MOST_WORK) break;
      new Trial(datapath).attempt(a, b, LEAST_GAIN);
      datapath.commit();
    }
  }
  return (part) => datapath.find(part);
}

/** Pairs among the arms of each multiplexer, and among the large parts. */
function seedsOf(parts: readonly Part[], datapath: Datapath): Pair[] {
  const current = datapath.distinct(parts);
  const neighbours = current.flatMap(({ inputs }) =>
    inputs.flatMap(({ arms, bits }) => (arms.length > 1 ? { members: datapath.distinct(arms), bits } : [])),
  );
  const seeds = new Map<string, { pair: Pair; promise: number }>();
  for (const { members, bits } of [...neighbours, { members: current.filter(isLarge), bits: 0 }])
    for (const alike of groupBy(members, ({ shape }) => shape).values())
      alike.forEach((a, position) => {
        const partners = alike.slice(position + 1, position + 1 + 8 * PARTNERS).filter((b) => canMerge(a, b));
        for (const b of partners.slice(0, PARTNERS)) {
          const key = keyOf(a, b);
          seeds.set(key, { pair: [a, b], promise: (seeds.get(key)?.promise ?? a.area) + bits });
        }
      });
  return [...seeds.values()].sort((a, b) => b.promise - a.promise).map(({ pair }) => pair);
}

/** One merger, and those that follow from it. */
class Trial {
  private readonly tried = new Set<string>();
  private readonly merged: Part[] = [];

  constructor(private readonly datapath: Datapath) {}

  attempt(first: Part, second: Part, leastGain: number): void {
    const { datapath, tried, merged } = this;
    const [a, b] = [datapath.find(first), datapath.find(second)];
    if (!canMerge(a, b) || tried.size === MOST_STEPS || tried.has(keyOf(first, second))) return;
    const isSeed = tried.size === 0;
    tried.add(keyOf(first, second));
    const [undo, goal, start] = [datapath.checkpoint(), datapath.area - leastGain, merged.length];
    const suggested = [
      ...a.inputs.flatMap(({ arms }, position) => this.pairsOf(arms, b.inputs[position].arms)),
      ...this.pairsOf(a.users, b.users),
    ];
    merged.push(datapath.merge(a, b));
    for (const pair of suggested) this.attempt(...pair, 0.01);
    // Paths are whole only between registers. To judge them there lets one stage of a pipeline stay apart.
    const isJudged = isSeed || a.kind === 'register';
    if (datapath.area <= goal && (!isJudged || datapath.meetsClock(merged.slice(start)))) return;
    undo();
    merged.length = start;
  }

  /** Pairs the parts off by shape, in their order. */
  private pairsOf(left: readonly Part[], right: readonly Part[]): Pair[] {
    const [ours, theirs] = [left, right].map((parts) => this.datapath.distinct(parts.slice(0, 2 * PARTNERS)));
    const free = theirs.filter((part) => !ours.includes(part));
    return ours.flatMap((a): Pair[] => {
      const position = theirs.includes(a) ? -1 : free.findIndex((b) => canMerge(a, b));
      return position < 0 ? [] : [[a, free.splice(position, 1)[0]]];
    });
  }
}

function isLarge({ area }: Part): boolean {
  return area >= WORTH_TRYING;
}

function canMerge(a: Part, b: Part): boolean {
  return a !== b && a.shape !== undefined && a.shape === b.shape && (a.states & b.states) === 0n;
}

function keyOf(a: Part, b: Part): string {
  return a.id < b.id ? `${a.id} ${b.id}` : `${b.id} ${a.id}`;
}
