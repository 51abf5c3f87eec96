/** How the certificate checkers give up: at the first claim that does not hold, from however deep they are. */
import { isDeepStrictEqual } from 'node:util';
import { VerificationError } from '../ir/verifier.js';

class CertificateFault extends Error {}

export function demand(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new CertificateFault(fault);
}

/** Every field counts, so that one added to the IR later is checked too. A field that is `undefined` is absent. */
export function demandSame(actual: object | undefined, expected: object, fault: string): void {
  const defined = (node: object): object => Object.fromEntries(Object.entries(node).filter(([, v]) => v !== undefined));
  demand(actual === expected || (actual && isDeepStrictEqual(defined(actual), defined(expected))), fault);
}

/** The first demand that `check` finds unmet, if any. */
export function faultOf(check: () => void): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (error instanceof CertificateFault || error instanceof VerificationError) return error.message;
    throw error;
  }
}
