import type { Term } from '../terms/term.js';

/**
 * A symbolic state: a term for each slot. Slots are the variables (`%x`), the objects that the machine may write
 * (`@a`), and the three below.
 */
export type Environment = Map<string, Term>;

/** All events so far, as nested unknown functions: equal terms mean equal events, in equal order. */
export const EVENTS = 'events';
/** How the call ends, and its result or the trap's code. */
export const ENDING = 'ending';
export const RESULT = 'result';

export const EVENTS_WIDTH = 32;

/** A string that is joined anew must be flattened and hashed anew for each look-up, so slots are kept. */
function slotsWith(sign: string): (name: string) => string {
  const slots = new Map<string, string>();
  return (name) => {
    let slot = slots.get(name);
    if (slot === undefined) slots.set(name, (slot = sign + name));
    return slot;
  };
}

export const variableSlot = slotsWith('%');
export const objectSlot = slotsWith('@');

export function isVariableSlot(slot: string): boolean {
  return slot.startsWith('%');
}

export function describeSlot(slot: string): string {
  if (slot === EVENTS) return 'the calls, the output and the volatile and outside accesses';
  if (slot === ENDING) return 'the way that the call ends';
  if (slot === RESULT) return 'the result';
  return isVariableSlot(slot) ? `'${slot.slice(1)}'` : `the contents of '${slot.slice(1)}'`;
}

/** Control reaches a node with this state, where the guard holds. */
export interface Arrival {
  readonly guard: Term;
  readonly environment: Environment;
}
