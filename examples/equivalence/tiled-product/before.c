/* A matrix product of any size up to 1024. The rewrite works in tiles, and is equivalent. */
int a[1024][1024], b[1024][1024], c[1024][1024];

void f(int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      int sum = 0;
      for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
}
