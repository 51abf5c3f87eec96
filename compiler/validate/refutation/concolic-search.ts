/**
 * The search with the solver. Each trial is followed on symbols through both designs, and the solver is asked for
 * inputs that
 *
 *   - take both paths again, but give different outputs;
 *   - take the whole path of one design, but leave that of the other: each design in turn steers the other;
 *   - leave a path for a branch that no trial has taken yet, or for any other.
 *
 * What it gives is run, and becomes a trial in its turn. Branches near the place where the proof failed come first.
 */
import { ones } from '../../support/bits.js';
import { obtain } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { withSolver } from '../prover/solver.js';
import { coneOf, type Term } from '../terms/term.js';
import { Terms } from '../terms/terms.js';
import type { Trial } from './boundary.js';
import type { Difference, Judge } from './judge.js';
import { modelOf } from '../prover/models.js';
import { Supports } from './supports.js';
import { type Path, PathTracer, type Step } from './path.js';
import { Unknowns } from './unknowns.js';

export interface ConcolicEffort {
  readonly mostTrials: number;
  /** How far each trial is followed. */
  readonly mostActions: number;
  /** A large query counts as several. */
  readonly mostQueries: number;
  /** Z3's `rlimit` for each query, and how often it may be used up. */
  readonly solverBudget: number;
  readonly mostTimeouts: number;
}

interface Goal {
  readonly trial: Trial;
  readonly wanted: Term;
  readonly given: () => readonly Step[];
  /** What the goal is an instance of: the more often that was tried, the later this one is. */
  readonly site: unknown;
  readonly rank: number;
}

const [DIFFERENT_OUTPUT, NEW_BRANCH, STEERED, EXPLORING] = [0, 0, 1, 3];
const NEAR_LINES = 8;
const ROUNDS_FOR_A_SEED = 8;
const TERMS_IN_A_QUERY = 60;
/** Goals at the end of long paths are dear, and come later. */
const STEPS_IN_A_RANK = 50;
/** Of the times that a path passes one branch, only the first and the last few are tried. */
const PASSES_TRIED = 3;

export class ConcolicSearch {
  private readonly terms = new Terms();
  private readonly unknowns = new Unknowns(this.terms);
  private readonly supports = new Supports();
  private readonly goals: Goal[] = [];
  private readonly asked = new Set<string>();
  private readonly attempts = new Map<unknown, number>();
  private readonly ways = new Map<object, Set<boolean | undefined>>();
  private trials = 0;

  constructor(
    private readonly judge: Judge,
    private readonly effort: ConcolicEffort,
    private readonly suspect?: SourceLocation,
  ) {}

  async run(seeds: readonly Trial[], mostSteps: number): Promise<Difference | undefined> {
    const { effort, judge } = this;
    const pending = [...seeds];
    let [queries, timeouts, rounds] = [0, 0, 0];
    while (queries < effort.mostQueries && timeouts < effort.mostTimeouts) {
      const seed = this.goals.length === 0 || rounds === ROUNDS_FOR_A_SEED ? pending.shift() : undefined;
      if (seed) {
        rounds = 0;
        this.expand(seed);
      }
      const goal = this.takeGoal();
      if (!goal && pending.length === 0) break;
      if (!goal) continue;
      const given = this.supports.bearingOn(
        goal.wanted,
        goal.given().map(({ condition }) => condition),
      );
      const key = [goal.wanted, ...given].map(({ id }) => id).join();
      if (this.asked.has(key) || given.includes(this.terms.logic.not(goal.wanted))) continue;
      this.asked.add(key);
      this.attempts.set(goal.site, (this.attempts.get(goal.site) ?? 0) + 1);
      rounds++;
      queries += 1 + coneOf([...given, goal.wanted]).size / TERMS_IN_A_QUERY;
      const model = await withSolver(() => modelOf([...given, goal.wanted], this.unknowns, effort.solverBudget));
      if (model === 'unknown') timeouts++;
      if (typeof model === 'string') continue;
      const trial = this.unknowns.withModel(goal.trial, model);
      const difference = judge.differenceIn(trial, mostSteps);
      if (difference) return difference;
      if (judge.lastRun !== 'undefined') this.expand(trial);
    }
    return undefined;
  }

