/** The `unset` marks of whole programs: the old side is assumed to reach none, and the new side must be shown not to. */
import type { Listener } from '../execution/walk.js';
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { Unproved } from '../unproved.js';
import type { Both } from './relation.js';

export function strayingRules({ logic, table }: Terms, prover: Prover): Both<Listener> {
  const assumedClear = new Set<Term>();
  const isClear = (condition: Term, guard: Term): boolean => prover.areEqual(condition, table.zero, guard, 'needed');
  return {
    before: {
      marked(_, predicate, guard): void {
        assumedClear.add(predicate);
        prover.assume(logic.not(predicate), guard);
      },
    },
    after: {
      assigned: (_, value, guard) => (assumedClear.has(value) && isClear(value, guard) ? table.zero : value),
      marked({ variable, location }, predicate, guard): void {
        if (!isClear(predicate, guard))
          throw new Unproved(
            `the second program may write '${variable}' out of bounds, or read it uninitialised`,
            location,
          );
      },
    },
  };
}
