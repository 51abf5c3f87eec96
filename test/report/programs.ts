import type { SimulateOptions } from '../../compiler/sim/index.js';

/** The options that compile the function `f` of `source`, as the file `f.c`. */
export function optionsFor(source: string, given: SimulateOptions = {}): SimulateOptions {
  return { sources: new Map([['f.c', source]]), top: 'f', validate: false, simulator: 'icarus', ...given };
}

export const SMOOTH = `static int table[64];
__attribute__((noinline)) static int scale(int x, int y) {
  return x / y;
}
int f(int seed, int divisor) {
  for (int i = 0; i < 64; i++)
    table[i] = seed ^ i;
  unsigned hash = 1;
  for (int i = 0; i < 64; i++) {
    hash = hash * hash + table[i];
    hash = hash * hash + 7;
  }
  return scale(hash, divisor);
}
`;

export const ON_THE_BUS = `int gain = 3;
__attribute__((hwcall)) int scale(int x) { return x * gain; }
int f(int a) {
  gain = a;
  return scale(a) + scale(a + 1);
}
`;
