import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loopsOf } from '../../compiler/analysis/loops.js';
import { createContext } from '../../compiler/driver/context.js';
import { optimise } from '../../compiler/driver/optimise.js';
import { buildReference, readProgram } from '../../compiler/driver/reference.js';
import type { Program } from '../../compiler/ir/program.js';
import { optimisationPhases } from '../../compiler/passes/pipeline.js';
import { DEFAULT_GOALS, type OptimizationLevel } from '../../compiler/support/goals.js';

const passesAt = (optimization: OptimizationLevel): Set<string> =>
  new Set(
    optimisationPhases({ ...DEFAULT_GOALS, optimization })
      .flat()
      .map(({ name }) => name),
  );

const FILTER = `
  short x[256], h[16], y[240];
  static int dot(const short *a, const short *b) {
    int sum = 0;
    for (int k = 0; k < 16; k++) sum += a[k] * b[k];
    return sum;
  }
  void filter(void) {
    for (int n = 0; n < 240; n++) y[n] = dot(x + n, h) >> 15;
  }`;

async function optimisedFilter(optimization: OptimizationLevel): Promise<Program> {
  const sources = new Map([['filter.c', FILTER]]);
  const context = createContext({ top: 'filter', sources, openGlobals: ['x', 'h', 'y'], optimization });
  const program = await optimise(await buildReference(await readProgram(['filter.c'], context), context), context);
  expect(context.ledger.records.filter(({ verdict }) => verdict !== 'proved')).toEqual([]);
  return program;
}

/** For each loop, its number of blocks and of multiplications. */
const shapeOf = ({ functions }: Program): number[][] =>
  functions
    .flatMap((fn) => loopsOf(fn).loops)
    .map(({ blocks }) => [
      blocks.length,
      blocks.flatMap((block) => block.instructions).filter((step) => 'operator' in step && step.operator === 'mul')
        .length,
    ]);

describe('the list of passes', () => {
  it('is empty at -O0', () => {
    expect(passesAt('0').size).toBe(0);
  });

  it('is the list in the manual', () => {
    const manual = readFileSync(new URL('../../docs/passes.md', import.meta.url), 'utf8');
    const listed = [...manual.matchAll(/\| `([a-z-]+)` +\|/g)].map(([, name]) => name);
    expect(new Set(listed)).toEqual(passesAt('3'));
  });

  it('makes one block of a nest that crosses a call, with several products a trip', async () => {
    const [[blocks, products], ...others] = shapeOf(await optimisedFilter('2'));
    expect([blocks, others]).toEqual([1, []]);
    expect(products).toBeGreaterThan(1);
  });

  it('keeps to one multiplier at -Os', async () => {
    expect(shapeOf(await optimisedFilter('s')).at(-1)).toEqual([1, 1]);
  });
});
