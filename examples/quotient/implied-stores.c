/* A controller that assigns its state in every arm. remove-implied drops the assignments that change nothing. */
enum { IDLE, ARMED, FIRING };
unsigned char states[16];

int f(unsigned channel, int level) {
  unsigned char *state = &states[channel % 16];
  if (*state == IDLE) {
    if (level > 10) *state = ARMED;
    else *state = IDLE;
  } else if (*state == ARMED) {
    if (level > 100) *state = FIRING;
    else if (level > 200) return -1;
    else *state = ARMED;
  } else {
    *state = IDLE;
  }
  return *state;
}
