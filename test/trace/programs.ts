export const TALLY = `static unsigned table[40];
static unsigned char tally[8];
unsigned f(unsigned seed) {
  unsigned state = seed;
  for (int i = 0; i < 40; i++) {
    state = state * 5 + 1;
    table[i] = state;
  }
  for (int j = 0; j < 40; j++)
    tally[table[j] >> 9 & 7] += 3;
  unsigned hash = 7;
  for (int k = 0; k < 40; k++)
    hash = (hash << 3 | hash >> 29) ^ (table[k] + tally[k & 7]);
  return hash;
}
`;

/** At this level its loops are not unrolled, so that each array is written through one port. */
export const SEEDED = { args: { seed: '123456789' }, optimization: '1' } as const;

export const CLUSTER = `__attribute__((hwcall)) int add(int x) {
  static int total = 3;
  return total += x;
}
int f(int a) {
  return add(a) + add(a + 1);
}
`;
