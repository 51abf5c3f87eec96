static int n, sum;

int f(void) {
  sum += 2 * n++ + 1;
  return sum;
}
