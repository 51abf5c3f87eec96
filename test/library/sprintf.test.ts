/** What programs/formatting.c leaves out: the hardware, and the formats that are refused. */
import { expect, it } from 'vitest';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { run } from '../sim/support.js';

const program = (body: string): string => `#include <stdio.h>\nchar text[40];\nint main(void) {\n${body}\n}`;

it('is proved, and formats in hardware', async () => {
  const source = program(`
    int count = snprintf(text, 30, "%-4s%c%+05d %#x %llu", "ab", '=', 42, 255, 12345678901234567890ull);
    puts(text);
    return count;`);
  const { result, compilation } = await compileAndSimulate(['design.c'], {
    sources: new Map([['design.c', source]]),
    simulator: 'icarus',
  });
  expect(result).toMatchObject({ calls: [{ returnValue: '36' }], matches: true });
  expect(result.stdout).toBe('ab  =+0042 0xff 1234567890123\n');
  expect(compilation.report.proved).toBe(true);
});

it.each([
  ['sprintf(text, "%.2f", 1.5);', "4:15: 'sprintf' does not support '%f'"],
  ['snprintf(text, 9, *text ? "%d" : "%g", 1);', "4:34: 'snprintf' does not support '%g'"],
  ['int n; sprintf(text, "%n", &n);', "4:22: '%n' in this format is not supported"],
  ['sprintf(text, "%ls", text);', "4:15: '%ls' in this format is not supported"],
  ['sprintf(text, "%*d", 1);', '4:15: the format has more conversions than there are arguments'],
])('refuses %s', async (body, message) => {
  await expect(run(program(body))).rejects.toThrow(message);
});

it.each(['%f', '%ls', '%1$d', '%'])('traps on %s in a format that is known only at run time', async (format) => {
  const { calls } = await run(program(`char format[] = "${format}"; return sprintf(text, format, 1.5);`));
  expect(calls).toMatchObject([{ trap: { kind: 'abort' } }]);
});
