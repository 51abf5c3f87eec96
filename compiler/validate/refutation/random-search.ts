/**
 * The search by running alone. Where the designs keep state, some trials are long, and others grow a call at a time
 * from those that reached a pair of states not seen before.
 */
import type { System } from '../../fsmd/fsmd.js';
import { Random } from '../../support/random.js';
import type { Trial } from './boundary.js';
import { Generator } from './generator.js';
import type { Difference, Judge } from './judge.js';
import type { Runner } from './runner.js';

const LENGTHS = [1, 1, 2, 2, 3, 4, 8, 16, 40, 300, 1200];
/** Keeps one long trial from using up a short search. */
const WORK_FOR_A_CALL = 1000;
const FIRST_STEPS = 3000;
/** So many runs in a row that do not finish mean that the program needs more steps. */
const PATIENCE = 6;
/** A program without inputs has one run that tells all, which is worth more than the work allows. */
const ONLY_RUN_SHARE = 10;
const MOST_REPEATS = 4096;
const MOST_SAMPLES = 64;
const MOST_SEEDS = 8;
const MOST_FRONTIER = 400;

export class RandomSearch {
  mostSteps = FIRST_STEPS;
  private readonly random: Random;
  private readonly generator: Generator;
  private readonly state: readonly (readonly [Runner, readonly string[]])[];
  private readonly frontier: Trial[] = [[]];
  private readonly seen = new Set<number>();
  private readonly samples: { readonly trial: Trial; readonly work: number }[] = [];
  private trials = 0;
  private unfinished = 0;
  private workOnGrowth = 0;
  private repeats = 1;
  private longestRetry = 0;

  constructor(
    private readonly judge: Judge,
    seed: number,
  ) {
    const { boundary, systems, runners } = judge;
    this.random = new Random(seed);
    this.generator = new Generator(boundary, [systems.before, systems.after], this.random);
    this.state = [runners.before, runners.after].map((runner) => [runner, privateStateOf(runner.system)]);
  }

  /** Starts for the solver: trials that the old design finishes in a defined way, short and long ones in turn. */
  seeds(): Trial[] {
    const sorted = this.samples.toSorted((a, b) => a.work - b.work).map(({ trial }) => trial);
    const order = [4, 0, 6, 2, 7, 5, 3, 1].flatMap((eighth) =>
      sorted.at((eighth * sorted.length) >> 3) ? [sorted[(eighth * sorted.length) >> 3]] : [],
    );
    return [...new Set([...order, ...sorted.slice(0, MOST_SEEDS), this.generator.trial(1)])];
  }

  private get keepsState(): boolean {
    return this.state.some(([, objects]) => objects.length > 0);
  }

  get hasInputs(): boolean {
    return this.judge.boundary.areas.length + this.judge.boundary.channels.size > 0;
  }

  /** Goes on until the judge's work has grown by `work`. */
  run(work: number): Difference | undefined {
    const { judge } = this;
    for (const end = judge.work + work; judge.work < end; this.trials++) {
      if (this.trials > 0 && !this.hasInputs) return this.repeatCall(work);
      const start = judge.work;
      const grows = this.keepsState && this.workOnGrowth < start / 2;
      const difference = grows ? this.grow() : this.tryFresh(end - start);
      if (grows) this.workOnGrowth += judge.work - start;
      if (difference) return difference;
    }
    return undefined;
  }

  private tryFresh(work: number): Difference | undefined {
    const { judge, random } = this;
    const length =
      this.keepsState && this.trials > 0
        ? random.pick(LENGTHS.filter((calls) => calls <= 1 + work / WORK_FOR_A_CALL))
        : 1;
    const trial = this.generator.trial(length);
    const mostSteps = random.chance(0.03)
      ? Math.max(this.mostSteps, Math.min(100 * this.mostSteps, work / 4))
      : this.mostSteps;
    const { work: start, runaways } = judge;
    const difference = judge.differenceIn(trial, Math.ceil(mostSteps));
    if (judge.lastRun === 'defined' && length <= 8 && this.samples.length < MOST_SAMPLES)
      this.samples.push({ trial, work: judge.work - start });
    if (judge.lastRun !== 'undefined') this.unfinished = judge.lastRun === 'unfinished' ? this.unfinished + 1 : 0;
    if (this.unfinished >= PATIENCE && this.samples.length === 0)
      [this.mostSteps, this.unfinished] = [8 * this.mostSteps, 0];
    if (difference || judge.runaways === runaways || work < 2 * this.longestRetry) return difference;
    // The new design may only be slower. It gets one long run in each search, for it may as well never end.
    this.longestRetry = work;
    return judge.differenceIn(trial, Math.ceil(work));
  }

  private grow(): Difference | undefined {
    const { judge, frontier, random } = this;
    for (let round = 0; round < 16; round++) {
      const start = frontier[frontier.length - 1 - random.below(1 + random.below(frontier.length))];
      const trial = this.generator.extend(start);
      const difference = judge.differenceIn(trial, this.mostSteps);
      if (difference) return difference;
      const digest = this.digestOfState();
      if (judge.lastRun !== 'defined' || this.seen.has(digest) || frontier.length >= MOST_FRONTIER) continue;
      this.seen.add(digest);
      frontier.push(trial);
    }
    return undefined;
  }

  /** Without inputs there is but one trial: the one call, again and again. */
  private repeatCall(work: number): Difference | undefined {
    const { judge } = this;
    const end = judge.work + work;
    this.mostSteps = Math.max(this.mostSteps, Math.ceil(ONLY_RUN_SHARE * work));
    for (; this.repeats <= (this.keepsState ? MOST_REPEATS : 1); this.repeats *= 4) {
      const start = judge.work;
      const difference = judge.differenceIn(this.generator.trial(this.repeats), this.mostSteps);
      if (difference || judge.lastRun !== 'defined' || judge.work + 4 * (judge.work - start) > end) return difference;
    }
    return undefined;
  }

  private digestOfState(): number {
    let digest = 0;
    for (const [{ interpreter }, objects] of this.state) {
      for (const bytes of objects.map((name) => interpreter.contents(name))) {
        for (const byte of bytes) digest = Math.imul(digest ^ byte, 0x0100_0193) + 1;
        this.judge.work += bytes.length / 4;
      }
    }
    return digest;
  }
}

function privateStateOf({ machines, objects }: System): string[] {
  const actions = machines.flatMap(({ states }) => states.flatMap((state) => state.actions));
  const written = new Set(actions.flatMap((action) => (action.kind === 'write' ? [action.object] : [])));
  return objects
    .filter(({ name, storage, open }) => storage !== 'automatic' && !open && written.has(name))
    .map(({ name }) => name);
}
