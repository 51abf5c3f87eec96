/** Every operator of C at every width and sign, on edge values that are only known at run time. */
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { run, scratchFile, simulate } from './support.js';

const TYPES = [8, 16, 32, 64].flatMap((width) => [`int${width}_t`, `uint${width}_t`]);

/** With `total`, the program also divides and shifts where C leaves the result undefined, and hwcc does not. */
function program(type: string, total: boolean): string {
  const show = (expression: string): string => `printf(" %llx", (unsigned long long)(${expression}));`;
  const showAll = (operators: string): string =>
    operators
      .split(' ')
      .map((operator) => show(`a ${operator} b`))
      .join('\n');
  return `
    #include <stdint.h>
    #include <stdio.h>
    typedef ${type} T;
    #define BITS (8 * sizeof(T))
    #define TOP (1ull << (BITS - 1))
    volatile T edges[] = { 0, 1, 7, BITS - 1, BITS, (T)-1, (T)-3, (T)TOP, TOP - 1, (T)0xa5c3f00f9e3779b9 };
    int main(void) {
      for (int i = 0; i < 10; i++) {
        T a = edges[i];
        ${['-a', '~a', '!a', '(_Bool)a', ...TYPES.map((other) => `(${other})a`)].map(show).join('\n')}
        for (int j = 0; j < 10; j++) {
          T b = edges[j];
          printf("\\n%d %d:", i, j);
          ${showAll('+ - * & | ^ == != < <= > >= && ||')}
          ${['(T)(a + b)', '(T)(a * b)', 'a < b ? a : b'].map(show).join('\n')}
          if (${Number(total)} || b != 0 && !(a == (T)TOP && b == (T)-1)) { ${showAll('/ %')} }
          if (${Number(total)} || (uint64_t)b < 8 * sizeof(+a)) { ${showAll('<< >>')} ${show('(T)(a << b)')} }
        }
      }
      return 0;
    }`;
}

test.each(TYPES)('the interpreter agrees with gcc on %s', async (type) => {
  const source = program(type, false);
  const gcc = await execa(packageFile('scripts/run-with-gcc'), [scratchFile('operators.c', source)]);
  expect((await run(source)).stdout).toBe(gcc.stdout);
});

test.each(TYPES.flatMap((type) => (['0', '2'] as const).map((level) => [type, level] as const)))(
  'Icarus agrees with the interpreter on %s at -O%s',
  async (type, optimization) => {
    const source = program(type, true);
    const { stdout, mismatch } = await simulate(source, { optimization });
    expect(mismatch).toBeUndefined();
    expect(stdout).toBe((await run(source)).stdout);
  },
);
