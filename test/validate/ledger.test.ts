import { expect, it } from 'vitest';
import { createContext } from '../../compiler/driver/context.js';
import { InputError } from '../../compiler/support/diagnostics.js';

const UNKNOWN = { verdict: 'unknown', reason: 'too hard' };

function ledgerWith(options = {}) {
  const warnings = [];
  const { ledger } = createContext({ ...options, warn: ({ message }) => warnings.push(message) });
  const admits = (ifUnproved, verdict) => ledger.admits({ pass: 'p', function: 'f', ifUnproved }, () => verdict);
  return { ledger, warnings, admits };
}

it('rolls back an optional step that is not proved, and the design stays proved', async () => {
  const { ledger, warnings, admits } = ledgerWith();
  expect([await admits('roll-back', { verdict: 'proved' }), await admits('roll-back', UNKNOWN)]).toEqual([true, false]);
  expect([ledger.proved, warnings]).toEqual([true, []]);
});

it('keeps a required step that is not proved, and says that the design is not', async () => {
  const { ledger, warnings, admits } = ledgerWith();
  expect(await admits('keep', UNKNOWN)).toBe(true);
  expect([ledger.proved, warnings]).toEqual([false, ["the design is not proved: p of 'f': too hard"]]);
});

it('calls nothing proved where validation is off', async () => {
  const { ledger, admits } = ledgerWith({ validate: false });
  expect([await admits('roll-back', UNKNOWN), ledger.proved]).toEqual([true, false]);
});

it("survives a crash in work that it can do without, but hides no error of the user's", () => {
  const { ledger, warnings } = ledgerWith();
  const throwing = (error) => () =>
    ledger.unlessItCrashes('p', 'f', () => {
      throw error;
    });
  expect(throwing(new TypeError('oops'))()).toBeUndefined();
  expect(warnings).toEqual(["a fault in hwcc: p failed on 'f' (oops)"]);
  expect(ledger.records).toMatchObject([{ verdict: 'unknown', applied: false }]);
  expect(throwing(new InputError('bad C'))).toThrow('bad C');
});
