/**
 * A program of any size in the manner of CHStone's: a chain of stages, each a small codec with tables, state and helpers
 * of its own. The seed varies their types, lengths and constants, and a volatile input keeps them from being folded.
 */
import { range } from '../../compiler/support/collections.js';
import { Random } from '../../compiler/support/random.js';

/** The C of one part of a stage. Every name ends in `@`, and `PART@` works on `data@`, of `length` elements. */
type Part = (random: Random, length: number) => string;

const list = (length: number, item: (i: number) => number): string => range(length).map(item).join(', ');

const filter: Part = (random, length) => {
  const taps = 4 + random.below(20);
  return `static const short taps@[${taps}] = { ${list(taps, () => random.below(4000) - 2000)} };
static short history@[${taps}];
static int clamp@(int x, int bound) {
  if (x > bound) return bound;
  return x < -bound ? -bound : x;
}
static void filter@(void) {
  for (int n = 0; n < ${length}; n++) {
    int sum = 0;
    for (int i = ${taps - 1}; i > 0; i--) history@[i] = history@[i - 1];
    history@[0] = clamp@(data@[n], ${1000 + random.below(9000)});
    for (int i = 0; i < ${taps}; i++) sum += history@[i] * taps@[i];
    data@[n] = clamp@(sum >> ${8 + random.below(4)}, 32767);
  }
}`;
};

const transform: Part = (random, length) => {
  const rotation = (a: number, b: number): string => {
    const [cosine, sine] = [100 + random.below(400), 100 + random.below(400)];
    return `  v[${a} * step] = (s${a} * ${cosine} + d${a} * ${sine}) >> 9;
  v[${b} * step] = (d${a} * ${cosine} - s${3 - a} * ${sine}) >> 9;`;
  };
  return `static void butterfly@(int *v, int step) {
${range(4)
  .map((i) => `  int s${i} = v[${i} * step] + v[${7 - i} * step], d${i} = v[${i} * step] - v[${7 - i} * step];`)
  .join('\n')}
${range(4)
  .map((i) => rotation(i, 7 - i))
  .join('\n')}
}
static void transform@(void) {
  for (int *block = data@; block < data@ + ${length}; block += 64) {
    for (int row = 0; row < 8; row++) butterfly@(block + 8 * row, 1);
    for (int column = 0; column < 8; column++) butterfly@(block + column, 8);
  }
}`;
};

const quantise: Part = (
  random,
  length,
) => `static const unsigned char steps@[64] = { ${list(64, () => 1 + random.below(90))} };
static void quantise@(void) {
  int previous = 0;
  for (int i = 0; i < ${length}; i++) {
    int magnitude = data@[i] < 0 ? -data@[i] : data@[i];
    int level = (magnitude + steps@[i & 63] / 2) / steps@[i & 63];
    if (data@[i] < 0) level = -level;
    data@[i] = i % 64 == 0 ? level - previous : level;
    if (i % 64 == 0) previous = level;
  }
}`;

const pack: Part = (
  random,
  length,
) => `static struct { unsigned bits; int count, used; unsigned char bytes[${4 * length}]; } stream@;
static void put@(unsigned code, int width) {
  stream@.bits = stream@.bits << width | (code & ((1u << width) - 1));
  for (stream@.count += width; stream@.count >= 8; stream@.count -= 8)
    stream@.bytes[stream@.used++] = stream@.bits >> (stream@.count - 8);
}
static void pack@(void) {
  int run = 0;
  stream@.used = 0;
  for (int i = 0; i < ${length}; i++) {
    if (data@[i] == 0 && run < ${7 + random.below(9)}) {
      run++;
      continue;
    }
    int width = 0;
    for (unsigned rest = data@[i] & 0x7fff; rest; rest >>= 1) width++;
    put@(run << 4 | width, 8);
    if (width) put@(data@[i], width);
    run = 0;
  }
}`;

const interpret: Part = (random) => {
  const operation = (code: number): string =>
    `    case ${code}: r[a] = r[b] ${random.pick(['+', '-', '^', '|', '&'])} (r[a] ${random.pick(['<<', '>>'])} ${1 + random.below(15)}); break;`;
  return `static unsigned interpret@(void) {
  unsigned r[4] = { ${list(4, () => random.below(1000))} };
  for (int pc = 0; pc < stream@.used; pc++) {
    int a = stream@.bytes[pc] & 3, b = stream@.bytes[pc] >> 2 & 3;
    switch (stream@.bytes[pc] >> 4) {
${range(6 + random.below(6))
  .map(operation)
  .join('\n')}
    case 14: if (r[a] > r[b]) pc++; break;
    default: r[a] += pc;
    }
  }
  return r[0] ^ r[1] ^ r[2] ^ r[3];
}`;
};

const digest: Part = (random) => `static const unsigned table@[256] = { ${list(256, () => random.below(2 ** 31))} };
static unsigned digest@(unsigned crc) {
  unsigned long long wide = crc;
  for (const unsigned char *p = stream@.bytes; p != stream@.bytes + stream@.used; p++) {
    crc = table@[(crc ^ *p) & 255] ^ crc >> 8;
    wide = (wide << ${1 + random.below(9)} | wide >> 55) + crc;
  }
  while (wide >> 32) wide = (wide >> 32) + (unsigned)wide;
  return wide;
}`;

function stage(random: Random, number: number): string {
  const length = 64 * (1 + random.below(3));
  return `static int data@[${length}];
${[filter, transform, quantise, pack, interpret, digest].map((part) => part(random, length)).join('\n')}
static unsigned stage@(unsigned x) {
  for (int i = 0; i < ${length}; i++) data@[i] = (short)((x = x * 1103515245 + ${random.below(99_999)}) >> 16);
  filter@();
  transform@();
  quantise@();
  pack@();
  return digest@(interpret@());
}
`.replaceAll('@', String(number));
}

export function codecProgram(stages: number): string {
  const random = new Random(1);
  return `#include <stdio.h>
volatile unsigned input = 1;
${range(stages)
  .map((number) => stage(random, number))
  .join('\n')}
int main(void) {
  unsigned x = input;
${range(stages)
  .map((number) => `  x = stage${number}(x);`)
  .join('\n')}
  printf("%08x\\n", x);
  return 0;
}
`;
}
