/**
 * The finite-state machine with datapath: the form in which every stage is run and compared.
 *
 * A state performs its actions in order, then takes a transition, whose updates happen in parallel. The actions are
 * the instructions of the SSA form, but a variable may be assigned in many places, and keeps its value until it is
 * assigned again. One that was never assigned holds an arbitrary value. Memories are accessed by `read` and `write`;
 * `load` and `store` only reach outside memory.
 */
import type { IndirectCall, Instruction } from '../ir/instruction.js';
import type { Operand, Value } from '../ir/operand.js';
import type { Exit, Program, SsaFunction } from '../ir/program.js';
import type { SourceLocation } from '../support/diagnostics.js';

/** A whole design at one stage: a machine for each function, and the memories that they share. */
export interface System extends Omit<Program, 'functions'> {
  readonly machines: readonly Fsmd[];
}

export interface Fsmd extends Pick<SsaFunction, 'name' | 'signature' | 'parameters' | 'resultWidth' | 'locals'> {
  /** The first state is the entry, and no transition leads to it. */
  readonly states: readonly State[];
}

export type Action = Exclude<Instruction, IndirectCall>;

export interface State {
  readonly name: string;
  readonly actions: readonly Action[];
  readonly next: Choice | Exit;
}

/** Takes the first transition whose guard holds. The last one's guard is `TRUE`. */
export interface Choice {
  readonly kind: 'choice';
  readonly transitions: readonly Transition[];
  readonly location?: SourceLocation;
}

export interface Transition {
  readonly guard: Operand;
  readonly updates: readonly Update[];
  readonly target: string;
}

export interface Update {
  readonly variable: Value;
  readonly value: Operand;
}

export function transitionsOf(state: State): readonly Transition[] {
  return state.next.kind === 'choice' ? state.next.transitions : [];
}
