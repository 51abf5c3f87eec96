/** From C to the reference program: the one that `hwcc run` runs, and that all later stages must equal. */
import { readC } from '../frontend/index.js';
import type { Program } from '../ir/program.js';
import { resolvePointers } from '../memory/resolve-pointers.js';
import { removeRecursion } from '../memory/stack.js';
import { checkResolution } from '../validate/pointers/check.js';
import { checkRecursion } from '../validate/recursion/check.js';
import { verdictOfCheck } from '../validate/verdict.js';
import { type Context, createContext } from './context.js';
import type { SourceOptions } from './options.js';

/** The reference program alone, with no proof of the steps that lead to it. */
export function readReference(files: readonly string[], options: SourceOptions = {}): Promise<Program> {
  return buildReference(files, createContext({ ...options, validate: false }));
}

export async function buildReference(files: readonly string[], context: Context): Promise<Program> {
  const { options, goals, warn, ledger, history } = context;
  const top = options.top ?? 'main';
  const lowered = withOpenGlobals(await readC(files, { ...options, top, warn }), options.openGlobals ?? []);
  history.dump('lower', lowered);

  const iterative = await withoutRecursion(lowered, context);
  const { program, certificate } = resolvePointers(iterative, goals, warn, options.addressBase);
  await ledger.admits({ pass: 'resolve-pointers', function: top, ifUnproved: 'keep' }, () =>
    verdictOfCheck(checkResolution(iterative, program, certificate)),
  );
  history.recordProgram('resolve-pointers', program);
  return program;
}

async function withoutRecursion(lowered: Program, { options, ledger, history }: Context): Promise<Program> {
  const removal = removeRecursion(lowered, options.stackDepth);
  if (!removal) return lowered;
  await ledger.admits({ pass: 'remove-recursion', function: lowered.top, ifUnproved: 'keep' }, () =>
    verdictOfCheck(checkRecursion(lowered, removal.program, removal.certificate)),
  );
  history.dump('remove-recursion', removal.program);
  return removal.program;
}

function withOpenGlobals(program: Program, names: readonly string[]): Program {
  const objects = program.objects.map((object) => (names.includes(object.name) ? { ...object, open: true } : object));
  return { ...program, objects };
}
