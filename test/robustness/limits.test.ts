/** Each limit is tried from both sides. `scripts/try-limits.ts` adds the slow cases, and runs the real command. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { readReference } from '../../compiler/driver/reference.js';
import { readSubjects } from '../../compiler/driver/subjects.js';
import { EXCESSES } from '../../scripts/scale/excesses.js';
import { CHAINS, NESTS } from '../../scripts/scale/shapes.js';
import { run } from '../sim/support.js';

test.each(EXCESSES.filter(({ isSlow }) => !isSlow))(
  'just past the limit: $name',
  async ({ extension, text, words }) => {
    const file = `excess.${extension}`;
    const sources = new Map([[file, text()]]);
    const reading =
      extension === 'c' ? readReference([file], { top: 'f', sources }) : readSubjects([file, file], { sources });
    await expect(reading).rejects.toMatchObject({
      diagnostic: { message: expect.stringContaining(words), location: { file } },
    });
  },
);

test('each kind of nest may be 10,000 deep, and no more', async () => {
  const entry = JSON.stringify(new URL('nesting-worker.ts', import.meta.url));
  const code = `import('tsx/esm/api').then(({ register }) => (register(), import(${entry})))`;
  const [outcomes] = await once(
    new Worker(code, { eval: true, execArgv: [], resourceLimits: { stackSizeMb: 256 } }),
    'message',
  );
  const refusal = 'InputError: a.c: nesting is deeper than 10,000 levels';
  expect(outcomes).toEqual(Object.keys(NESTS).map((name) => [name, 'read', refusal]));
});

test.each([
  ['10,000 parentheses', NESTS.parentheses(10_000), '5'],
  ['256 loops', NESTS.fors(256), '6'],
  ['more loops that are only blocks', NESTS.dos(300), '6'],
  ['an object of 64 MiB', CHAINS.bytes(2 ** 26), '0'],
])('a function with %s runs', async (_, source, returnValue) => {
  expect((await run(source, { top: 'f', args: { x: '5' } })).calls).toEqual([{ returnValue }]);
});
