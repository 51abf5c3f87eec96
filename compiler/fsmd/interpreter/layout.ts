/**
 * Cuts a machine into pieces that a JavaScript engine will optimise, for it gives up on very long functions.
 * A long state becomes several segments, and neighbouring segments form a chunk, which becomes one function.
 * Variables that outlive a segment are kept in a frame that the chunks share; a machine of one chunk needs none.
 */
import { operandsOf, resultOf } from '../../ir/instruction.js';
import type { Operand } from '../../ir/operand.js';
import type { Action, Fsmd, State } from '../fsmd.js';

/** Roughly, in actions. */
const SEGMENT_SIZE = 300;
const CHUNK_SIZE = 700;

export interface Segment {
  /** Its position in the machine. */
  readonly number: number;
  readonly state: State;
  readonly actions: readonly Action[];
  /** The position of the first of them in the state. */
  readonly start: number;
  readonly isLast: boolean;
}

export interface Layout {
  readonly chunks: readonly (readonly Segment[])[];
  /** For each state, the number of its first segment. */
  readonly entries: ReadonlyMap<string, number>;
  /** The place in the frame of each variable that is kept there; the parameters come first. */
  readonly slots: ReadonlyMap<string, number>;
}

export function layOut(machine: Fsmd): Layout {
  const chunks: Segment[][] = [];
  const entries = new Map<string, number>();
  let number = 0;
  let room = 0;
  for (const state of machine.states) {
    entries.set(state.name, number);
    for (let start = 0; start === 0 || start < state.actions.length; start += SEGMENT_SIZE) {
      const actions = state.actions.slice(start, start + SEGMENT_SIZE);
      const isLast = start + SEGMENT_SIZE >= state.actions.length;
      const size = 1 + actions.length + (isLast ? operandsOfNext(state).length : 0);
      if (size > room) {
        chunks.push([]);
        room = CHUNK_SIZE;
      }
      room -= size;
      chunks[chunks.length - 1].push({ number: number++, state, actions, start, isLast });
    }
  }
  return { chunks, entries, slots: chunks.length > 1 ? assignSlots(machine, chunks.flat()) : new Map() };
}

/** Gives a slot to each variable that some segment reads without having assigned it. */
function assignSlots(machine: Fsmd, segments: readonly Segment[]): Map<string, number> {
  const slots = new Map(machine.parameters.map(({ name }, position) => [name, position]));
  for (const { state, actions, isLast } of segments) {
    const assigned = new Set<string>();
    const read = (operand: Operand): void => {
      if (operand.kind !== 'value' || assigned.has(operand.name) || slots.has(operand.name)) return;
      slots.set(operand.name, slots.size);
    };
    for (const action of actions) {
      operandsOf(action).forEach(read);
      const result = resultOf(action);
      if (result) assigned.add(result.name);
    }
    if (isLast) operandsOfNext(state).forEach(read);
  }
  return slots;
}

function operandsOfNext({ next }: State): readonly Operand[] {
  switch (next.kind) {
    case 'choice':
      return next.transitions.flatMap(({ guard, updates }) => [guard, ...updates.map(({ value }) => value)]);
    case 'return':
      return next.value ? [next.value] : [];
    case 'trap':
      return [next.code];
  }
}
