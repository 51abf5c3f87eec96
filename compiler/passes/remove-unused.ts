/** Removes the functions that the top cannot reach, and then the objects that no function touches. */
import { calleesFirst } from '../analysis/call-graph.js';
import { instructionsOf, updated } from '../ir/traverse.js';
import type { ProgramPass } from './pass.js';

export const removeUnused: ProgramPass = {
  scope: 'program',
  name: 'remove-unused',
  run(program) {
    const reached = new Set(calleesFirst(program));
    const used = new Set(program.objects.flatMap((object) => (object.open ? [object.name] : [])));
    for (const fn of reached)
      for (const instruction of instructionsOf(fn)) if ('object' in instruction) used.add(instruction.object);

    const functions = keeping(program.functions, (fn) => reached.has(fn));
    const trimmed = functions.map((fn) => updated(fn, { locals: keeping(fn.locals, (local) => used.has(local)) }));
    return updated(program, {
      functions: trimmed.every((fn, position) => fn === functions[position]) ? functions : trimmed,
      objects: keeping(program.objects, ({ name }) => used.has(name)),
    });
  },
};

function keeping<T>(items: readonly T[], keeps: (item: T) => boolean): readonly T[] {
  return items.every(keeps) ? items : items.filter(keeps);
}
