/** Takes one function of a program in IR text through scheduling and binding, and asks the validator about each. */
import { bindFunction } from '../../compiler/bind/bind.js';
import type { Module } from '../../compiler/bind/netlist.js';
import { viewModule } from '../../compiler/bind/view.js';
import type { Action, Fsmd, State, Transition } from '../../compiler/fsmd/fsmd.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { functionNamed } from '../../compiler/ir/traverse.js';
import type { Effort } from '../../compiler/schedule/block-plan.js';
import { type Schedule, scheduleFunction } from '../../compiler/schedule/schedule.js';
import { DEFAULT_GOALS, type Goals } from '../../compiler/support/goals.js';
import { ir, verdictOfMachine } from '../support/validation.js';

export interface Built {
  readonly schedule: Schedule;
  readonly module: Module;
  /** The verdict on a machine as the function's schedule; by default the real one. */
  scheduleVerdict(machine?: Fsmd): Promise<string>;
  /** The verdict on a netlist as the binding of the real schedule; by default the real one. */
  bindingVerdict(module?: Module): Promise<string>;
}

/** In `source`, a label or a brace need not stand on a line of its own. */
export function build(source: string, wishes: Partial<Goals> & { effort?: Effort } = {}): Built {
  const { effort = 'best', ...goals } = { ...DEFAULT_GOALS, ...wishes };
  const program = ir(source.replace(/([{]|(?:entry|\)|^\s*\w+):(?= (?!i\d))) /gm, '$1\n').replace(/ }$/, '\n}'));
  const scheduled = scheduleFunction(functionNamed(program, program.top), program, goals, effort);
  const { schedule } = scheduled;
  const bound = bindFunction(schedule, program, goals, effort);
  const before = viewProgram(program);
  const between = {
    ...before,
    machines: before.machines.map((old) => (old.name === program.top ? schedule.machine : old)),
  };
  return {
    schedule,
    module: bound.module,
    scheduleVerdict: (machine = schedule.machine) => verdictOfMachine(before, machine, scheduled.hints),
    bindingVerdict: (module = bound.module) => verdictOfMachine(between, viewModule(module), bound.hints),
  };
}

export function mapStates(machine: Fsmd, change: (state: State) => State): Fsmd {
  return { ...machine, states: machine.states.map(change) };
}

export function mapActions(machine: Fsmd, change: (action: Action) => Action): Fsmd {
  return mapStates(machine, (state) => ({ ...state, actions: state.actions.map(change) }));
}

export function mapTransitions(machine: Fsmd, change: (transition: Transition) => Transition): Fsmd {
  return mapStates(machine, (state) =>
    state.next.kind === 'choice'
      ? { ...state, next: { ...state.next, transitions: state.next.transitions.map(change) } }
      : state,
  );
}
