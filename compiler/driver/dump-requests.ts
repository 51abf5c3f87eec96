/** Checks the names given to `--dump-after`, so that a mistyped one does not pass in silence. */
import { suggestName } from '../frontend/suggest.js';
import { allocateMemory } from '../memory/allocate.js';
import { optimisationPhases } from '../passes/pipeline.js';
import { InputError } from '../support/diagnostics.js';
import { type Goals, OPTIMIZATION_LEVELS } from '../support/goals.js';
import type { Context } from './context.js';

export function checkDumpRequests({ options, goals, warn }: Context): void {
  for (const name of options.dumpAfter ?? []) {
    const names = stepsAt(goals);
    if (name === 'all' || names.includes(name)) continue;
    const atAnyLevel = OPTIMIZATION_LEVELS.flatMap((optimization) => stepsAt({ ...goals, optimization }));
    if (atAnyLevel.includes(name)) {
      warn({ severity: 'warning', message: `${name} does not run at -O${goals.optimization}, so it has no dump` });
    } else {
      const advice = suggestName(name, atAnyLevel) ?? `the passes are: ${names.join(', ')}`;
      throw new InputError(`there is no pass named '${name}'`, undefined, advice);
    }
  }
}

function stepsAt(goals: Goals): string[] {
  const passes = [allocateMemory, ...optimisationPhases(goals).flat()];
  return [
    ...new Set([
      'lower',
      'hwcall',
      'resolve-pointers',
      'remove-recursion',
      ...passes.map(({ name }) => name),
      'schedule',
      'bind',
    ]),
  ];
}
