/* A helper that checks its arguments, called where the checks cannot fail. remove-implied takes them out. */
static int samples[64] = {3, 9, 4, 0, 7, 1, 8, 2, 0, 6, 5};
static int faults;

static int percent(int value, int low, int high) {
  if (low >= high) return faults++ / (high | 1);
  if (value < low) return 0;
  if (value > high) return 100;
  return value - low;
}

int f(int low, int high) {
  int sum = 0;
  for (int i = 0; i < 64; i++) {
    int value = samples[i];
    if (low < value && value < high) sum += percent(value, low, high);
    if (value == 0) samples[i] = 0;
  }
  return sum;
}
