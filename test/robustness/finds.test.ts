/** What the campaign of random programs has found, reduced. Every step must be proved, the optional ones too. */
import { expect, test } from 'vitest';
import type { CompileOptions } from '../../compiler/driver/options.js';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { range } from '../../compiler/support/collections.js';

interface Find {
  readonly name: string;
  /** Defines `f`, which is called with an `n` of 3. */
  readonly source: string;
  readonly returns: number;
  readonly options?: CompileOptions;
}

const FINDS: readonly Find[] = [
  {
    name: 'a clock period that the registers alone use up',
    source: 'int a[4] = { 1, 2, 3 }; int f(int n) { a[n] = a[a[n - 3]] + n; return a[a[0] + 2] * n; }',
    returns: 15,
    options: { clockPeriod: 1, target: 'ice40' },
  },
  {
    name: 'such a period, behind a bus',
    source: 'extern int a[4]; int f(int n) { a[n] = n; return a[a[3] & 3] + a[0]; }',
    returns: 3,
    options: { clockPeriod: 1, target: 'ice40', interface: 'wishbone' },
  },
  {
    name: 'an inner loop that escapes from the loops around it',
    source: `int f(int n) {
      int sum = 0, stop = 1;
      for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
          if (i + j < 3) continue;
          for (int k = 0; k < n; k++) sum += i ^ k;
          if (stop) return sum;
        }
      return -1;
    }`,
    returns: 4,
  },
  {
    name: 'a remainder that is narrowed and then cut',
    source: `int b[4][5];
    int f(int n) {
      for (int i = n - 1; i >= 0; i--) b[i & 3][(i + 3) % 5] += b[(i + 1) & 3][i % 5] + i;
      return b[1][4];
    }`,
    returns: 1,
    options: { optimization: '1' },
  },
  {
    name: 'a loop that reads through a pointer to any of 300 strings',
    source: `const char *const names[] = { ${range(300)
      .map((number) => `"name ${number}"`)
      .join()} };
    int f(int n) {
      int length = 0;
      while (names[n * 50][length]) length++;
      return length;
    }`,
    returns: 8,
    options: { optimization: '0' },
  },
  {
    name: 'a function whose last call goes with a constant argument',
    source: `int total;
    static void count(int n) { total = n; for (int i = 0; i < total; i++) total -= i; }
    static int twice(int n, int counts) { if (counts) count(n); return 2 * n; }
    int f(int n) { return twice(n, 0) + twice(n + 1, 0); }`,
    returns: 14,
  },
  {
    name: 'a difference of magnitudes, and a quotient by the word of a table',
    source: `static const unsigned char steps[4] = { 7, 50, 9, 31 };
    int data[4] = { 100, -200, 300, -400 };
    short pair[4] = { -5, 2 };
    static int magnitude(int x) { return x < 0 ? -x : x; }
    int f(int n) {
      int previous = 0;
      for (int i = 0; i <= n; i++) {
        int level = (magnitude(data[i]) + steps[i & 3] / 2) / steps[i & 3];
        if (data[i] < 0) level = -level;
        data[i] = level - previous;
        pair[i] -= magnitude(pair[i]) - magnitude(pair[i ^ 1]) < 0;
        previous = level;
      }
      return data[n];
    }`,
    returns: -46,
  },
  {
    name: 'a loop up to a product of two counts of blocks',
    source: `short size[4] = { 0, 0, 17, 9 };
    int f(int n) {
      int blocks = ((size[n] - 1) / 8 + 1) * ((size[n ^ 1] - 1) / 8 + 1), sum = 0;
      for (int i = 0; i < blocks; i++) sum += size[i & 3]++;
      return sum;
    }`,
    returns: 28,
  },
  {
    name: 'the 80 rounds of a hash, unrolled',
    source: `#define ROTATE(x, n) ((x) << (n) | (x) >> (32 - (n)))
    unsigned f(unsigned n) {
      unsigned a = n, b = n + 1, c = n + 2, d = n + 3, e = n + 4;
      for (int i = 0; i < 80; i++) {
        #pragma HLS unroll
        unsigned t = ROTATE(a, 5) + (b ^ c ^ d) + e + 0x6ed9eba1;
        e = d, d = c, c = ROTATE(b, 30), b = a, a = t;
      }
      return a;
    }`,
    returns: 168754191,
  },
  {
    name: 'a slow store to a struct, and then one to its volatile flag',
    source: `struct { int data; volatile int ready; } box;
    int f(int n) { box.data = n * n * n; box.ready = 1; return box.data; }`,
    returns: 27,
  },
  {
    name: 'a slow store to the volatile member, and then one to another',
    source: `struct { int data; volatile int ready; } box;
    int f(int n) { int old = box.data; box.ready = n * n * n; box.data = 1; return old + box.ready; }`,
    returns: 27,
    options: { optimization: '0' },
  },
  {
    name: 'such stores to an array of structs, in a pipeline',
    source: `struct { int data; volatile int ready; } boxes[16];
    int f(int n) {
      for (int i = 0; i < 5 * n; i++) boxes[i].data = i, boxes[i].ready = i * n * n;
      return boxes[n].data + boxes[n].ready;
    }`,
    returns: 30,
  },
  {
    name: 'such stores to a local struct that nothing reads',
    source: `int f(int n) {
      struct { int data; volatile int ready; } box = { 0 };
      box.data = n;
      box.ready = 1;
      return n;
    }`,
    returns: 3,
  },
];

test.each(FINDS)('$name', async ({ source, returns, options }) => {
  const sources = new Map([['find.c', source]]);
  const { result, compilation } = await compileAndSimulate(['find.c'], {
    ...options,
    sources,
    top: 'f',
    args: { n: '3' },
  });
  expect(compilation.report.validation.filter(({ verdict }) => verdict !== 'proved')).toEqual([]);
  expect(result).toMatchObject({ calls: [{ returnValue: String(returns) }], matches: true });
});
