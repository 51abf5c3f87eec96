/**
 * The search for inputs on which two designs differ: random trials first, and then the solver. Whatever either
 * suggests counts only once the judge has replayed it on both designs. Budgets count work, never time.
 */
import type { System } from '../../fsmd/fsmd.js';
import { byName, lookup } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { Both } from '../relation/relation.js';
import { Unproved } from '../unproved.js';
import type { Witness } from '../witness.js';
import type { Area, Boundary } from './boundary.js';
import type { ConcolicEffort } from './concolic-search.js';
import { type Difference, Judge } from './judge.js';
import { partingOf } from './parting.js';
import { RandomSearch } from './random-search.js';
import { shrink } from './shrink.js';
import { computedDifference, trialOf } from './witnesses.js';
import { withWrappedSubscriptsMarked } from './wrapped-subscripts.js';

interface SearchEffort {
  /** In steps of the interpreter. */
  readonly work: number;
  readonly concolic?: ConcolicEffort;
}

/** Before a proof is tried, for a step of the compiler that has none, and for two programs that have none. */
export const GLANCE: SearchEffort = { work: 400_000 };
export const SHORT: SearchEffort = {
  work: 1_000_000,
  concolic: { mostTrials: 6, mostActions: 800, mostQueries: 12, solverBudget: 400_000, mostTimeouts: 1 },
};
export const FULL: SearchEffort = {
  work: 20_000_000,
  concolic: { mostTrials: 60, mostActions: 4000, mostQueries: 300, solverBudget: 3_000_000, mostTimeouts: 3 },
};

const SHRINKING_WORK = 10_000_000;
const MOST_STEPS_REPLAYED = 30_000_000;

export interface Counterexample extends Pick<Difference, 'trial' | 'outcomes'> {
  readonly boundary: Boundary;
  /** How many bytes of each buffer the calls need. */
  readonly reach: ReadonlyMap<Area, number>;
  readonly parting: Partial<Both<SourceLocation>>;
  /** The calls were too long to run, and the outcomes were computed from the dependence graphs. */
  readonly isComputed?: boolean;
}

/** Each search goes on from where the last one stopped. */
export class Refuter {
  private readonly judge: Judge;
  private readonly random: RandomSearch;

  constructor(systems: Both<System>, seed = 1) {
    this.judge = new Judge({ ...systems, before: withWrappedSubscriptsMarked(systems.before) });
    this.random = new RandomSearch(this.judge, seed);
  }

  get sawRunaway(): boolean {
    return this.judge.runaways > 0;
  }

  /** `suspect` is where the proof failed. */
  async search({ work, concolic }: SearchEffort, suspect?: SourceLocation): Promise<Difference | undefined> {
    const { random } = this;
    const early = random.run(work / 8);
    if (early) return early;
    const solved = concolic && random.hasInputs ? await this.solve(concolic, suspect) : undefined;
    return solved ?? random.run(work);
  }

  /** Replays what a failed proof suggests. Only where a run is too long to make does a computed output count. */
  follow(witnesses: Iterable<Witness>): Difference | undefined {
    const { judge } = this;
    const objects = byName(judge.systems.before.objects);
    const end = judge.work + MOST_STEPS_REPLAYED;
    for (const witness of witnesses) {
      const difference = judge.differenceIn(trialOf(witness, judge.boundary), MOST_STEPS_REPLAYED);
      const computed =
        judge.lastRun === 'unfinished'
          ? computedDifference(witness, judge.boundary, (name) => lookup(objects, name).wordBytes)
          : undefined;
      if (difference ?? computed ?? judge.work > end) return difference ?? computed;
    }
    return undefined;
  }

  /** The smallest form of a difference that can be found, and where its runs part. */
  explain(found: Difference): Counterexample {
    const { judge } = this;
    if (found.seenIn.kind === 'computed')
      return { ...found, boundary: judge.boundary, reach: new Map(), parting: {}, isComputed: true };
    const mostSteps = Math.max(this.random.mostSteps, found.steps);
    const difference = shrink(found, judge, mostSteps, SHRINKING_WORK);
    const { trial, outcomes } = difference;
    judge.differenceIn(trial, mostSteps);
    const { boundary, runners, systems } = judge;
    const reachOf = (area: Area): number =>
      Math.max(runners.before.reach.get(area) ?? 0, runners.after.reach.get(area) ?? 0);
    const reach = new Map([...boundary.buffers.values()].map((area) => [area, reachOf(area)]));
    return { trial, outcomes, boundary, reach, parting: partingOf(systems, boundary, difference) };
  }

  private async solve(effort: ConcolicEffort, suspect?: SourceLocation): Promise<Difference | undefined> {
    const { ConcolicSearch } = await import('./concolic-search.js');
    const { random } = this;
    try {
      return await new ConcolicSearch(this.judge, effort, suspect).run(random.seeds(), 100 * random.mostSteps);
    } catch (error) {
      if (error instanceof Unproved) return undefined;
      throw error;
    }
  }
}
