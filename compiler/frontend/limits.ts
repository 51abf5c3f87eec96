import { InputError, type SourceLocation } from '../support/diagnostics.js';

export const MAX_NESTING = 10_000;
export const MAX_OBJECT_BYTES = 64 * 2 ** 20;

export function nestedTooDeeply(location: SourceLocation): InputError {
  return new InputError(
    `nesting is deeper than ${MAX_NESTING} levels`,
    location,
    'split the construct with variables or functions',
  );
}
