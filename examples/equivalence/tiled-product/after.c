#ifndef TILE_END
#define TILE_END 32
#endif

int a[1024][1024], b[1024][1024], c[1024][1024];

void f(int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) c[i][j] = 0;
  for (int ii = 0; ii < n; ii += 32)
    for (int kk = 0; kk < n; kk += 32)
      for (int jj = 0; jj < n; jj += 32)
        for (int i = ii; i < ii + 32 && i < n; i++)
          for (int k = kk; k < kk + TILE_END && k < n; k++)
            for (int j = jj; j < jj + 32 && j < n; j++) c[i][j] += b[k][j] * a[i][k];
}
