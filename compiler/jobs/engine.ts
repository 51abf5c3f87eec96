import { setFlagsFromString } from 'node:v8';

/**
 * A compilation spreads its time over thousands of small functions, and V8 spends about as long again optimising them.
 * Without inlining, and later, it does so at a fraction of the cost. This holds for the whole process, so only the
 * command does it, and not the library.
 */
export function tuneEngine(): void {
  setFlagsFromString('--no-turbo-inlining');
  // Later versions do not know this flag, and would say so.
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=400000');
}
