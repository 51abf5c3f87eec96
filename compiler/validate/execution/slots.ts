/** The parts of a symbolic state: the variables (`%x`), the objects that the machine may write (`@a`), and three more. */

/** All events so far, as nested unknown functions: equal terms mean equal events, in equal order. */
export const EVENTS = 'events';
/** How the call ends, and its result or the trap's code. */
export const ENDING = 'ending';
export const RESULT = 'result';

export const EVENTS_WIDTH = 32;

export function variableSlot(name: string): string {
  return `%${name}`;
}

export function objectSlot(name: string): string {
  return `@${name}`;
}

export function isVariableSlot(slot: string): boolean {
  return slot.startsWith('%');
}

export function describeSlot(slot: string): string {
  if (slot === EVENTS) return 'the calls, the output and the volatile and outside accesses';
  if (slot === ENDING) return 'the way that the call ends';
  if (slot === RESULT) return 'the result';
  return isVariableSlot(slot) ? `'${slot.slice(1)}'` : `the contents of '${slot.slice(1)}'`;
}
