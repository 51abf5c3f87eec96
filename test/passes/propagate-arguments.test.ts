import { describe, expect, it } from 'vitest';
import { printFunction } from '../../compiler/ir/text/printer.js';
import { propagateArguments } from '../../compiler/passes/propagate-arguments.js';
import { DEFAULT_GOALS } from '../../compiler/support/goals.js';
import { ir, runPass, verdictOf } from '../support/validation.js';

const program = (second = '8', factor = '%n') => `
  function @g(%p, %n): i32 {; %y = mul %p, ${factor}; return %y; }
  function @h(%x): i32 {; %r = call @g(%x, ${second}); return %r; }
  function @main(%x): i32 {; %r = call @g(%x, 8); %s = call @h(%r); return %s; }`;

const hints = { knowsItsCalls: true };

describe('propagate-arguments', () => {
  it('puts the constant that every call passes in the place of its parameter', async () => {
    const { fn, verdict } = await runPass(propagateArguments, program(), DEFAULT_GOALS, 'g');
    expect(printFunction(fn)).toContain('mul %p, 8');
    expect(verdict).toBe('proved');
  });

  it.each(['9', '%x'])('is neither done nor proved where one call passes %s', async (other) => {
    const { fn } = await runPass(propagateArguments, program(other), DEFAULT_GOALS, 'g');
    expect(printFunction(fn)).toContain('mul %p, %n');
    expect(await verdictOf(program(other), program(other, '8'), hints, 'g')).toBe('refuted');
  });

  it('is not proved with another constant', async () => {
    expect(await verdictOf(program(), program('8', '7'), hints, 'g')).toBe('refuted');
  });

  it('is not proved of the top, which the host calls as it likes', async () => {
    const [before, after] = [program(), program('8', '8')].map((text) => ({ ...ir(text), top: 'g' }));
    expect(await verdictOf(before, after, hints, 'g')).toBe('refuted');
  });
});
