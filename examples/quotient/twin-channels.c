/* The two arms differ only in their values. merge-states leaves one loop, with one multiplier. */
short line[32];
volatile int level;

int f(int channel, int left, int right) {
  int peak = 0;
  if (channel == 0) {
    for (int i = 0; i < 16; i++) {
      line[i] = line[i] * left >> 8;
      if (line[i] > peak) level = peak = line[i];
    }
  } else {
    for (int i = 0; i < 16; i++) {
      line[i] = line[i] * right >> 8;
      if (line[i] > peak) level = peak = line[i];
    }
  }
  return peak + left;
}
