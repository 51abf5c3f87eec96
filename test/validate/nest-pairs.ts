/** Rewrites of loop nests. Each `fault` turns the right rewrite into a wrong one. */
export interface NestPair {
  before: string;
  after: string;
  fault: [right: string, wrong: string];
}

const MATRICES = 'int a[1024][1024], b[1024][1024], c[1024][1024];\n#define MIN(x, y) ((x) < (y) ? (x) : (y))\n';
const VECTORS = 'int a[4096], b[4096], c[4096];\n';
const CLAMP = 'if (n > 4000) n = 4000;';
const product = (size: string, first = '') => `${MATRICES} void f(int n) { ${first}
  for (int i = 0; i < ${size}; i++) for (int j = 0; j < ${size}; j++) {
    int sum = 0;
    for (int k = 0; k < ${size}; k++) sum += a[i][k] * b[k][j];
    c[i][j] = sum;
  } }`;
const tiledProduct = (first: string) => `${MATRICES} void f(int n) { ${first}
  for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) c[i][j] = 0;
  for (int ii = 0; ii < n; ii += 32) for (int jj = 0; jj < n; jj += 32) for (int kk = 0; kk < n; kk += 32)
    for (int i = ii; i < MIN(ii + 32, n); i++) for (int j = jj; j < jj + 32 && j < n; j++) {
      int part = 0;
      for (int k = kk; k < MIN(kk + 32, n); k++) part += b[k][j] * a[i][k];
      c[i][j] += part;
    } }`;

