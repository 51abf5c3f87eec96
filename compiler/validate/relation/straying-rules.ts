/** The `unset` marks of whole programs: the old side is assumed to reach none, and the new side must be shown not to. */
import type { Listener } from '../execution/walk.js';
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { Unproved } from '../unproved.js';
import type { Both } from './relation.js';

export class StrayingRules {
  private readonly assumedClear = new Set<Term>();
  /** For each region under way. They wait for its end, since the old side may make the same access later. */
  private readonly checks: (() => void)[][] = [];

  constructor(
    private readonly terms: Terms,
    private readonly prover: Prover,
  ) {}

  readonly listeners: Both<Listener> = {
    before: {
      marked: (_, predicate, guard) => {
        this.assumedClear.add(predicate);
        this.prover.assume(this.terms.logic.not(predicate), guard);
      },
    },
    after: {
      assigned: (_, value, guard) =>
        this.assumedClear.has(value) && this.isClear(value, guard) ? this.terms.table.zero : value,
      marked: ({ variable, location }, predicate, guard) => {
        this.checks[this.checks.length - 1].push(() => {
          if (!this.isClear(predicate, guard))
            throw new Unproved(
              `the second program may write '${variable}' out of bounds, or read it uninitialised`,
              location,
            );
        });
      },
    },
  };

  enterRegion(): void {
    this.checks.push([]);
  }

  leaveRegion(): void {
    for (const check of this.checks.pop() ?? []) check();
  }

  private isClear(condition: Term, guard: Term): boolean {
    return this.prover.areEqual(condition, this.terms.table.zero, guard, 'needed');
  }
}
