/* Both arms hold the same loop, on different values. merge-states leaves one. */
static inline __attribute__((always_inline)) unsigned gcd(unsigned a, unsigned b) {
  while (a != b) {
    if (a > b) a -= b;
    else b -= a;
  }
  return a;
}

unsigned f(unsigned kind, unsigned width, unsigned height, unsigned depth) {
  switch (kind) {
    case 0: return gcd(width, height);
    case 1: return gcd(height, depth);
    case 2: return gcd(depth, width);
    default: return 1;
  }
}
