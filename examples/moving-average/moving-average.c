/* A streaming filter: each output is the mean of the last four inputs, times a gain that the host sets. */
#include <stdint.h>

#define WINDOW 4

int16_t gain = 1;

/* Returns the largest output. The window carries over from one call to the next, and `out` may be `in`. */
int16_t moving_average(const int16_t *in, int16_t *out, int count) {
  static int16_t window[WINDOW];
  static unsigned oldest;
  static int32_t sum;

  int16_t peak = INT16_MIN;
  for (int i = 0; i < count; i++) {
    int16_t sample = in[i];
    sum += sample - window[oldest];
    window[oldest] = sample;
    oldest = (oldest + 1) % WINDOW;

    int16_t mean = sum / WINDOW * gain;
    out[i] = mean;
    if (mean > peak) peak = mean;
  }
  return peak;
}
