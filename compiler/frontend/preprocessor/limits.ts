/** A few lines of macros or includes can ask for exponential work. These bounds are far above any real program's needs. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { MOST_TOKENS } from '../../support/limits.js';

const LIMITS = {
  includeDepth: { most: 200, what: 'levels of #include', advice: 'a header may include itself: give it a guard' },
  includes: { most: 50_000, what: 'uses of #include', advice: 'give each header a guard or #pragma once' },
  characters: { most: 100_000_000, what: 'characters of source', advice: 'give each header a guard or #pragma once' },
  argumentDepth: { most: 500, what: 'macro calls nested in arguments', advice: 'split the expression' },
  expansion: {
    most: 10_000_000,
    what: 'steps of macro expansion',
    advice: 'look for macros that double at each level',
  },
  conditionDepth: { most: 500, what: 'levels of nesting in a condition', advice: 'split the condition' },
  output: {
    most: 100_000_000,
    what: 'characters after preprocessing',
    advice: 'look for macros that double at each level',
  },
  tokens: { most: MOST_TOKENS, what: 'tokens in one file', advice: 'look for macros that double at each level' },
};

type Resource = keyof typeof LIMITS;

export function checkLimit(resource: Resource, amount: number, location: SourceLocation): void {
  const { most, what, advice } = LIMITS[resource];
  if (amount > most) throw new InputError(`more than ${most.toLocaleString('en-US')} ${what}`, location, advice);
}

/** Keeps a running total of one resource. */
export type Meter = (amount: number, location: SourceLocation) => void;

export function meter(resource: Resource): Meter {
  let total = 0;
  return (amount, location) => checkLimit(resource, (total += amount), location);
}
