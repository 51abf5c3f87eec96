/** Compiles a program, and gives each step of the compilation with a way to make mutants of its output. */
import { calleesFirst } from '../../compiler/analysis/call-graph.js';
import { directivesFor } from '../../compiler/analysis/directives.js';
import { bindFunction } from '../../compiler/bind/bind.js';
import { viewModule } from '../../compiler/bind/view.js';
import { createContext } from '../../compiler/driver/context.js';
import { optimise } from '../../compiler/driver/optimise.js';
import { type Fsmd, type State, type System, transitionsOf } from '../../compiler/fsmd/fsmd.js';
import type { Hints } from '../../compiler/fsmd/hints.js';
import type { Rearrangement } from '../../compiler/fsmd/layout.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { readC } from '../../compiler/frontend/index.js';
import type { Program } from '../../compiler/ir/program.js';
import { resolvePointers } from '../../compiler/memory/resolve-pointers.js';
import { removeRecursion } from '../../compiler/memory/stack.js';
import { scheduleFunction } from '../../compiler/schedule/schedule.js';
import { byName, lookup } from '../../compiler/support/collections.js';
import type { Goals } from '../../compiler/support/goals.js';
import type { Random } from '../../compiler/support/random.js';
import { proveStep, validateSystem } from '../../compiler/validate/index.js';
import { checkRearrangement } from '../../compiler/validate/layout.js';
import { checkResolution } from '../../compiler/validate/pointers/check.js';
import { checkRecursion } from '../../compiler/validate/recursion/check.js';
import { type Verdict, verdictOfCheck } from '../../compiler/validate/verdict.js';
import { falsify, MACHINE_FAULTS, type MachineFault, PIPELINE_FAULTS } from './machines.js';
import { NETLIST_FAULTS } from './netlists.js';
import { plantAnywhere, plantInLayout } from './programs.js';

export interface Mutant {
  readonly fault: string;
  readonly system: System;
  readonly hints?: Hints;
  readonly prove: (isThorough: boolean) => Verdict | Promise<Verdict>;
}

export interface Step {
  readonly stage: string;
  /** What the mutants are run against, and the output without a fault. */
  readonly before: System;
  readonly after: System;
  /** Undefined where the fault that was drawn did not fit the place that was drawn. */
  readonly mutate: (random: Random) => Mutant | undefined;
}

/** Nearly every mutant is wrong, and the solver would spend its whole budget on finding out why. */
const BRIEF = { solverBudget: 100_000, mostCaseWork: 4000, mostQueries: 12, mostFailures: 3, mostTimeouts: 0 };
/** Each access may take a query, and a budget that the step itself fails under would refuse every mutant. */
const BRIEF_FOR_BANKS = { ...BRIEF, mostQueries: 200 };
const PLACES_TRIED = 30;
const FALSE_HINT_SHARE = 0.2;
const silent = (): void => undefined;

/** Under a top function other than `main`, the globals are inputs and outputs, as in `hwcc check`. */
export async function stepsOf(file: string, top: string, optimization: Goals['optimization']): Promise<Step[]> {
  const context = createContext({ validate: false, optimization });
  const { history, pragmas } = context;
  const read = await readC([file], { top, warn: silent, pragmas });
  const isOpen = ({ storage, readOnly }: Program['objects'][number]): boolean =>
    top !== 'main' && storage === 'global' && !readOnly;
  const lowered = {
    ...read,
    objects: read.objects.map((object) => (isOpen(object) ? { ...object, open: true } : object)),
  };
  const { reference, steps } = stepsToReference(lowered, context.goals);
  const goals = { ...context.goals, directives: directivesFor(pragmas, reference) };
  const optimised = await optimise(reference, { ...context, goals });

  let [system, program] = [viewProgram(reference), reference];
  for (const stage of history.stages) {
    const [before, after] = [system, (system = stage.system())];
    const old = program;
    program = stage.program ?? program;
    if (stage.certificate) {
      steps.push(storageStep(stage.pass, old, program, stage.certificate));
      continue;
    }
    const name = stage.function ?? after.top;
    const step = machineStep(stage.pass, before, after, name, stage.hints);
    const whole = (random: Random): Mutant | undefined => {
      const mutant = step.mutate(random);
      return mutant && { ...mutant, prove: () => validateSystem(before, mutant.system) };
    };
    steps.push(stage.function === undefined ? { ...step, mutate: whole } : step);
  }
  return [...steps, ...hardwareSteps(optimised, goals)];
}

