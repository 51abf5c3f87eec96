import { describe, expect, it } from 'vitest';
import { loopsOf } from '../../compiler/analysis/loops.js';
import { createContext } from '../../compiler/driver/context.js';
import { optimise } from '../../compiler/driver/optimise.js';
import { buildReference, readProgram } from '../../compiler/driver/reference.js';
import { functionNamed, withFunction } from '../../compiler/ir/traverse.js';
import { CALL_PHASES } from '../../compiler/passes/pipeline.js';
import { plansFor } from '../../compiler/passes/reorder-loops/plans.js';
import { directivesFor } from '../../compiler/analysis/directives.js';
import { transform } from './loop-support.js';

const sourceOf = (body) => `short a[64] = { 3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 4, 6, 2, 6, 4, 3 };
  short b[64], m[8][8];
  #define FOR(i, n) for (int i = 0; i < (n); i++)
  short f(short x, short y, short z) { short s = 0, t = 0; m[x & 7][y & 7] = z; b[z & 63] = y;
    ${body}
    return s - t + a[y & 63] + b[x & 63] + m[y & 7][z & 7]; }`;

/** All that the dependences allow, whether it pays or not. */
async function plansOf(pass, body) {
  const context = createContext({ top: 'f', sources: new Map([['f.c', sourceOf(body)]]), validate: false });
  const reference = await buildReference(await readProgram(['f.c'], context), context);
  const goals = { ...context.goals, directives: directivesFor(context.pragmas, reference) };
  const program = await optimise(reference, context, CALL_PHASES);
  const plans = [...plansFor({ fn: functionNamed(program, 'f'), program, goals }, () => true)];
  return { program, plans: plans.filter((plan) => plan.pass === pass) };
}

async function reordered(pass, body) {
  const { program, plans } = await plansOf(pass, body);
  const [{ isolated, reordered: fn, region }] = plans;
  const step = { scope: 'function', name: pass, run: () => ({ fn, hints: { reordered: region } }) } as const;
  return { ...(await transform(step, withFunction(program, isolated))), loops: loopsOf(fn).loops.length };
}

describe('fuse-loops', () => {
  it.each([
    ['a producer and its consumer', 'FOR(i, 60) b[i] = a[i] + x; FOR(j, 60) a[j] = b[j] ^ y;', 1],
    ['a consumer that lags', 'FOR(i, 60) b[i + 1] = a[i] + x; FOR(j, 60) s += b[j];', 1],
    ['counters that run apart', 'FOR(i, 30) b[i] += x; for (int j = 62; j > 2; j -= 2) a[j] += y;', 1],
    ['even words with odd ones', 'FOR(i, 30) a[2 * i] += x; FOR(j, 30) a[2 * j + 3] += y;', 1],
    ['loops with code between them', 'FOR(i, 60) s += a[i]; m[1][x & 7] = s; t = b[3]; FOR(j, 60) t ^= a[j];', 1],
    ['bodies that branch', 'FOR(i, 60) if (a[i] > x) b[i] = y; FOR(j, 60) if (b[j] & 1) a[j]++;', 1],
    [
      'two nests',
      'FOR(i, 8) FOR(j, 8) m[i][j] += a[j]; FOR(i, 8) { t = 0; FOR(j, 8) t += m[i][j]; b[i] = t; } t = 0;',
      2,
    ],
    ['sums up to a variable', 'int n = x & 63; FOR(i, n) s += a[i]; FOR(j, n) t ^= b[j];', 1],
  ])('fuses %s', async (_, body, loops) => {
    expect((await reordered('fuse-loops', body)).loops).toBe(loops);
  });

  it.each([
    ['a read of what a later trip writes', 'FOR(i, 60) b[i] = a[i] + x; FOR(j, 60) s += b[j + 1];'],
    ['a write of what a later trip reads', 'FOR(i, 60) s += a[i]; FOR(j, 60) a[j + 1] = x;'],
    ['an index that wraps', 'FOR(i, 100) b[i & 63] += x; FOR(j, 100) s += b[j & 63];'],
    ['an index that is data', 'FOR(i, 60) b[a[i] & 63] = x; FOR(j, 60) s += b[j];'],
    ['a use of the first result', 'FOR(i, 60) s += a[i]; FOR(j, 60) b[j] = s;'],
    ['a use of it through memory', 'FOR(i, 60) s += a[i]; b[x & 63] = s; FOR(j, 60) t += b[j];'],
    ['other counts', 'FOR(i, 60) s += a[i]; FOR(j, 61) t += b[j];'],
    ['other bounds', 'FOR(i, x) s += a[i & 63]; FOR(j, y) t += b[j & 63];'],
    ['an early exit', 'FOR(i, 60) { if (a[i] == x) break; s++; } FOR(j, 60) t += b[j];'],
    ['a volatile access', 'FOR(i, 60) s += ((volatile short *)a)[i]; FOR(j, 60) t += b[j];'],
    ['a pragma', 'FOR(i, 60) s += a[i]; FOR(j, 60) { _Pragma("HLS pipeline II=2") t += b[j]; }'],
  ])('stops at %s', async (_, body) => {
    expect((await plansOf('fuse-loops', body)).plans).toEqual([]);
  });

  it('is not proved with a fault', async () => {
    const result = await reordered('fuse-loops', 'FOR(i, 60) b[i] = a[i] + x; FOR(j, 60) a[j] = b[j] ^ y;');
    await result.rejects(', 60', ', 59');
    await result.rejects(/(%j\S*: i32) = copy (%i\S*)/, '$1 = add $2, 1');
  });
});

