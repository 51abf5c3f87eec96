/**
 * Decides whether a trial shows a difference, by running it on both designs. Only what the old design defines counts:
 * it must stay in bounds, and its behaviour must not depend on what its locals hold on entry. A run that uses up its
 * steps shows nothing by that alone.
 */
import type { Fsmd, State, System } from '../../fsmd/fsmd.js';
import { type DataType, sizeOf } from '../../ir/data-type.js';
import { signed } from '../../support/bits.js';
import { memoize } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { Random } from '../../support/random.js';
import type { Both } from '../relation/relation.js';
import { type Area, Boundary, type Trial } from './boundary.js';
import { bytesOf, cellsIn, firstDifferentCell, showCell } from './cells.js';
import { EndlessWatch } from './endless.js';
import { type Ending, type Run, Runner } from './runner.js';

export interface Difference {
  /** The trial, up to the call that differs. */
  readonly trial: Trial;
  /** The steps that the old design was allowed. */
  readonly steps: number;
  /** What each side does, as a phrase such as `returns 3`. */
  readonly outcomes: Both<string>;
  readonly seenIn:
    | { readonly kind: 'ending'; readonly locations?: Partial<Both<SourceLocation>> }
    | { readonly kind: 'memory'; readonly area: Area; readonly offset: number }
    | { readonly kind: 'event'; readonly position: number }
    | { readonly kind: 'text' }
    /** Not in a run, but by computing one output from all that it depends on. */
    | { readonly kind: 'computed' };
}

type Finding = Omit<Difference, 'trial' | 'steps'>;

const MOST_STEPS_WATCHED = 300_000;
const BYTES_IN_A_STEP = 128;
/** What a watched step, and a call apart from its steps, cost in plain steps. */
const WATCH_COST = 20;
const CALL_COST = 200;
const LONGEST_TEXT_SHOWN = 40;

export class Judge {
  readonly boundary: Boundary;
  readonly runners: Both<Runner>;
  /** All that was spent so far, in steps. */
  work = 0;
  /** Whether the old design finished the last trial, and in a defined way. */
  lastRun: 'defined' | 'undefined' | 'unfinished' = 'defined';
  /** How often the new design has used up its steps on a call that the old one finished. */
  runaways = 0;
  private readonly watchOf = memoize((system: System) => new EndlessWatch(system, this.boundary));
  private readonly watched = new Map<System, number>();
  private readonly bytesInCall: number;

  constructor(readonly systems: Both<System>) {
    this.boundary = new Boundary(systems.before);
    this.runners = {
      before: new Runner(systems.before, this.boundary),
      after: new Runner(systems.after, this.boundary),
    };
    this.bytesInCall = this.boundary.areas.reduce((total, { size }) => total + size, 0);
  }

  /** `mostSteps` is for each call of the old design. */
  differenceIn(trial: Trial, mostSteps: number): Difference | undefined {
    const { before, after } = this.runners;
    before.restart();
    after.restart();
    for (const [position, call] of trial.entries()) {
      const old = before.call(call, mostSteps);
      const isUnfinished = old.ending.kind === 'unfinished';
      this.work += old.steps + CALL_COST + this.bytesInCall / BYTES_IN_A_STEP;
      this.lastRun =
        old.strayed || old.ending.kind === 'undefined' ? 'undefined' : isUnfinished ? 'unfinished' : 'defined';
      if (this.lastRun === 'undefined') return undefined;
      const fresh = after.call(call, isUnfinished ? mostSteps : Math.max(mostSteps, allowanceAfter(old)));
      this.work += fresh.steps;
      if (!isUnfinished && fresh.ending.kind === 'unfinished') this.runaways++;
      const ends = !isUnfinished && fresh.ending.kind !== 'unfinished';
      const finding = ends
        ? this.compare(old, fresh, after)
        : this.compareUnfinished(trial.slice(0, position + 1), old, fresh);
      if (finding) {
        const calls = trial.slice(0, position + 1);
        return this.restsOnLocals(calls, old, mostSteps) ? undefined : { ...finding, trial: calls, steps: mostSteps };
      }
      if (!ends) return undefined;
    }
    return undefined;
  }

  private compare(old: Run, fresh: Run, other: Runner): Finding | undefined {
    if (fresh.ending.kind === 'undefined')
      return this.ofEndings(old.ending, fresh.ending, { after: fresh.ending.location });
    const found = compareOutput(old, fresh) ?? this.compareEndings(old.ending, fresh.ending);
    if (found) return found;
    for (const area of this.boundary.areas) {
      if (area.kind === 'argument') continue;
      const [a, b] = [this.runners.before.contents(area), other.contents(area)];
      const cell = firstDifferentCell(area.type, a, b);
      if (!cell) continue;
      const [before, after] = [a, b].map((bytes) => `leaves ${area.name}${cell.path} = ${showCell(bytes, cell)}`);
      return { outcomes: { before, after }, seenIn: { kind: 'memory', area, offset: cell.bitOffset >> 3 } };
    }
    return undefined;
  }

  private compareEndings(old: Ending, fresh: Ending): Finding | undefined {
    if (old.kind !== 'return' || fresh.kind !== 'return') {
      const finding = this.ofEndings(old, fresh);
      return finding.outcomes.before === finding.outcomes.after ? undefined : finding;
    }
    const { result } = this.boundary;
    const [a, b] = [old, fresh].map(({ value = 0n }) => bytesOf(value, sizeOf(result)));
    const cell = firstDifferentCell(result, a, b);
    if (!cell) return undefined;
    const [before, after] = [a, b].map((bytes) => `returns ${cell.path && `${cell.path} = `}${showCell(bytes, cell)}`);
    return { outcomes: { before, after }, seenIn: { kind: 'ending' } };
  }

