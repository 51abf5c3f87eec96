/** The limits that several readers share; docs/limits.md lists them all. */
import { InputError, type SourceLocation } from './diagnostics.js';

const MAX_NESTING = 10_000;
export const MAX_OBJECT_BYTES = 64 * 2 ** 20;
/** Of a syntax tree. A chain such as `a + b + c` looks flat to its writer, but each link is a level. */
const MAX_TREE_DEPTH = 5 * MAX_NESTING;
/** Each value is a node until the object is laid out, and a range designator asks for many with few words. */
export const MOST_VALUES = 2 ** 21;
export const MOST_TOKENS = 4_000_000;

export function checkNesting(depth: number, location: SourceLocation): void {
  if (depth <= MAX_NESTING) return;
  const advice = 'split the construct with variables or functions';
  throw new InputError(`nesting is deeper than ${MAX_NESTING.toLocaleString('en-US')} levels`, location, advice);
}

export function checkTreeDepth(depth: number, location: SourceLocation): void {
  if (depth <= MAX_TREE_DEPTH) return;
  const message = `the chains and nests here are more than ${MAX_TREE_DEPTH.toLocaleString('en-US')} levels deep in all`;
  throw new InputError(message, location, 'split the construct with variables or functions');
}

export function checkValueCount(count: number, location: SourceLocation): void {
  if (count <= MOST_VALUES) return;
  const message = `more than ${MOST_VALUES.toLocaleString('en-US')} values in one initialiser or string`;
  throw new InputError(message, location, 'leave out the zeros, or fill the array in a loop');
}

export function checkTokenCount(count: number, location: SourceLocation): void {
  if (count > MOST_TOKENS)
    throw new InputError(`more than ${MOST_TOKENS.toLocaleString('en-US')} tokens in one file`, location);
}