describe('interchange-loops', () => {
  const SUMS = 'FOR(i, 8) { short sum = x; FOR(j, 7) sum = sum * 3 + m[i][j]; a[i] = sum >> 1; }';

  it.each([
    ['a recurrence along the rows', 'FOR(i, 8) FOR(j, 7) m[i][j + 1] += m[i][j] * a[i];', 2],
    ['one along the diagonals', 'FOR(i, 7) FOR(j, 7) m[i + 1][j + 1] ^= m[i][j] + x;', 2],
    ['sums in memory, with their start', 'FOR(i, 8) { a[i] = y; FOR(j, 7) a[i] = a[i] * 3 + m[i][j]; }', 3],
    ['sums in a variable, with their start and their end', SUMS, 4],
    ['a read before the inner loop', 'FOR(i, 8) { short k = b[i]; FOR(j, 7) a[i] = a[i] * k + m[j][i]; }', 2],
    ['a nest in a longer loop', 'FOR(k, x & 3) FOR(i, 8) FOR(j, 7) m[i][j + 1] += m[i][j] + a[k];', 3],
  ])('exchanges %s', async (_, body, loops) => {
    expect((await reordered('interchange-loops', body)).loops).toBe(loops);
  });

  it.each([
    ['a dependence across the diagonals', 'FOR(i, 7) FOR(j, 7) m[i + 1][j] ^= m[i][j + 1];'],
    ['a word that many trips write', 'FOR(i, 8) FOR(j, 8) a[i + j] = m[i][j];'],
    ['a triangle', 'FOR(i, 8) FOR(j, i) m[i][j]++;'],
    ['a value that both loops carry', 'FOR(i, 8) FOR(j, 8) s = s * 3 + m[i][j];'],
    ['a start that needs the last row', 'FOR(i, 7) { a[i + 1] = a[i]; FOR(j, 8) a[i + 1] += m[i][j]; }'],
    ['an end that the next row needs', 'FOR(i, 7) { FOR(j, 8) m[i][j] += a[i]; a[i + 1] = m[i][7]; }'],
    ['a read that the inner loop overwrites', 'FOR(i, 8) { short k = m[i][0]; FOR(j, 8) m[i][j] += k; }'],
    ['sums that end in one word', 'FOR(i, 8) { short sum = 0; FOR(j, 8) sum += m[i][j]; a[x & 7] = sum; }'],
  ])('stops at %s', async (_, body) => {
    expect((await plansOf('interchange-loops', body)).plans).toEqual([]);
  });

  it('is not proved with a fault', async () => {
    const result = await reordered('interchange-loops', SUMS);
    await result.rejects(/(slt %j\S*), 7/, '$1, 6');
    await result.rejects(/(write @a\[\S+\]), %x\b/, '$1, %y');
  });
});

describe('the choice', () => {
  async function stepsFor(file, options = {}) {
    const context = createContext(options);
    await optimise(await buildReference(await readProgram([file], context), context), context);
    const steps = context.ledger.records.filter(({ pass }) => /^(fuse|interchange)-/.test(pass));
    return steps.map(({ pass, verdict }) => `${pass} ${verdict}`);
  }

  it('falls on the examples', async () => {
    expect(await stepsFor('examples/loop-order/fusion.c')).toEqual(['fuse-loops proved', 'fuse-loops proved']);
    expect(await stepsFor('examples/loop-order/interchange.c')).toEqual(['interchange-loops proved']);
  });

  it.each([
    ['integer sums, which wait for nothing', 'FOR(i, 8) FOR(j, 8) a[i] += m[i][j];'],
    ['loops that would queue for one divider', 'FOR(i, 60) a[i] /= x; FOR(i, 60) b[i] /= y;'],
  ])('passes over %s', async (_, body) => {
    expect(await stepsFor('f.c', { top: 'f', sources: new Map([['f.c', sourceOf(body)]]) })).toEqual([]);
  });
});