  private takeGoal(): Goal | undefined {
    const cost = ({ rank, site }: Goal): number => rank + (this.attempts.get(site) ?? 0) / 2;
    const best = this.goals.reduce(
      (least, goal, position) => (cost(goal) < cost(this.goals[least]) ? position : least),
      0,
    );
    return this.goals.splice(best, 1).at(0);
  }

  private expand(trial: Trial): void {
    if (++this.trials > this.effort.mostTrials) return;
    const { systems, boundary } = this.judge;
    const valuation = this.unknowns.valuationOf(trial);
    const [before, after] = [systems.before, systems.after].map((system, side) =>
      new PathTracer(system, boundary, this.unknowns, valuation, side === 1).follow(trial, this.effort.mostActions),
    );
    for (const { branch, taken } of [...before.steps, ...after.steps])
      if (branch) obtain(this.ways, branch, () => new Set()).add(taken);
    this.aimAtOutputs(trial, before, after);
    this.aimAtBranches(trial, after, before);
    this.aimAtBranches(trial, before, after);
  }

  private aimAtOutputs(trial: Trial, before: Path, after: Path): void {
    for (const [name, old] of before.outputs) {
      const fresh = after.outputs.get(name);
      const wanted = fresh && this.differ(old.term, fresh.term);
      if (!fresh || !wanted || wanted.kind === 'constant') continue;
      const given = (): Step[] => [...before.steps.slice(0, old.steps), ...after.steps.slice(0, fresh.steps)];
      this.goals.push({
        trial,
        wanted,
        given,
        site: name.replace(/\d+/g, ''),
        rank: DIFFERENT_OUTPUT + old.steps / STEPS_IN_A_RANK,
      });
    }
  }

  private differ(a: Term, b: Term): Term | undefined {
    const { terms } = this;
    if (a === b || a.indexWidth !== b.indexWidth || (a.indexWidth > 0 && a.width !== b.width)) return undefined;
    const index = terms.table.symbol('witness', { greatest: ones(a.indexWidth) });
    const width = Math.max(a.width, b.width, 1);
    const words = [a, b].map((term) => (term.indexWidth > 0 ? terms.arrays.select(term, index) : term));
    return terms.compute('ne', words, [width, width], 1);
  }

  private aimAtBranches(trial: Trial, own: Path, other: Path): void {
    const shared = new Set(other.steps.map(({ condition }) => condition));
    const passes = new Map<object, number[]>();
    own.steps.forEach(({ branch }, position) => branch && obtain(passes, branch, () => []).push(position));
    for (const [site, positions] of passes) {
      for (const position of new Set([...positions.slice(0, PASSES_TRIED), ...positions.slice(-PASSES_TRIED)])) {
        const { condition, location } = own.steps[position];
        const wanted = this.terms.logic.not(condition);
        const prefix = (): Step[] => own.steps.slice(0, position);
        const bonus = Number(this.isSuspect(location)) - position / STEPS_IN_A_RANK;
        if (!shared.has(condition))
          this.goals.push({ trial, wanted, given: () => [...other.steps, ...prefix()], site, rank: STEERED - bonus });
        const isNew = this.ways.get(site)?.size === 1;
        this.goals.push({ trial, wanted, given: prefix, site, rank: (isNew ? NEW_BRANCH : EXPLORING) - bonus });
      }
    }
  }

  private isSuspect(location: SourceLocation | undefined): boolean {
    const { suspect } = this;
    return !!suspect && location?.file === suspect.file && Math.abs(location.line - suspect.line) <= NEAR_LINES;
  }
}
