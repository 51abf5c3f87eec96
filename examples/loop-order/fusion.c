/* Three passes over one signal. Fused, they share a pipeline, and the scaled signal needs no RAM. */
#define N 512

short samples[N];

int main(void) {
  unsigned seed = 1;
  for (int i = 0; i < N; i++) {
    seed ^= seed << 7;
    seed ^= seed >> 9;
    samples[i] = seed;
  }

  int scaled[N];
  for (int i = 0; i < N; i++) scaled[i] = (samples[i] >> 2) + samples[i];

  int peak = 0;
  for (int i = 0; i < N; i++) peak = scaled[i] > peak ? scaled[i] : peak;

  return peak != 39945;
}
