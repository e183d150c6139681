// C -= A D Bᵀ. The operands are packed already, so this only walks register tiles.

enum { LOWER = 1, OVERWRITE = 2, PLAIN = 4 };

enum {
  DEPTH = 256,      // columns of A a pass: deeper saves passes over C, shallower keeps A's strips in L1
  PLAIN_DEPTH = 64, // an untransposed B is read as one stream a strip, and the prefetcher follows only so many
  LEAST_AHEAD = 16, // column groups from which a pass prefetches
  B_DOUBLES = 40000, // of B in one pass: every strip of A reads them all, so they must stay in L2
};

typedef struct {
  double *c;
  const double *a, *b;
  count cs, as, bs, k, from, n;
  int overwrite;
} Pass;

// The tiles of `height` strips in the column groups [group, end).
INLINE void gemm_tiles(int height, Pass s, count group, count end, int plain) {
  const count step = end - group >= LEAST_AHEAD ? 8 * STRIP : 0;
  for (count ahead = 0; group < end; group++) {
    const count first = group * STRIP;
    double *c = s.c + first * STRIP;
    UNROLLED for (int i = 0; i < height; i++) {
      UNROLLED for (int j = 0; j < STRIP * STRIP; j += 8) __builtin_prefetch(c + i * s.cs + j, 1);
    }
    // The next strips of A arrive meanwhile.
    for (const count stop = min(s.k * STRIP, ahead + step); ahead < stop; ahead += 8) {
      UNROLLED for (int i = 0; i < TALLEST; i++) __builtin_prefetch(s.a + (height + i) * s.as + ahead, 0, 2);
    }
    Tile t;
    product(height, &t, s.a, s.as, plain ? s.b + first * STRIP : s.b + group * s.bs, s.bs, s.k, plain);
    UNROLLED for (int j = 0; j < STRIP; j++) {
      if (first + j < s.from || first + j >= s.n) continue;
      if (s.overwrite) {
        UNROLLED for (int i = 0; i < height * VECS; i++) VEC(c + j * STRIP, s.cs, i) = t.at[i][j];
      } else {
        UNROLLED for (int i = 0; i < height * VECS; i++) VEC(c + j * STRIP, s.cs, i) += t.at[i][j];
      }
    }
  }
}

static void gemm_row(int height, const Pass *s, count group, count end, int plain) {
  if (plain) WITH_HEIGHT(height, gemm_tiles, *s, group, end, 1);
  else WITH_HEIGHT(height, gemm_tiles, *s, group, end, 0);
}

// Columns [from, to) of A D, for one strip. D is tridiagonal of order k.
static void times_pivots(double *out, const double *a, const double *d, count from, count to, count k) {
  for (count p = from; p < to; p++) {
    const double before = p > 0 ? d[2 * p - 1] : 0, after = p + 1 < k ? d[2 * p + 1] : 0;
    UNROLLED for (int v = 0; v < VECS; v++) {
      vec sum = VEC(a + p * STRIP, 0, v) * d[2 * p];
      if (before != 0) sum += VEC(a + (p - 1) * STRIP, 0, v) * before;
      if (after != 0) sum += VEC(a + (p + 1) * STRIP, 0, v) * after;
      VEC(out + (p - from) * STRIP, 0, v) = sum;
    }
  }
}

INLINE count depth_of(count k) { return k <= DEPTH ? k : strips_of(k / (k / DEPTH + 1) + 1) * STRIP; }

// Columns [from, n).
static void gemm_columns(double *c, count cs, const double *a, count as, const double *b, count bs, count m, count n, count k,
                 int flags, const double *d, count from) {
  double scaled[TALLEST * DEPTH * STRIP] __attribute__((aligned(64)));
  const int plain = flags & PLAIN;
  const count strips = strips_of(m), groups = strips_of(n), group = from / STRIP;
  const count depth = plain ? PLAIN_DEPTH : max(1, depth_of(k));
  count p = 0;
  do {
    Pass s = {.b = plain ? b + p / STRIP * bs : b + p * STRIP, .cs = cs, .bs = bs, .k = min(depth, k - p),
              .from = from, .n = n, .overwrite = (flags & OVERWRITE) && p == 0};
    for (count strip = 0; strip < strips;) {
      const int height = tile_height(strips - strip);
      s.c = c + strip * cs;
      s.a = d ? scaled : a + strip * as + p * STRIP;
      s.as = d ? s.k * STRIP : as;
      for (int i = 0; d && i < height; i++) times_pivots(scaled + i * s.as, a + (strip + i) * as, d, p, p + s.k, k);
      gemm_row(height, &s, group, flags & LOWER ? min(groups, strip + 1) : groups, plain);
      // The staircase beside the diagonal.
      for (int i = 1; (flags & LOWER) && i < height && strip + i < groups; i++) {
        s.c += cs;
        s.a += s.as;
        gemm_row(height - i, &s, max(group, strip + i), strip + i + 1, plain);
      }
      strip += height;
    }
    p += depth;
  } while (p < k);
}

static void gemm(double *c, count cs, const double *a, count as, const double *b, count bs, count m, count n, count k,
                 int flags, const double *d, count from) {
  for (count blocks = flags & PLAIN ? 0 : (n - from) * depth_of(k) / B_DOUBLES + 1; blocks > 1; blocks--) {
    const count to = min(n, strips_of(from + (n - from) / blocks) * STRIP);
    gemm_columns(c, cs, a, as, b, bs, m, to, k, flags, d, from);
    from = to;
  }
  gemm_columns(c, cs, a, as, b, bs, m, n, k, flags, d, from);
}
