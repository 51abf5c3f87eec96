/* Feeds the filter a step, in two blocks, and checks that it settles at the step's height times the gain. */
#include <stdint.h>
#include <stdio.h>

extern int16_t gain;
int16_t moving_average(const int16_t *in, int16_t *out, int count);

int main(void) {
  const int16_t step[3] = {100, 100, 100};
  int16_t out[6];

  gain = 3;
  for (int block = 0; block < 2; block++) printf("peak %d\n", moving_average(step, out + 3 * block, 3));
  for (int i = 0; i < 6; i++) printf("%d%c", out[i], i < 5 ? ' ' : '\n');
  return out[5] != 300;
}
