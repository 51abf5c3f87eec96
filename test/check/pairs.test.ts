import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runProgram } from '../../compiler/sim/run.js';
import { checkFiles, pairIn } from './support.js';

const PAIRS = 'test/programs/equivalence';
const named = (pattern: RegExp): string[] => readdirSync(PAIRS).filter((name) => pattern.test(name));

/** A `main` that makes the calls, and prints each result and then every global that either program leaves different. */
function driverFor(file: string, calls, outcome: string): string {
  const assignments = (name: string, value): string[] =>
    Array.isArray(value)
      ? value.flatMap((element, index) => assignments(`${name}[${index}]`, element))
      : value === '0' && calls.length === 1
        ? []
        : [`${name} = ${value}LL;`];
  const place = /^leaves (\S+)/.exec(outcome)?.[1];
  const statements = calls.flatMap(({ args, globals }, position: number) => {
    const call = `f(${Object.values(args)
      .map((value) => `${value}LL`)
      .join(', ')})`;
    const last = place
      ? `${call}; printf("leaves ${place} = %lld", (long long)${place});`
      : `printf("returns %lld", (long long)${call});`;
    return [
      ...Object.entries(globals).flatMap(([name, value]) => assignments(name, value)),
      position === calls.length - 1 ? last : `${call};`,
    ];
  });
  return `#include <stdio.h>\n#include "${path.resolve(file)}"\nint main(void) {\n${statements.join('\n')}\n}\n`;
}

describe('the pairs of C files', () => {
  test.each(named(/-eq-/))('%s is proved', async (name) => {
    const { report } = await checkFiles(pairIn(path.join(PAIRS, name)), { top: 'f' });
    expect(report).toEqual({ verdict: 'equivalent' });
  });

  test.each(named(/-ne-/))('%s is refuted, and gcc agrees', async (name) => {
    const files = pairIn(path.join(PAIRS, name));
    const { report } = await checkFiles(files, { top: 'f' });
    expect(report.verdict).toBe('not-equivalent');
    const { calls } = report.counterexample;
    const outcomes = [report.before.outcome, report.after.outcome];
    expect(outcomes[0]).not.toBe(outcomes[1]);

    const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-test-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [driver, vectors] = ['driver.c', 'calls.json'].map((file) => path.join(folder, file));
    writeFileSync(vectors, JSON.stringify({ calls }));
    for (const [side, file] of files.entries()) {
      writeFileSync(driver, driverFor(file, calls, outcomes[side]));
      expect((await execa('scripts/run-with-gcc', [driver])).stdout).toBe(outcomes[side]);
      const { returnValue } = (await runProgram([file], { top: 'f', vectors })).calls.at(-1);
      expect(returnValue).toBe(/^returns (.*)/.exec(outcomes[side])?.[1]);
    }
  });
});

describe('the examples', () => {
  /** What the second program does on the counterexample; nothing for a pair that is equivalent. */
  const EXPECTED = {
    'across-a-loop': undefined,
    'across-a-loop-that-disturbs': /^writes -?\d+ to (TOTAL|SPAN)/,
    'across-two-loops': undefined,
    'array-across-a-loop': undefined,
    'hoisted-from-a-loop-that-may-not': /^writes 7 to OUT/,
    'hoisted-from-a-loop-that-runs': undefined,
    'impossible-path': undefined,
    'inverse-operations': undefined,
    'late-difference': /^returns/,
    'loop-that-runs-unless-it-wraps': /^writes 3 to OUT/,
    'merged-paths': undefined,
    'normalised-comparison': /^writes [01] to ALARM/,
    'private-scratch': undefined,
    'running-sum': undefined,
    'shifted-loop-boundary': undefined,
    speculation: undefined,
    steering: /^returns/,
    'stores-that-differ': undefined,
    'stores-that-may-meet': /^leaves a\[/,
    'sunk-and-overwritten': /^writes 0 to OUT/,
    'tiled-product': undefined,
  };
  const ASSUMED = { 'running-sum': 'sum == before.n * before.n' };

  test.each(readdirSync('examples/equivalence'))('%s', async (name) => {
    const { report } = await checkFiles(pairIn(path.join('examples/equivalence', name)), {
      top: 'f',
      assume: ASSUMED[name],
    });
    expect(EXPECTED).toHaveProperty([name]);
    if (EXPECTED[name])
      expect(report).toMatchObject({
        verdict: 'not-equivalent',
        after: { outcome: expect.stringMatching(EXPECTED[name]) },
      });
    else expect(report).toEqual({ verdict: 'equivalent' });
  });
});