export const NEST_PAIRS: Record<string, NestPair> = {
  'a tiled matrix product': {
    before: product('1024'),
    after: `${MATRICES} void f(int n) {
      for (int i = 0; i < 1024; i++) for (int j = 0; j < 1024; j++) c[i][j] = 0;
      for (int ii = 0; ii < 1024; ii += 32) for (int kk = 0; kk < 1024; kk += 16) for (int jj = 0; jj < 1024; jj += 64)
        for (int i = ii; i < ii + 32; i++) for (int k = kk; k < kk + 16; k++) for (int j = jj; j < jj + 64; j++)
          c[i][j] += a[i][k] * b[k][j]; }`,
    fault: ['k < kk + 16', 'k < kk + 15'],
  },
  'a tiled matrix product of any size': {
    before: product('n', 'if (n > 1024) n = 1024;'),
    after: tiledProduct('if (n > 1024) n = 1024;'),
    fault: ['k < MIN(kk + 32, n)', 'k < MIN(kk + 31, n)'],
  },
  'a tiled matrix product whose size only the arrays bound': {
    before: product('n'),
    after: tiledProduct(''),
    fault: ['j < jj + 32 && j < n', 'j < jj + 32'],
  },
  'tiles that do not divide the rows': {
    before:
      'int a[100][90], t[90][100]; void f(void) { for (int i = 0; i < 100; i++) for (int j = 0; j < 90; j++) t[j][i] = a[i][j] + i * j; }',
    after: `int a[100][90], t[90][100]; void f(void) { for (int jj = 0; jj < 90; jj += 7) for (int ii = 0; ii < 100; ii += 8)
      for (int i = ii; i < ii + 8 && i < 100; i++) for (int j = jj; j < jj + 7 && j < 90; j++) t[j][i] = j * i + a[i][j]; }`,
    fault: ['j < 90; j++', 'j < 89; j++'],
  },
  'a flat array in tiles': {
    before:
      'int a[9000], t[9000]; void f(void) { for (int i = 0; i < 100; i++) for (int j = 0; j < 90; j++) t[j * 100 + i] = a[i * 90 + j]; }',
    after: `int a[9000], t[9000]; void f(void) { for (int jj = 0; jj < 90; jj += 7) for (int ii = 0; ii < 100; ii += 8)
      for (int i = ii; i < ii + 8 && i < 100; i++) for (int j = jj; j < jj + 7 && j < 90; j++) t[j * 100 + i] = a[i * 90 + j]; }`,
    fault: ['ii += 8', 'ii += 9'],
  },
  'a skewed wavefront': {
    before: `int g[200][200]; void f(int n) { if (n > 200) n = 200;
      for (int i = 1; i < n; i++) for (int j = 1; j < n; j++) g[i][j] = (g[i - 1][j] + g[i][j - 1] + g[i][j]) / 3; }`,
    after: `int g[200][200]; void f(int n) { if (n > 200) n = 200; if (n < 2) return;
      for (int d = 2; d <= 2 * n - 2; d++) for (int i = d - n + 1 > 1 ? d - n + 1 : 1; i < n && i < d; i++)
        g[i][d - i] = (g[i][d - i - 1] + g[i][d - i] + g[i - 1][d - i]) / 3; }`,
    fault: ['2 * n - 2', '2 * n - 3'],
  },
  'a stencil in time, fused with its copy': {
    before: `${VECTORS} void f(int n, int steps) { static int t[4096]; ${CLAMP} if (n < 3) return; for (int s = 0; s < steps; s++) {
      for (int i = 1; i < n - 1; i++) t[i] = (a[i - 1] + a[i] + a[i + 1]) >> 1;
      for (int i = 1; i < n - 1; i++) a[i] = t[i]; } }`,
    after: `${VECTORS} void f(int n, int steps) { ${CLAMP} if (n < 3) return; for (int s = 0; s < steps; s++) {
      int left = a[0];
      for (int i = 1; i < n - 1; i++) { int here = a[i]; a[i] = (left + here + a[i + 1]) >> 1; left = here; } } }`,
    fault: ['left = here', 'left = a[i]'],
  },
  'a stencil skewed and tiled in time': {
    before: `${VECTORS} void f(void) { for (int s = 0; s < 100; s++) for (int i = 1; i < 4000; i++) a[i] = (a[i - 1] ^ a[i]) + a[i + 1]; }`,
    after: `${VECTORS} void f(void) { for (int w = 0; w < 4100; w += 16) for (int s = 0; s < 100; s++) for (int p = w; p < w + 16; p++)
      if (p - s >= 1 && p - s < 4000) a[p - s] = (a[p - s - 1] ^ a[p - s]) + a[p - s + 1]; }`,
    fault: ['w < 4100', 'w < 4090'],
  },
  'a hash unrolled with a remainder': {
    before: `${VECTORS} int f(int n) { ${CLAMP} int h = 7; for (int i = 0; i < n; i++) h = h * 31 + (a[i] ^ i); return h; }`,
    after: `${VECTORS} int f(int n) { ${CLAMP} int h = 7, i = 0;
      for (; i + 2 < n; i += 3) h = ((h * 31 + (a[i] ^ i)) * 31 + (a[i + 1] ^ (i + 1))) * 31 + (a[i + 2] ^ (i + 2));
      for (; i < n; i++) h = h * 31 + (a[i] ^ i);
      return h; }`,
    fault: ['(i + 2));', '(i + 1));'],
  },
  'a loop without inputs, unrolled by two and by three': {
    before:
      'unsigned f(unsigned x) { for (int i = 0; i < 6000; i += 2) { x = x * x + 1; x ^= x >> 3; x = x * x + 1; x ^= x >> 3; } return x; }',
    after: `unsigned f(unsigned x) { for (int i = 0; i < 2000; i++) {
      x = x * x + 1; x ^= x >> 3; x = x * x + 1; x ^= x >> 3; x = x * x + 1; x ^= x >> 3; } return x; }`,
    fault: ['i < 2000', 'i < 2002'],
  },
  'a peeled last trip': {
    before: `${VECTORS} void f(int n) { ${CLAMP} for (int i = 1; i < n; i++) a[i] = i == n - 1 ? a[i - 1] : a[i - 1] * b[i]; }`,
    after: `${VECTORS} void f(int n) { ${CLAMP} if (n < 2) return; for (int i = 1; i < n - 1; i++) a[i] = b[i] * a[i - 1]; a[n - 1] = a[n - 2]; }`,
    fault: ['n < 2', 'n < 3'],
  },
  'fission of a body that tests its data': {
    before: `${VECTORS} int f(int n) { ${CLAMP} int count = 0; for (int i = 0; i < n; i++) { if (a[i] > 0) { b[i] = a[i]; count++; } c[i] += b[i]; } return count; }`,
    after: `${VECTORS} int f(int n) { ${CLAMP} int count = 0; for (int i = 0; i < n; i++) if (a[i] > 0) b[i] = a[i];
      for (int i = n; i > 0; i--) { c[i - 1] += b[i - 1]; count += a[i - 1] > 0; } return count; }`,
    fault: ['count += a[i - 1] > 0', 'count += a[i - 1] >= 0'],
  },
  'a maximum taken by columns': {
    before:
      'int m[300][200]; int f(void) { int best = -5; for (int i = 0; i < 300; i++) for (int j = 0; j < 200; j++) if (m[i][j] > best) best = m[i][j]; return best; }',
    after:
      'int m[300][200]; int f(void) { int best = -5; for (int j = 0; j < 200; j++) for (int i = 0; i < 300; i++) best = best < m[i][j] ? m[i][j] : best; return best; }',
    fault: ['best < m[i][j] ?', '(unsigned)best < m[i][j] ?'],
  },
  'partial sums that are scaled at the end': {
    before:
      'short x[512], h[512]; int f(void) { int s = 0; for (int i = 0; i < 512; i++) s += x[i] * h[i]; return s >> 15; }',
    after: `short x[512], h[512]; int f(void) { int s = 0, t = 0;
      for (int i = 0; i < 512; i += 2) { s += x[i] * h[i]; t += x[i + 1] * h[i + 1]; } return (s + t) >> 15; }`,
    fault: ['(s + t) >> 15', '(s >> 15) + (t >> 15)'],
  },
  'a factor taken out of a nest': {
    before:
      'int m[64][64], v[64], y[64]; void f(int k) { for (int i = 0; i < 64; i++) { y[i] = 0; for (int j = 0; j < 64; j++) y[i] += k * m[i][j] * v[j] + m[i][j]; } }',
    after: `int m[64][64], v[64], y[64]; void f(int k) { for (int i = 0; i < 64; i++) { int s = 0, t = 0;
      for (int j = 0; j < 64; j++) s += v[j] * m[i][j];
      for (int j = 63; j >= 0; j--) t += m[i][j];
      y[i] = k * s + t; } }`,
    fault: ['j >= 0', 'j > 0'],
  },
  'floating point in its own order': {
    before:
      'float m[64][64], v[64], y[64]; void f(void) { for (int i = 0; i < 64; i++) for (int j = 0; j < 64; j++) y[i] += m[i][j] * v[j]; }',
    after:
      'float m[64][64], v[64], y[64]; void f(void) { for (int j = 0; j < 64; j++) for (int i = 0; i < 64; i++) y[i] += m[i][j] * v[j]; }',
    fault: ['j = 0; j < 64; j++', 'j = 63; j >= 0; j--'],
  },
  'a triangular solve by columns': {
    before:
      'int l[99][99], x[99]; void f(int n) { if (n > 99) n = 99; for (int i = 0; i < n; i++) { for (int j = 0; j < i; j++) x[i] -= l[i][j] * x[j]; x[i] /= l[i][i]; } }',
    after:
      'int l[99][99], x[99]; void f(int n) { if (n > 99) n = 99; for (int j = 0; j < n; j++) { x[j] /= l[j][j]; for (int i = j + 1; i < n; i++) x[i] -= l[i][j] * x[j]; } }',
    fault: ['i = j + 1', 'i = j + 2'],
  },
  'a histogram fused with a copy': {
    before:
      'unsigned char p[999], q[999]; int h[256]; void f(void) { for (int i = 0; i < 999; i++) q[i] = p[i] / 3; for (int i = 0; i < 999; i++) h[q[i]]++; }',
    after:
      'unsigned char p[999], q[999]; int h[256]; void f(void) { for (int i = 0; i < 999; i++) { q[i] = p[i] / 3; h[q[i]]++; } }',
    fault: ['h[q[i]]', 'h[p[i]]'],
  },
  'a delay line that lasts between calls': {
    before:
      'static int d[500]; int k[500]; int f(int x) { for (int i = 499; i > 0; i--) d[i] = d[i - 1]; d[0] = x; int s = 0; for (int i = 0; i < 500; i++) s += d[i] * k[i]; return s; }',
    after:
      'static int d[500]; int k[500]; int f(int x) { int s = x * k[0]; for (int i = 499; i > 0; i--) { d[i] = d[i - 1]; s += d[i] * k[i]; } d[0] = x; return s; }',
    fault: ['i > 0', 'i > 1'],
  },
  'unsigned counters that run down, and pointers that walk': {
    before: `${VECTORS} unsigned size; void f(void) { for (unsigned i = 0; i < size; i++) b[i] = a[i] + 1; }`,
    after: `${VECTORS} unsigned size; void f(void) { int *p = a + size; for (unsigned i = size; i-- > 0;) b[i] = *--p + 1; }`,
    fault: ['i-- > 0', 'i-- > 1'],
  },
  'a counter that would wrap': {
    before: `${VECTORS} void f(unsigned char n) { for (int i = 0; i < n; i++) b[i] = a[i]; }`,
    after: `${VECTORS} void f(unsigned char n) { unsigned char i = 0; for (; i + 1 < n; i += 2) { b[i] = a[i]; b[i + 1] = a[i + 1]; } if (i < n) b[i] = a[i]; }`,
    fault: ['i + 1 < n', '(unsigned char)(i + 1) <= n'],
  },
  'a counter that runs on through a nest': {
    before:
      'int m[50][40], o[2000]; void f(void) { int k = 0; for (int i = 0; i < 50; i++) for (int j = 0; j < 40; j++) o[k++] = m[i][j]; }',
    after: 'int m[50][40], o[2000]; void f(void) { for (int k = 0; k < 2000; k++) o[k] = m[k / 40][k % 40]; }',
    fault: ['k % 40', 'k % 20'],
  },
  'an inclusive bound that only the arrays limit': {
    before: `${VECTORS} void f(int n) { for (int i = 0; i <= n; i++) b[i] = a[i]; for (int i = 0; i <= n; i++) c[i] = b[i] - i; }`,
    after: `${VECTORS} void f(int n) { for (int i = n; i >= 0; i--) c[i] = (b[i] = a[i]) - i; }`,
    fault: ['i >= 0', 'i > 0'],
  },
  'a sum that reads one array twice, reversed and peeled': {
    before: `${VECTORS} int f(int n) { if (n > 2000) n = 2000; int s = 0; for (int i = 0; i < n; i++) s += (a[i] & a[2 * i]) + b[0]; return s; }`,
    after: `${VECTORS} int f(int n) { if (n > 2000) n = 2000; if (n < 1) return 0; int s = a[0] + b[0];
      for (int i = n - 1; i > 0; i--) s += b[0] + (a[2 * i] & a[i]); return s; }`,
    fault: ['s = a[0] + b[0]', 's = a[0]'],
  },
  'a first trip that does less, unrolled': {
    before: `${VECTORS} int f(void) { int h = 1; for (int i = 1; i < 4000; i++) h = h * h + a[i]; return h; }`,
    after: `${VECTORS} int f(void) { int h = 1; for (int i = 0; i < 4000; i += 2) { if (i > 0) h = h * h + a[i]; h = h * h + a[i + 1]; } return h; }`,
    fault: ['i > 0', 'i > 2'],
  },
  'a masked bound that a peeled trip uses as data': {
    before: `${VECTORS} void f(int n) { n &= 1023; for (int i = 0; i < n; i++) b[i] = a[i] * i; }`,
    after: `${VECTORS} void f(int n) { n &= 1023; for (int i = 0; i < n - 1; i++) b[i] = a[i] * i; if (n) b[n - 1] = a[n - 1] * (n - 1); }`,
    fault: ['* (n - 1)', '* n'],
  },
};
