/** From C to the reference program: the one that `hwcc run` runs, and that all later stages must equal. */
import { readC } from '../frontend/index.js';
import { withRamParameters } from '../frontend/pragmas/ram-parameters.js';
import { suggestName } from '../frontend/suggest.js';
import type { Program } from '../ir/program.js';
import { resolvePointers } from '../memory/resolve-pointers.js';
import { removeRecursion } from '../memory/stack.js';
import { InputError } from '../support/diagnostics.js';
import { checkResolution } from '../validate/pointers/check.js';
import { checkRecursion } from '../validate/recursion/check.js';
import { verdictOfCheck } from '../validate/verdict.js';
import { type Context, createContext } from './context.js';
import type { SourceOptions } from './options.js';

/** The reference program alone, with no proof of the steps that lead to it. */
export async function readReference(files: readonly string[], options: SourceOptions = {}): Promise<Program> {
  const context = createContext({ ...options, validate: false });
  return buildReference(await readProgram(files, context), context);
}

export async function readProgram(files: readonly string[], context: Context): Promise<Program> {
  const { options, warn, history, pragmas } = context;
  const { top = 'main', exports = [], openGlobals = [] } = options;
  const open = [...exports, ...openGlobals];
  const onFileRead = (file: string): void => {
    context.filesRead.push(file);
    options.onFileRead?.(file);
  };
  const program = await readC(files, { ...options, top, warn, onFileRead, pragmas, openGlobals: open });
  for (const name of exports) checkExport(program, name);
  const lowered = withRamParameters(withOpenGlobals(program, open), pragmas, options.interface);
  history.dump('lower', lowered);
  return lowered;
}

export async function buildReference(lowered: Program, context: Context): Promise<Program> {
  const { options, goals, warn, ledger, history } = context;
  const iterative = await withoutRecursion(lowered, context);
  const { program, certificate } = resolvePointers(iterative, goals, warn, options.addressBase);
  await ledger.admits(
    { pass: 'resolve-pointers', function: lowered.top, ifUnproved: 'keep', programs: [iterative, program] },
    () => verdictOfCheck(checkResolution(iterative, program, certificate)),
  );
  history.recordProgram('resolve-pointers', program);
  return program;
}

async function withoutRecursion(lowered: Program, { options, ledger, history }: Context): Promise<Program> {
  const removal = removeRecursion(lowered, options.stackDepth);
  if (!removal) return lowered;
  await ledger.admits(
    { pass: 'remove-recursion', function: lowered.top, ifUnproved: 'keep', programs: [lowered, removal.program] },
    () => verdictOfCheck(checkRecursion(lowered, removal.program, removal.certificate)),
  );
  history.dump('remove-recursion', removal.program);
  return removal.program;
}

function checkExport({ objects, functions, externals }: Program, name: string): void {
  const globals = objects.filter(({ storage }) => storage === 'global').map((object) => object.name);
  if (globals.includes(name)) return;
  const other = [...objects, ...functions, ...externals].find((candidate) => candidate.name === name);
  const advice = other ? undefined : suggestName(name, globals);
  throw new InputError(
    `cannot export '${name}': no global variable of that name is defined`,
    other?.location,
    advice ?? '--export takes a variable that is defined outside every function, and is not static',
  );
}

function withOpenGlobals(program: Program, names: readonly string[]): Program {
  const objects = program.objects.map((object) => (names.includes(object.name) ? { ...object, open: true } : object));
  return { ...program, objects };
}
