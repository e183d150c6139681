// Forward and backward substitution of one vector through one panel. Each streams the panel once.

// Doubles to read ahead. Panels are short, so the hardware prefetcher would start late on each.
enum { AHEAD = 256, SHORT_PANEL = 8192 };

// out = strip · x, over n columns.
INLINE void strip_times(double *out, const double *strip, const double *x, count n) {
  vec sum[4][VECS] = {0};
  count j = 0;
  for (; j + 4 <= n; j += 4) {
    UNROLLED for (int u = 0; u < 4 * STRIP; u += 8) __builtin_prefetch(strip + j * STRIP + AHEAD + u);
    UNROLLED for (int u = 0; u < 4; u++) {
      UNROLLED for (int v = 0; v < VECS; v++) sum[u][v] += VEC(strip + (j + u) * STRIP, 0, v) * x[j + u];
    }
  }
  for (; j < n; j++) {
    UNROLLED for (int v = 0; v < VECS; v++) sum[0][v] += VEC(strip + j * STRIP, 0, v) * x[j];
  }
  UNROLLED for (int v = 0; v < VECS; v++) VEC(out, 0, v) = (sum[0][v] + sum[1][v]) + (sum[2][v] + sum[3][v]);
}

static void forward(const double *l, count ls, count n, count pivots, count m, double *x, double *y, const int32_t *rows) {
  double sum[STRIP];
  for (count first = 0; first < pivots; first += STRIP, l += ls) {
    strip_times(sum, l, x, min(first, n));
    UNROLLED for (int i = 0; i < STRIP; i++) {
      if (first + i >= pivots) break;
      double value = x[first + i] - sum[i];
      if (first < n) {
        const double *diagonal = l + (first + i) * STRIP;
        value *= 1 / diagonal[i];
        UNROLLED for (int later = i + 1; later < STRIP; later++) sum[later] += diagonal[later] * value;
      }
      x[first + i] = value;
    }
  }
  for (count first = 0; first < m; first += STRIP, l += ls) {
    strip_times(sum, l, x, n);
    UNROLLED for (int i = 0; i < STRIP; i++) {
      if (first + i < m) y[rows ? rows[first + i] : first + i] -= sum[i];
    }
  }
}

// sums[j] += strip[j] * y, lane by lane, for the `left` rows of y that exist from `first` on.
INLINE void strip_weigh(double *sums, const double *strip, count n, const double *y, const int32_t *rows, count first,
                        count left, count ahead) {
  vec weight[VECS];
  UNROLLED for (int i = 0; i < STRIP; i++) {
    weight[i / LANES][i % LANES] = i < left ? y[rows ? rows[first + i] : first + i] : 0;
  }
  _Pragma("GCC unroll 2") for (count j = 0; j < n; j++) {
    __builtin_prefetch(strip + j * STRIP + ahead);
    UNROLLED for (int v = 0; v < VECS; v++) VEC(sums + j * STRIP, 0, v) += VEC(strip + j * STRIP, 0, v) * weight[v];
  }
}

static void backward(const double *l, count ls, count n, count pivots, count m, double *x, const double *y, const int32_t *rows) {
  double sums[MAX_WIDTH * STRIP] __attribute__((aligned(64)));
  clear(sums, n * STRIP);
  // The panels come last first, so what follows a short one lies before it.
  const count size = n * (pivots + m), ahead = size < SHORT_PANEL ? -size - AHEAD : AHEAD;
  const double *strip = l + strips_of(n) * ls;
  for (count first = strips_of(n) * STRIP; first < pivots; first += STRIP, strip += ls) {
    strip_weigh(sums, strip, n, x, 0, first, pivots - first, ahead);
  }
  for (count first = 0; first < m; first += STRIP, strip += ls) {
    strip_weigh(sums, strip, n, y, rows, first, m - first, ahead);
  }
  for (count first = (strips_of(n) - 1) * STRIP; first >= 0; first -= STRIP) {
    strip = l + first / STRIP * ls;
    for (int i = min(STRIP, n - first) - 1; i >= 0; i--) {
      const double *diagonal = strip + (first + i) * STRIP;
      double value = x[first + i];
      UNROLLED for (int lane = 0; lane < STRIP; lane++) value -= sums[(first + i) * STRIP + lane];
      for (int later = min(STRIP, n - first) - 1; later > i; later--) value -= diagonal[later] * x[first + later];
      x[first + i] = value * (1 / diagonal[i]);
    }
    strip_weigh(sums, strip, first, x, 0, first, n - first, ahead);
    __builtin_prefetch(strip + first * STRIP + ahead);
    __builtin_prefetch(strip + first * STRIP + ahead + 8);
  }
}
