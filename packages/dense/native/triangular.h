// Triangular solves and column Cholesky, both left-looking by groups of STRIP columns.

// Solves the columns [from, to) of the group that starts at column `first`. b is that group's strip of L.
INLINE void solve_tile(int height, double *x, count xs, const double *b, count first, count from, count to) {
  Tile t;
  product(height, &t, x + from * STRIP, xs, b + from * STRIP, 0, first - from, 0);
  x += first * STRIP;
  b += first * STRIP;
  UNROLLED for (int j = 0; j < STRIP; j++) {
    if (first + j < from || first + j >= to) continue;
    const double inverse = 1 / b[j * STRIP + j];
    UNROLLED for (int i = 0; i < height * VECS; i++) {
      const vec solved = (t.at[i][j] + VEC(x + j * STRIP, xs, i)) * inverse;
      VEC(x + j * STRIP, xs, i) = solved;
      UNROLLED for (int later = j + 1; later < STRIP; later++) t.at[i][later] -= solved * b[j * STRIP + later];
    }
  }
}

// Inlined into a loop over groups, the tile would not stay in registers.
static __attribute__((noinline)) void solve_group(int height, double *x, count xs, const double *b, count first,
                                                           count from, count to) {
  WITH_HEIGHT(height, solve_tile, x, xs, b, first, from, to);
}

static void trsm(double *x, count xs, count m, const double *l, count ls, count n, count from) {
  for (count left = strips_of(m); left > 0;) {
    const int height = tile_height(left);
    for (count first = from - from % STRIP; first < n; first += STRIP) {
      solve_group(height, x, xs, l + first / STRIP * ls, first, from, n);
    }
    x += height * xs;
    left -= height;
  }
}

INLINE void solve_plain_tile(int height, double *x, count xs, const double *l, count ls, count first, count n) {
  x += first * STRIP;
  l += first / STRIP * ls + first * STRIP;
  Tile t;
  product(height, &t, x + STRIP * STRIP, xs, l + ls, ls, n - first - STRIP, 1);
  UNROLLED for (int j = STRIP - 1; j >= 0; j--) {
    if (first + j >= n) continue;
    const double inverse = 1 / l[j * STRIP + j];
    UNROLLED for (int i = 0; i < height * VECS; i++) {
      const vec solved = (t.at[i][j] + VEC(x + j * STRIP, xs, i)) * inverse;
      VEC(x + j * STRIP, xs, i) = solved;
      UNROLLED for (int earlier = 0; earlier < j; earlier++) t.at[i][earlier] -= solved * l[earlier * STRIP + j];
    }
  }
}

static void trsm_plain(double *x, count xs, count m, const double *l, count ls, count n) {
  for (count left = strips_of(m); left > 0;) {
    const int height = tile_height(left);
    for (count group = strips_of(n); group-- > 0;) WITH_HEIGHT(height, solve_plain_tile, x, xs, l, ls, group * STRIP, n);
    x += height * xs;
    left -= height;
  }
}

// Replaces a pivot that is not past its guard's floor, and leaves in the guard what was added.
INLINE double guarded(double pivot, double *guard) {
  const double kept = (guard[1] < 0 ? -pivot : pivot) <= guard[0] ? guard[1] : pivot;
  guard[0] = kept - pivot;
  return kept;
}

// Eliminates within the diagonal block of one group. `row` is its strip; `b` gets what the rows below solve against.
INLINE count factor_corner(double *row, double *b, count first, count from, count to, double *d, double *guards,
                           int unit) {
  Tile t;
  product(1, &t, row + from * STRIP, 0, b + from * STRIP, 0, first - from, 0);
  UNROLLED for (int j = 0; j < STRIP; j++) {
    const count column = first + j;
    if (column < from || column >= to) continue;
    double *l = row + column * STRIP;
    UNROLLED for (int v = 0; v < VECS; v++) t.at[v][j] += VEC(l, 0, v);
    double pivot = t.at[j / LANES][j][j % LANES];
    if (guards) pivot = guarded(pivot, guards + 2 * column);
    d[2 * column] = pivot;
    d[2 * column + 1] = 0;
    const double size = unit ? __builtin_fabs(pivot) : pivot;
    if (!(size >= __DBL_MIN__ && size <= __DBL_MAX__)) return column;
    // The next pivot waits for this division alone, not for the square root.
    const double inverse = 1 / pivot;
    UNROLLED for (int later = j + 1; later < STRIP; later++) {
      const double multiplier = t.at[later / LANES][j][later % LANES] * inverse;
      UNROLLED for (int v = 0; v < VECS; v++) t.at[v][later] -= t.at[v][j] * multiplier;
    }
    const double root = unit ? 1 : __builtin_sqrt(pivot);
    UNROLLED for (int v = 0; v < VECS; v++) {
      VEC(b + column * STRIP, 0, v) = t.at[v][j];
      VEC(l, 0, v) = t.at[v][j] * (unit ? inverse : 1 / root);
    }
    b[column * STRIP + j] = pivot;
    l[j] = root;
    UNROLLED for (int above = 0; above < j; above++) l[above] = 0;
  }
  return -1;
}

static count factor_columns(double *a, count as, count m, count from, count to, double *d, double *guards, int unit) {
  double scaled[MAX_WIDTH * STRIP] __attribute__((aligned(64)));
  for (count group = from / STRIP; group * STRIP < to; group++) {
    const count first = group * STRIP;
    double *row = a + group * as;
    double *b = unit ? scaled : row;
    if (unit) times_pivots(scaled + from * STRIP, row, d, from, first, first);
    const count failed = factor_corner(row, b, first, from, to, d, guards, unit);
    if (failed >= 0) return failed;
    for (count strip = group + 1, strips = strips_of(m); strip < strips;) {
      const int height = tile_height(strips - strip);
      solve_group(height, a + strip * as, as, b, first, from, to);
      strip += height;
    }
  }
  return -1;
}

static void divide(double *x, count xs, count m, count n, const double *d) {
  for (count p = 0; p < n; p++) {
    double *column = x + p * STRIP;
    const double link = p + 1 < n ? d[2 * p + 1] : 0;
    if (link == 0) {
      const double inverse = d[2 * p] == 0 ? 0 : 1 / d[2 * p];
      for (count i = 0; i < strips_of(m) * VECS; i++) VEC(column, xs, i) *= inverse;
      continue;
    }
    // Dividing through by the link first keeps the determinant from overflowing.
    const double top = d[2 * p] / link, bottom = d[2 * p + 2] / link, scale = 1 / (link * (top * bottom - 1));
    for (count i = 0; i < strips_of(m) * VECS; i++) {
      const vec u = VEC(column, xs, i), v = VEC(column + STRIP, xs, i);
      VEC(column, xs, i) = (u * bottom - v) * scale;
      VEC(column + STRIP, xs, i) = (v * top - u) * scale;
    }
    p++;
  }
}
