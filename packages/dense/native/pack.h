// Copies between a block of the caller's array and a packed matrix without gaps. See Packer in src/kernels.ts.

// As in src/block.ts: entry (i, j) is at[i * down + j * across], and one of the two steps is 1.
typedef struct {
  double *at;
  count m, n, down, across;
} Block;

// Columns of a column-major block that move together: more make longer runs in X, fewer compete less for cache sets.
enum { BAND = 8 };

typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

// Transposes STRIP rows in 2×2 blocks. Left to itself, GCC shuffles across the halves of a register, which is slower.
INLINE void pack_strip(double *restrict strip, const double *rows, count down, count n) {
  count j = 0;
  for (; j + 2 <= n; j += 2) {
    // Rows may be too short for the processor's own prefetcher. Four steps pass a cache line, so they share the rows.
    UNROLLED for (int i = 0; i < STRIP; i += 4) __builtin_prefetch(rows + (2 * STRIP + i + j / 2 % 4) * down + j);
    UNROLLED for (int i = 0; i < STRIP; i += 2) {
      const pair upper = *(const pair *)(rows + i * down + j), lower = *(const pair *)(rows + (i + 1) * down + j);
      *(pair *)(strip + j * STRIP + i) = (pair){upper[0], lower[0]};
      *(pair *)(strip + (j + 1) * STRIP + i) = (pair){upper[1], lower[1]};
    }
  }
  for (int i = 0; j < n && i < STRIP; i++) strip[j * STRIP + i] = rows[i * down + j];
}

static void pack(double *restrict x, Block b) {
  const count whole = b.m - b.m % STRIP;
  if (b.across == 1) {
    for (count row = 0; row < whole; row += STRIP) pack_strip(x + row * b.n, b.at + row * b.down, b.down, b.n);
  } else {
    for (count first = 0; first < b.n; first += BAND) {
      for (count row = 0; row < whole; row += STRIP) {
        for (count j = first; j < min(b.n, first + BAND); j++) {
          UNROLLED for (int v = 0; v < VECS; v++) VEC(x + row * b.n + j * STRIP, 0, v) = VEC(b.at + j * b.across + row, 0, v);
        }
      }
    }
  }
  for (count j = 0; whole < b.m && j < b.n; j++) {
    for (count i = whole; i < whole + STRIP; i++) x[ROW(i, b.n * STRIP) + j * STRIP] = i < b.m ? b.at[i * b.down + j * b.across] : 0;
  }
}

typedef enum { COPIED, SCALED, ADDED } Blend;

// For a double or a vector. Adding 0 keeps a negative α from turning zeros into -0.
#define BLEND(target, x)                                                                                               \
  do {                                                                                                                 \
    if (blend == COPIED) (target) = (x);                                                                               \
    else if (blend == SCALED) (target) = alpha * (x) + 0.0;                                                            \
    else (target) = alpha * (x) + beta * (target);                                                                     \
  } while (0)

INLINE void unpack_as(Blend blend, const double *restrict x, Block b, int lower, double alpha, double beta) {
  if (b.across == 1) {
    for (count i = 0; i < b.m; i++) {
      const double *row = x + ROW(i, b.n * STRIP);
      double *target = b.at + i * b.down;
      for (count j = 0, end = lower ? min(b.n, i + 1) : b.n; j < end; j++) BLEND(target[j], row[j * STRIP]);
    }
    return;
  }
  const count whole = b.m - b.m % STRIP;
  for (count first = 0; first < b.n; first += BAND) {
    const count end = min(b.n, first + BAND);
    for (count row = 0; row < whole; row += STRIP) {
      for (count j = first; j < end; j++) {
        double *target = b.at + j * b.across + row;
        __builtin_prefetch(target + BAND * b.across, 1);
        UNROLLED for (int v = 0; v < VECS; v++) BLEND(VEC(target, 0, v), VEC(x + row * b.n + j * STRIP, 0, v));
      }
    }
    for (count j = first; j < end; j++) {
      double *target = b.at + j * b.across;
      for (count i = whole; i < b.m; i++) BLEND(target[i], x[ROW(i, b.n * STRIP) + j * STRIP]);
    }
  }
}

static void unpack(const double *x, Block b, int flags, double alpha, double beta) {
  if (flags & OVERWRITE) unpack_as(COPIED, x, b, flags & LOWER, alpha, beta);
  else if (beta == 0) unpack_as(SCALED, x, b, flags & LOWER, alpha, beta);
  else unpack_as(ADDED, x, b, flags & LOWER, alpha, beta);
}
