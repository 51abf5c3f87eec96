/* Follows a button once it has differed for three samples in a row. The two statics fold into six states. */
int debounce(int sample) {
  static int level, count;
  if ((sample != 0) == level) {
    count = 0;
  } else if (++count == 3) {
    level = !level;
    count = 0;
  }
  return level;
}
