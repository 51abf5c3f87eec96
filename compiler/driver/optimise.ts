/** Runs the SSA passes, and keeps what is proved. */
import { calleesFirst } from '../analysis/call-graph.js';
import type { Hints } from '../fsmd/hints.js';
import { viewProgram } from '../fsmd/view.js';
import type { Program } from '../ir/program.js';
import { printProgram } from '../ir/text/printer.js';
import { functionNamed, withFunction } from '../ir/traverse.js';
import { verifyFunction } from '../ir/verifier.js';
import { allocateMemory } from '../memory/allocate.js';
import type { FunctionPass, ProgramPass, StoragePass } from '../passes/pass.js';
import { optimisationPhases, type Phase } from '../passes/pipeline.js';
import type { Goals } from '../support/goals.js';
import { validateSystem } from '../validate/index.js';
import { checkRearrangement } from '../validate/layout.js';
import type { Context } from './context.js';
import type { Step } from './ledger.js';

export async function optimise(
  reference: Program,
  context: Context,
  phases: readonly Phase[] = optimisationPhases(context.goals),
): Promise<Program> {
  let program = reference;
  for (const { name } of calleesFirst(program))
    program = await runOnFunction(allocateMemory, program, name, { ifUnproved: 'keep' }, context);
  for (const phase of phases) {
    if ('run' in phase && phase.scope === 'storage') program = await runOnStorage(phase, program, context);
    else if ('run' in phase) program = await runOnProgram(phase, program, context);
    else program = await runOnEachFunction(phase, program, context);
  }
  return program;
}

async function runOnEachFunction(passes: readonly FunctionPass[], input: Program, context: Context): Promise<Program> {
  const order = passes.some((pass) => pass.followsCallers) ? calleesFirst(input).toReversed() : calleesFirst(input);
  let program = input;
  for (const { name } of order) {
    // Its last call may have gone meanwhile.
    const isReached = calleesFirst(program).includes(functionNamed(program, name));
    if (isReached) program = await optimiseFunction(passes, program, name, context);
  }
  return program;
}

async function optimiseFunction(
  passes: readonly FunctionPass[],
  input: Program,
  name: string,
  context: Context,
): Promise<Program> {
  const lastSeen = new Map<FunctionPass, Program>();
  // A pass would make much the same change again, and its proof would take as long to fail.
  const tooDear = new Set<FunctionPass>();
  let program = input;
  for (const pass of passes) {
    if (lastSeen.get(pass) === program || tooDear.has(pass)) continue;
    const onFailure: Step['onFailure'] = ({ isOutOfBudget }) => isOutOfBudget && tooDear.add(pass);
    program = await runOnFunction(pass, program, name, { ifUnproved: 'roll-back', onFailure }, context);
    lastSeen.set(pass, program);
  }
  return program;
}

async function runOnFunction(
  pass: FunctionPass,
  before: Program,
  name: string,
  { ifUnproved, onFailure }: Pick<Step, 'ifUnproved' | 'onFailure'>,
  { goals, ledger, history }: Context,
): Promise<Program> {
  const run = (): ReturnType<typeof changeBy> => changeBy(pass, before, name, goals);
  const change = ifUnproved === 'roll-back' ? ledger.unlessItCrashes(pass.name, name, run) : run();
  if (change) {
    const { after, hints } = change;
    const sides = (): string[] => [before, after].map(printProgram);
    if (
      await ledger.admitsChange(
        { pass: pass.name, function: name, ifUnproved, onFailure, sides, programs: [before, after] },
        () => [viewProgram(before), viewProgram(after)],
        hints,
      )
    ) {
      history.recordProgram(pass.name, after, name, { hints });
      return after;
    }
  }
  if (name === before.top) history.dump(pass.name, before, name);
  return before;
}

/** Nothing where the pass finds nothing to do. */
function changeBy(
  pass: FunctionPass,
  before: Program,
  name: string,
  goals: Goals,
): { after: Program; hints?: Hints } | undefined {
  const old = functionNamed(before, name);
  const { fn, newObjects = [], hints } = pass.run(old, before, goals);
  if (fn === old) return undefined;
  const objects = newObjects.length > 0 ? [...before.objects, ...newObjects] : before.objects;
  const after = { ...withFunction(before, fn), objects };
  verifyFunction(fn, after);
  return { after, hints };
}

async function runOnProgram(pass: ProgramPass, before: Program, { goals, ledger, history }: Context): Promise<Program> {
  const after = pass.run(before, goals);
  const step: Step = { pass: pass.name, function: before.top, ifUnproved: 'roll-back', programs: [before, after] };
  if (after !== before && (await ledger.admits(step, () => validateSystem(viewProgram(before), viewProgram(after))))) {
    history.recordProgram(pass.name, after);
    return after;
  }
  history.dump(pass.name, before);
  return before;
}

async function runOnStorage(pass: StoragePass, before: Program, context: Context): Promise<Program> {
  const { goals, ledger, history } = context;
  const change = ledger.unlessItCrashes(pass.name, before.top, () => pass.run(before, goals));
  if (change) {
    const { program: after, certificate } = change;
    const step: Step = { pass: pass.name, function: before.top, ifUnproved: 'roll-back', programs: [before, after] };
    if (await ledger.admits(step, () => checkRearrangement(before, after, certificate))) {
      history.recordProgram(pass.name, after, undefined, { certificate });
      let program = after;
      for (const { name } of calleesFirst(after).filter((fn) => certificate.functions.has(fn.name)))
        program = await optimiseFunction(pass.tidying ?? [], program, name, context);
      return program;
    }
  }
  history.dump(pass.name, before);
  return before;
}
