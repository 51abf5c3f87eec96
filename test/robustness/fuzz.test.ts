/** A slice of the campaign of random programs, and signs that its judge and its reducer work. */
import { expect, test } from 'vitest';
import { reduceSource } from '../../scripts/fuzz/programs/reduce.js';
import { type Settings, subjectOf } from '../../scripts/fuzz/programs/subject.js';
import { forecastIn, runTrial } from '../../scripts/fuzz/programs/trial.js';

test.each([
  ['csmith', 5],
  ['nests', 2],
  ['nests', 3],
  ['nests', 19],
  // Its short counter bounds an inner loop.
  ['nests', 100492],
] as const)('%s %i is proved, and does what gcc does', async (generator, number) => {
  expect(await runTrial(await subjectOf(generator, number))).toMatchObject({ kind: 'right', dropped: [] });
});

test("a hot loop of 64-bit values does not trip Node's optimiser", async () => {
  expect(await runTrial(await subjectOf('nests', 50073))).toMatchObject({ kind: 'right' });
});

const SETTINGS: Settings = { optimization: '0', clockPeriod: 10, target: 'xc7', interface: 'minimal', waitStates: 0 };

test.each([
  ['wrong', '#ifdef __HWCC__\nputchar(65);\n#endif'],
  ['refused', '__asm__("nop");'],
  ['skipped', 'return 1;'],
  ['too slow', 'for (volatile int i = 0; i < 21000000; i++);'],
])('a trial can end as %s', async (kind, body) => {
  const source = `int putchar(int);\nint main(void) {\n${body}\n}\n`;
  expect(await runTrial({ source, settings: SETTINGS })).toMatchObject({ kind });
});

test('a simulation that is forecast to take too long is not begun, and the forecast is kept', async () => {
  const source = 'int main(void) {\nfor (volatile int i = 0; i < 1000; i++);\n}\n';
  const { kind, detail } = await runTrial({ source, settings: SETTINGS }, 0);
  expect([kind, forecastIn(detail)]).toEqual(['not simulated', 1]);
});

test('the reducer keeps only what the fault needs', async () => {
  const source = `int a; /* unused */
    int b[] = { 1, 2 };
    void f(void)
    {
      a++;
      for (;;) {
        if (a) {
          a--;
          b[0]++;
        }
        a++;
      }
    }`.replace(/^ {4}/gm, '');
  const fails = (text: string): Promise<boolean> => Promise.resolve(/int b.*void f.*if.*b\[0\]/s.test(text));
  const reduced = await reduceSource(source, fails);
  expect(reduced.replace(/\s+/g, ' ')).toBe('int b[] = { 1, 2 }; void f(void) { if (a) { b[0]++; } } ');
});

test('a register whose enable has absorbed a choice is proved to hold what it did', async () => {
  expect(await runTrial(await subjectOf('nests', 100465))).toMatchObject({ kind: 'right' });
});