  private compareUnfinished(trial: Trial, old: Run, fresh: Run): Finding | undefined {
    const { systems } = this;
    const isSettled = old.ending.kind !== 'unfinished' || !canStray(systems.before);
    const early = isSettled ? compareOutput(old, fresh) : undefined;
    if (early || old.ending.kind === fresh.ending.kind || fresh.ending.kind === 'undefined') return early;
    const side = old.ending.kind === 'unfinished' ? 'before' : 'after';
    const steps = side === 'before' ? old.steps : Math.min(fresh.steps, 4000 + 4 * old.steps);
    const state = this.cycleOf(systems[side], trial, Math.min(steps, MOST_STEPS_WATCHED));
    return state && this.ofEndings(old.ending, fresh.ending, { [side]: state.next.location });
  }

  /** Watching is slow, and most runs that are long are merely long: it gets a fixed share of the work. */
  private cycleOf(system: System, trial: Trial, steps: number): State | undefined {
    const spent = this.watched.get(system) ?? 0;
    if (spent > this.work / 2) return undefined;
    const state = this.watchOf(system).cycleOf(trial, steps);
    const cost = state ? 0 : WATCH_COST * steps;
    this.watched.set(system, spent + cost);
    this.work += cost;
    return state;
  }

  private ofEndings(old: Ending, fresh: Ending, locations?: Partial<Both<SourceLocation>>): Finding {
    const [before, after] = [old, fresh].map((ending) => describeEnding(ending, this.boundary.result));
    return { outcomes: { before, after }, seenIn: { kind: 'ending', locations } };
  }

  /** After pointers are gone no probe tells of an uninitialised read, so the locals are given other contents. */
  private restsOnLocals(trial: Trial, old: Run, mostSteps: number): boolean {
    const system = this.systems.before;
    if (system.machines.every(({ locals }) => locals.length === 0)) return false;
    const { runner, seeds } = this.scrambler(system);
    return [0, 1, 2].some((seed) => {
      seeds.current = seed;
      runner.restart();
      const again = trial.map((call) => runner.call(call, mostSteps))[trial.length - 1];
      this.work += again.steps;
      if (old.ending.kind === 'unfinished') return again.ending.kind !== 'unfinished' || !!compareOutput(old, again);
      return again.ending.kind === 'unfinished' || this.compare(old, again, runner) !== undefined;
    });
  }

  private readonly scrambler = memoize((system: System) => {
    const seeds = { current: 0 };
    const random = new Random(1);
    const scramble = (machine: Fsmd, state: State): void => {
      if (state !== machine.states[0]) return;
      for (const bytes of machine.locals.map((local) => runner.interpreter.contents(local))) {
        if (seeds.current < 2) bytes.fill(-seeds.current);
        else for (let offset = 0; offset < bytes.length; offset++) bytes[offset] = random.word() >>> 24;
      }
    };
    const runner: Runner = new Runner(system, this.boundary, { state: scramble });
    return { runner, seeds };
  });
}

/** A schedule may take many states for one block, and a rewrite many blocks for one. */
function allowanceAfter({ steps }: Run): number {
  return 2000 + 40 * Math.min(steps, 10_000) + 10 * steps;
}

const canStray = memoize(({ machines }: System): boolean =>
  machines.some(({ states }) =>
    states.some(({ actions }) => actions.some(({ kind }) => kind === 'probe' || kind === 'unset')),
  ),
);

/** What an unfinished run has not done yet, it may still do. */
function compareOutput(old: Run, fresh: Run): Finding | undefined {
  const firstMismatch = (a: ArrayLike<string>, b: ArrayLike<string>): number | undefined => {
    let position = 0;
    while (position < a.length && a[position] === b[position]) position++;
    const isPending = (list: ArrayLike<string>, run: Run): boolean =>
      position === list.length && run.ending.kind === 'unfinished';
    return a[position] === b[position] || isPending(a, old) || isPending(b, fresh) ? undefined : position;
  };
  const position = firstMismatch(old.events, fresh.events);
  if (position !== undefined) {
    const [before, after] = [old, fresh].map(
      ({ events }) => `${events.at(position) ?? 'does nothing'} as event ${position + 1}`,
    );
    return { outcomes: { before, after }, seenIn: { kind: 'event', position } };
  }
  const offset = firstMismatch(old.printed, fresh.printed);
  if (offset === undefined) return undefined;
  const start = Math.max(0, offset - LONGEST_TEXT_SHOWN / 2);
  const excerpt = ({ printed }: Run): string =>
    `prints ${start > 0 ? '…' : ''}${JSON.stringify(printed.slice(start, start + LONGEST_TEXT_SHOWN))}`;
  return { outcomes: { before: excerpt(old), after: excerpt(fresh) }, seenIn: { kind: 'text' } };
}

function describeEnding(ending: Ending, result: DataType): string {
  switch (ending.kind) {
    case 'return': {
      const cells = cellsIn(result);
      return cells.length === 1
        ? `returns ${showCell(bytesOf(ending.value ?? 0n, sizeOf(result)), cells[0])}`
        : 'returns';
    }
    case 'trap':
      return `traps with ${ending.reason} (code ${signed(ending.code, 32)})`;
    case 'undefined':
      return `is undefined: ${ending.message}`;
    case 'unfinished':
      return 'never ends';
  }
}
