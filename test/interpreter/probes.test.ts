import { expect, test } from 'vitest';
import { run } from '../sim/support.js';

async function warningsOf(source: string): Promise<string[]> {
  const warnings: string[] = [];
  await run(source, { warn: ({ location, message }) => warnings.push(`${location?.line}: ${message}`) });
  return warnings;
}

test.each([
  [
    'int a[3];\nint main(void) { int s = 0; for (int i = 0; i < 9; i++) s += a[i]; return s; }',
    "2: read out of bounds, at byte 12 of 'a', which has 12",
  ],
  ['int a[4], i = -1;\nint main(void) { return a[i]; }', "2: read out of bounds, at byte -4 of 'a', which has 16"],
  ['int i = 1; int main(void) { int a[2]; a[0] = 1;\nreturn a[i]; }', "2: byte 4 of 'a' is read before it is written"],
  ['int c; int main(void) { int x; if (c) x = 1;\nreturn x; }', "2: 'x' is read before it has a value"],
  [
    'int f(int i) { int a[2]; a[i] = 1;\nreturn a[i & 0]; }\nint main(void) { return f(0) + f(1); }',
    "2: byte 0 of 'a' is read before it is written",
  ],
])('%s warns once and goes on', async (source, warning) => {
  expect(await warningsOf(source)).toEqual([warning]);
});

test.each([
  'int c = 1; int main(void) { int x; if (c) x = 1; return x; }',
  'int i; struct s { char c; int n; }; int main(void) { struct s a[2]; a[i].c = 1; a[i].n = 2; a[1] = a[i]; return a[1].n; }',
  'int i; struct s { int a : 3, b : 4; }; int main(void) { struct s v[2]; v[i].a = 1; return v[i].a; }',
  'int a[2], b[5], c; int main(void) { int *p = c ? a : b; return p[4]; }',
])('%s is in order', async (source) => {
  expect(await warningsOf(source)).toEqual([]);
});

test.each([
  ['int a[3], i = 3; int main(void) {\na[i] = 1; }', "write out of bounds, at byte 12 of 'a', which has 12"],
  ['int main(void) { char *p = "text";\np[0] = 1; }', 'which is read-only'],
  ['int a, c; int main(void) { int *p = c ? &a : 0;\nreturn *p; }', 'read through a null pointer'],
  ['struct s { int a, b; } *p; int main(void) {\np->b = 1; }', 'write through a null pointer'],
  ['int a[2], i = 1; int main(void) {\nreturn *(int *)((char *)a + i); }', 'misaligned read of 4 bytes'],
  [
    'int *p; void f(void) { int x = 1; p = &x; } int main(void) { f();\nreturn *p; }',
    "to 'x', whose function has returned",
  ],
])('%s stops at the line', async (source, message) => {
  const diagnostic = { location: { line: 2 }, message: expect.stringContaining(message) as unknown };
  await expect(run(source)).rejects.toMatchObject({ name: 'InputError', diagnostic });
});

test.each([0, 1, 2, 3])(
  'a device at a small address is no null pointer, anywhere in a long block (%i)',
  async (lead) => {
    const writes = Array.from({ length: 200 }, (_, register) => `*(volatile int *)${0x100 + 4 * register} = x;`);
    const source = `int main(int x) { ${'x = ~x;'.repeat(lead)} ${writes.join('')} }`;
    expect(await warningsOf(source)).toEqual([]);
  },
);

test('an endless loop runs out of steps, and what it printed is not lost', async () => {
  let printed = '';
  const onOutput = (bytes: Uint8Array): void => void (printed += Buffer.from(bytes).toString());
  const running = run('#include <stdio.h>\nint main(void) { puts("up"); for (;;); }', { maxSteps: 1000, onOutput });
  await expect(running).rejects.toMatchObject({ name: 'BudgetError' });
  expect(printed).toBe('up\n');
});
