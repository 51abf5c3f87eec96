/** Checks the names given to `--dump-after`, so that a mistyped one does not pass in silence. */
import { suggestName } from '../frontend/suggest.js';
import { allocateMemory } from '../memory/allocate.js';
import { optimisationPhases } from '../passes/pipeline.js';
import { InputError } from '../support/diagnostics.js';
import { type Goals, OPTIMIZATION_LEVELS } from '../support/goals.js';
import type { Context } from './context.js';

export function checkDumpRequests({ options, goals, warn }: Context): void {
  for (const name of options.dumpAfter ?? []) {
    const names = stepsOnSsa(goals);
    if (name === 'all' || names.includes(name)) continue;
    const atAnyLevel = OPTIMIZATION_LEVELS.flatMap((optimization) => stepsOnSsa({ ...goals, optimization }));
    if (atAnyLevel.includes(name)) {
      warn({ severity: 'warning', message: `${name} does not run at -O${goals.optimization}, so it has no dump` });
    } else if (name === 'schedule' || name === 'bind') {
      warn({ severity: 'warning', message: `${name} has no dump, as its result is no longer SSA; see the Verilog` });
    } else {
      const advice = suggestName(name, atAnyLevel) ?? `the passes are: ${names.join(', ')}`;
      throw new InputError(`there is no pass named '${name}'`, undefined, advice);
    }
  }
}

function stepsOnSsa(goals: Goals): string[] {
  const passes = [allocateMemory, ...optimisationPhases(goals).flat()];
  return [...new Set(['lower', 'resolve-pointers', 'remove-recursion', ...passes.map(({ name }) => name)])];
}
