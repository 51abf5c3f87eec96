int history[4] = {1, 2, 3, 4};
static int count;

__attribute__((hwcall)) static int step(int x) { return history[1] += x; }

int other_step(int x) { return step(x) + count++; }
int other_count(void) { return count + step(100); }