function stepsToReference(lowered: Program, goals: Goals): { reference: Program; steps: Step[] } {
  const removal = removeRecursion(lowered);
  const iterative = removal?.program ?? lowered;
  const { program: reference, certificate } = resolvePointers(iterative, goals, silent);
  const system = viewProgram(reference);
  const stepOn = (
    stage: string,
    output: Program,
    resolve: (program: Program) => Program,
    check: (program: Program) => string | undefined,
  ): Step => ({
    stage,
    before: system,
    after: system,
    mutate: (random) => {
      const mutant = plantAnywhere(output, random);
      return (
        mutant && {
          fault: mutant.fault,
          system: viewProgram(resolve(mutant.program)),
          prove: () => verdictOfCheck(check(mutant.program)),
        }
      );
    },
  });
  const steps = [
    stepOn(
      'resolve-pointers',
      reference,
      (program) => program,
      (program) => checkResolution(iterative, program, certificate),
    ),
  ];
  if (removal) {
    const resolve = (program: Program): Program => resolvePointers(program, goals, silent).program;
    steps.push(
      stepOn('remove-recursion', iterative, resolve, (program) =>
        checkRecursion(lowered, program, removal.certificate),
      ),
    );
  }
  return { reference, steps };
}

/** The mutants are run against the step's own output, which has the same objects. */
function storageStep(stage: string, old: Program, program: Program, certificate: Rearrangement): Step {
  const system = viewProgram(program);
  const mutate = (random: Random): Mutant | undefined => {
    const mutant = plantInLayout(old, { program, certificate }, random);
    return (
      mutant && {
        fault: mutant.fault,
        system: viewProgram(mutant.program),
        prove: (isThorough) =>
          checkRearrangement(old, mutant.program, certificate, isThorough ? undefined : BRIEF_FOR_BANKS),
      }
    );
  };
  return { stage, before: system, after: system, mutate };
}

function hardwareSteps(program: Program, goals: Goals): Step[] {
  const steps: Step[] = [];
  let system = viewProgram(program);
  const scheduled = calleesFirst(program).map((fn) => scheduleFunction(fn, program, goals, 'best'));
  for (const { schedule, hints } of scheduled) {
    const { machine } = schedule;
    const [before, after] = [system, (system = withMachine(system, machine))];
    steps.push(machineStep('schedule', before, after, machine.name, hints));
    const kernels = [...(hints?.fillTrips?.keys() ?? [])].flatMap((head) => statesAround(head, machine));
    if (kernels.length > 0)
      steps.push(
        machineStep('schedule, pipelined loops', before, after, machine.name, hints, PIPELINE_FAULTS, kernels),
      );
  }
  for (const { schedule } of scheduled) {
    const bound = bindFunction(schedule, program, goals, 'best');
    const hints = { ...bound.hints, renamesVariables: true };
    const [before, after] = [system, (system = withMachine(system, viewModule(bound.module)))];
    const mutate = (random: Random): Mutant | undefined => {
      const [fault, plant] = random.pick(Object.entries(NETLIST_FAULTS));
      const module = plant(bound.module, random);
      return module && mutantOf(fault, before, after, viewModule(module), hints);
    };
    steps.push(machineStep('bind', before, after, bound.module.name, hints), {
      stage: 'bind, netlist',
      before,
      after,
      mutate,
    });
  }
  return steps;
}

/** The states of the shortest cycle through a head, and those that enter it. */
function statesAround(head: string, { states }: Fsmd): State[] {
  const named = byName(states);
  const leadsToHead = (state: State): boolean => transitionsOf(state).some(({ target }) => target === head);
  const paths = new Map([[head, [lookup(named, head)]]]);
  for (const path of paths.values()) {
    const last = path[path.length - 1];
    if (leadsToHead(last)) return [...path, ...states.filter(leadsToHead)];
    for (const { target } of transitionsOf(last))
      if (!paths.has(target)) paths.set(target, [...path, lookup(named, target)]);
  }
  return [];
}

function machineStep(
  stage: string,
  before: System,
  after: System,
  name: string,
  hints: Hints = {},
  faults: Readonly<Record<string, MachineFault>> = MACHINE_FAULTS,
  states?: readonly State[],
): Step {
  const machine = lookup(byName(after.machines), name);
  const mutate = (random: Random): Mutant | undefined => {
    const [fault, plant] = random.pick(Object.entries(faults));
    for (let attempt = 0; attempt < PLACES_TRIED; attempt++) {
      const planted = plant({ machine, state: random.pick(states ?? machine.states), hints, random });
      if (!planted) continue;
      if (planted.hints || !random.chance(FALSE_HINT_SHARE))
        return mutantOf(fault, before, after, planted.machine, planted.hints ?? hints);
      return mutantOf(`${fault}, false hint`, before, after, planted.machine, falsify(hints, machine, random));
    }
    return undefined;
  };
  return { stage, before, after, mutate };
}

function mutantOf(fault: string, before: System, after: System, machine: Fsmd, hints: Hints): Mutant {
  const system = withMachine(after, machine);
  return {
    fault,
    system,
    hints,
    prove: (isThorough) => proveStep(before, system, machine.name, hints, isThorough ? undefined : BRIEF),
  };
}

function withMachine(system: System, machine: Fsmd): System {
  return { ...system, machines: system.machines.map((old) => (old.name === machine.name ? machine : old)) };
}
