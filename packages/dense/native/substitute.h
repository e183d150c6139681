// Forward and backward substitution of one vector through one panel. Each streams the panel once.

// Doubles to read ahead, in each sweep. Panels are short, so the hardware prefetcher would start late on each.
enum { AHEAD = 768, BEHIND = 2048 };

INLINE void fetch(const double *column) { __builtin_prefetch(column); }

// out = strip · x, over n columns.
INLINE void strip_times(double *out, const double *strip, const double *x, count n) {
  vec sum[4][VECS] = {0};
  count j = 0;
  for (; j + 4 <= n; j += 4) {
    UNROLLED for (int u = 0; u < 4 * STRIP; u += 8) fetch(strip + j * STRIP + AHEAD + u);
    UNROLLED for (int u = 0; u < 4; u++) {
      UNROLLED for (int v = 0; v < VECS; v++) sum[u][v] += VEC(strip + (j + u) * STRIP, 0, v) * x[j + u];
    }
  }
  UNROLLED for (int u = 0; u < 3; u++) {
    if (j + u >= n) break;
    fetch(strip + (j + u) * STRIP + AHEAD);
    UNROLLED for (int v = 0; v < VECS; v++) sum[u][v] += VEC(strip + (j + u) * STRIP, 0, v) * x[j + u];
  }
  UNROLLED for (int v = 0; v < VECS; v++) VEC(out, 0, v) = (sum[0][v] + sum[1][v]) + (sum[2][v] + sum[3][v]);
}

// y −= L x for m rows of a panel.
INLINE void subtract_rows(const double *l, count ls, count n, count m, const double *x, double *y, const int32_t *rows) {
  for (count first = 0; first < m; first += STRIP, l += ls) {
    double sum[STRIP];
    strip_times(sum, l, x, n);
    if (first + STRIP > m) for (count i = 0; first + i < m; i++) y[rows ? rows[first + i] : first + i] -= sum[i];
    else if (rows) UNROLLED for (int i = 0; i < STRIP; i++) y[rows[first + i]] -= sum[i];
    else UNROLLED for (int v = 0; v < VECS; v++) VEC(y + first, 0, v) -= VEC(sum, 0, v);
  }
}

static void forward(const double *l, count ls, count n, count pivots, count m, double *x, double *y, const int32_t *rows) {
  for (count first = 0; pivots > 0 && first < n; first += STRIP) {
    const double *strip = l + first / STRIP * ls;
    double sum[STRIP];
    strip_times(sum, strip, x, first);
    UNROLLED for (int i = 0; i < STRIP; i++) {
      if (first + i >= n) break;
      const double *diagonal = strip + (first + i) * STRIP;
      const double value = x[first + i] = (x[first + i] - sum[i]) * (1 / diagonal[i]);
      // The rest of a narrow panel's strip is skipped, but what lies that far past it is not.
      fetch(diagonal + AHEAD);
      fetch(diagonal + AHEAD + STRIP * STRIP);
      UNROLLED for (int later = i + 1; later < STRIP; later++) sum[later] += diagonal[later] * value;
    }
  }
  if (pivots > n) subtract_rows(l + n / STRIP * ls, ls, n, pivots - n, x, x + n, 0);
  if (rows) subtract_rows(l + strips_of(pivots) * ls, ls, n, m, x, y, rows);
  else subtract_rows(l + strips_of(pivots) * ls, ls, n, m, x, y, 0);
}

#ifdef __clang__
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int64_t Picks __attribute__((vector_size(8 * LANES)));
#define PICK(a, b, ...) __builtin_shuffle(a, b, (Picks){__VA_ARGS__})
#endif

// Lane j becomes the sum of v[j].
INLINE vec sums_of(const vec *v) {
#if LANES == 8
  vec pairs[4], halves[2];
  UNROLLED for (int k = 0; k < 4; k++) {
    pairs[k] = PICK(v[2 * k], v[2 * k + 1], 0, 8, 2, 10, 4, 12, 6, 14) + PICK(v[2 * k], v[2 * k + 1], 1, 9, 3, 11, 5, 13, 7, 15);
  }
  UNROLLED for (int k = 0; k < 2; k++) {
    const vec a = pairs[2 * k], b = pairs[2 * k + 1];
    halves[k] = PICK(a, b, 0, 1, 4, 5, 8, 9, 12, 13) + PICK(a, b, 2, 3, 6, 7, 10, 11, 14, 15);
  }
  return PICK(halves[0], halves[1], 0, 1, 4, 5, 8, 9, 12, 13) + PICK(halves[0], halves[1], 2, 3, 6, 7, 10, 11, 14, 15);
#elif LANES == 4
  const vec a = PICK(v[0], v[1], 0, 4, 2, 6) + PICK(v[0], v[1], 1, 5, 3, 7);
  const vec b = PICK(v[2], v[3], 0, 4, 2, 6) + PICK(v[2], v[3], 1, 5, 3, 7);
  return PICK(a, b, 0, 1, 4, 5) + PICK(a, b, 2, 3, 6, 7);
#else
  return PICK(v[0], v[1], 0, 2) + PICK(v[0], v[1], 1, 3);
#endif
}

