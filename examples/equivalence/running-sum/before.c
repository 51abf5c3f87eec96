/* The square of the number of calls. The rewrite keeps a running sum, which is equivalent, but needs --assume. */
static int n;

int f(void) {
  n++;
  return n * n;
}
