// Products with vectors that lie whole, one after another. Each streams them once, four at a time.

INLINE void dots_of(int group, double *x, const double *y, const double *v, count vs, count n) {
  vec sum[4][2] = {0};
  for (count i = 0; i < n; i += 2 * LANES) {
    UNROLLED for (int j = 0; j < group; j++) {
      UNROLLED for (int u = 0; u < 2; u++) {
        if (i + u * LANES < n) sum[j][u] += *(vec *)(v + j * vs + i + u * LANES) * *(vec *)(y + i + u * LANES);
      }
    }
  }
  UNROLLED for (int j = 0; j < group; j++) {
    const vec both = sum[j][0] + sum[j][1];
    x[j] = 0;
    UNROLLED for (int lane = 0; lane < LANES; lane++) x[j] += both[lane];
  }
}

static void dots(double *x, const double *y, const double *v, count vs, count n, count k) {
  count j = 0;
  for (; j + 4 <= k; j += 4) dots_of(4, x + j, y, v + j * vs, vs, n);
  for (; j < k; j++) dots_of(1, x + j, y, v + j * vs, vs, n);
}

INLINE void mix_of(int group, double *y, const double *x, const double *v, count vs, count n) {
  double factor[4];
  UNROLLED for (int j = 0; j < group; j++) factor[j] = x[j];
  for (count i = 0; i < n; i += LANES) {
    vec sum = *(vec *)(y + i);
    UNROLLED for (int j = 0; j < group; j++) sum += *(vec *)(v + j * vs + i) * factor[j];
    *(vec *)(y + i) = sum;
  }
}

// The last vectors come first, since `dots` has left them in the cache.
static void mix(double *y, const double *x, const double *v, count vs, count n, count k) {
  count j = k;
  for (; j % 4; j--) mix_of(1, y, x + j - 1, v + (j - 1) * vs, vs, n);
  for (; j > 0; j -= 4) mix_of(4, y, x + j - 4, v + (j - 4) * vs, vs, n);
}