// Adds each of STRIP columns, times w, over so many strips. It may read columns past the panel's last, to no effect on the rest.
INLINE void weigh(vec *sums, const double *columns, count ls, count strips, const double *w, const double **next) {
  for (count s = 0; s < strips; s++, columns += ls, w += STRIP) {
    UNROLLED for (int u = 0; u < STRIP * STRIP; u += 8) fetch(*next -= 8);
    UNROLLED for (int j = 0; j < STRIP; j++) {
      UNROLLED for (int v = 0; v < VECS; v++) sums[j] += VEC(columns + j * STRIP, 0, v) * VEC(w, 0, v);
    }
  }
}

// x −= the columns' sums, for those of them that exist.
INLINE void take_sums(double *x, const vec *sums, count left) {
  double taken[STRIP];
  UNROLLED for (int v = 0; v < VECS; v++) VEC(taken, 0, v) = sums_of(sums + v * LANES);
  if (left >= STRIP) UNROLLED for (int v = 0; v < VECS; v++) VEC(x, 0, v) -= VEC(taken, 0, v);
  else for (int j = 0; j < left; j++) x[j] -= taken[j];
}

// w = the rows [first, first + m) of y, and zeros up to a whole strip.
INLINE void take_rows(double *w, const double *y, const int32_t *rows, count first, count m) {
  if (m > 0) UNROLLED for (int v = 0; v < VECS; v++) VEC(w + (strips_of(m) - 1) * STRIP, 0, v) = (vec){0};
  if (rows) for (count r = 0; r < m; r++) w[r] = y[rows[first + r]];
  else for (count r = 0; r < m; r++) w[r] = y[first + r];
}

// The rows of one pass over a panel's columns. More add the lanes up less often, and read more streams at once.
enum { PASS = 8 * STRIP };

// x −= Lᵀy for the rows of a panel from `least` to m, the last first.
static void weigh_rows(const double *l, count ls, count n, count least, count m, double *x, const double *y, const int32_t *rows) {
  double w[PASS] __attribute__((aligned(64)));
  for (count first = m - 1 - (m - 1) % PASS; m > least; m = first, first -= PASS) {
    take_rows(w, y, rows, first, m - first);
    const count strips = strips_of(m - first);
    const double *next = l + (first / STRIP + strips) * ls - max(BEHIND, strips * ls);
    for (count j = 0; j < n; j += STRIP) {
      vec sums[STRIP] = {0};
      weigh(sums, l + first / STRIP * ls + j * STRIP, ls, strips, w, &next);
      take_sums(x + j, sums, n - j);
    }
  }
}

// The sweep runs against the order of memory, so what it reads next lies before what it reads now.
static void backward(const double *l, count ls, count n, count pivots, count m, double *x, const double *y, const int32_t *rows) {
  const count top = strips_of(n), near = pivots > 0 ? min(m, PASS) : 0;
  const double *updates = l + strips_of(pivots) * ls;
  if (m > near) weigh_rows(updates, ls, n, near, m, x, y, rows);
  if (pivots == 0) return;
  if (pivots > n) weigh_rows(l + top * ls, ls, n, 0, pivots - n, x, x + n, 0);

  // The triangle takes the nearest update rows with it, which are all that most fronts have.
  double w[PASS] __attribute__((aligned(64))), solved[MAX_WIDTH] __attribute__((aligned(64)));
  const double *next = l + (top + strips_of(near)) * ls - BEHIND;
  take_rows(w, y, rows, 0, near);
  for (count s = top - 1; s >= 0; s--) {
    const count first = s * STRIP, height = n - first;
    const double *block = l + s * ls + first * STRIP;
    double own[STRIP], taken[STRIP];
    vec sums[STRIP] = {0};
    weigh(sums, updates + first * STRIP, ls, strips_of(near), w, &next);
    weigh(sums, block + ls, ls, top - 1 - s, solved + first + STRIP, &next);
    UNROLLED for (int v = 0; v < VECS; v++) VEC(taken, 0, v) = sums_of(sums + v * LANES);
    UNROLLED for (int i = 0; i < STRIP; i++) own[i] = -taken[i];
    UNROLLED for (int r = STRIP - 1; r >= 0; r--) {
      double value = 0;
      fetch(next -= 8);
      fetch(next -= 8);
      if (r < height) {
        x[first + r] = value = (x[first + r] + own[r]) * (1 / block[r * STRIP + r]);
        UNROLLED for (int i = 0; i < r; i++) own[i] -= block[i * STRIP + r] * value;
      }
      solved[first + r] = value;
    }
  }
}
