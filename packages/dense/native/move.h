// Kernels that move numbers between layouts.
#include <string.h>

// A few rows of one child strip that land in one strip of the parent: for each lane there, the lane that it takes.
typedef int32_t Lanes __attribute__((vector_size(4 * STRIP)));

enum { UNUSED = -1 };

// Adds the lanes from `least` up. Clang has no shuffle by a variable.
#if defined(__AVX2__) && LANES == 4
#include <immintrin.h>
INLINE void add_lanes(double *target, const double *source, Lanes lanes, int least) {
  const __m256i from = _mm256_cvtepi32_epi64((__m128i)lanes);
  const __m256i used = _mm256_cmpgt_epi64(from, _mm256_set1_epi64x(least - 1));
  // AVX2 permutes across its halves only by 32 bits.
  const __m256i halves = _mm256_slli_epi64(from, 1) | _mm256_slli_epi64(from, 33) | _mm256_set1_epi64x(1LL << 32);
  VEC(target, 0, 0) += (vec)(_mm256_permutevar8x32_epi32((__m256i)VEC(source, 0, 0), halves) & used);
}
#elif LANES == STRIP && !defined(__clang__)
INLINE void add_lanes(double *target, const double *source, Lanes lanes, int least) {
  typedef int64_t wide __attribute__((vector_size(8 * LANES)));
  const wide from = __builtin_convertvector(lanes, wide);
  VEC(target, 0, 0) += (vec)((wide)__builtin_shuffle(VEC(source, 0, 0), from) & (from >= least));
}
#else
INLINE void add_lanes(double *target, const double *source, Lanes lanes, int least) {
  UNROLLED for (int i = 0; i < STRIP; i++) {
    if (lanes[i] >= least) target[i] += source[lanes[i]];
  }
}
#endif

static void extend_add(double *parent, count ps, const double *child, count cs, const int32_t *local, uint64_t row,
                       uint64_t row_end, count from, count to) {
  while (row < row_end) {
    const uint64_t top = row - row % STRIP, strip = (uint64_t)local[row] / STRIP;
    const count full = max(from, min(to, row + 1)), limit = min(row_end, top + STRIP);
    const double *source = child + top / STRIP * cs;
    double *target = parent + strip * ps;
    Lanes lane, lanes = (Lanes){0} + UNUSED;
    UNROLLED for (int i = 0; i < STRIP; i++) lane[i] = i;
    do {
      lanes += (lane == local[row] % STRIP) & (int32_t)(row - top - UNUSED);
    } while ((count)++row < limit && (uint64_t)local[row] / STRIP == strip);
    _Pragma("GCC unroll 2") for (count c = from; c < full; c++) {
      add_lanes(target + (count)local[c] * STRIP, source + c * STRIP, lanes, 0);
    }
    for (count c = full; c < min(to, row); c++) {
      add_lanes(target + (count)local[c] * STRIP, source + c * STRIP, lanes, c - top);
    }
  }
}

// The library's routines start slowly, and panels are short. The empty statement keeps the compiler from calling them.
INLINE void clear(double *target, count size) {
  count i = 0;
  for (; i + LANES <= size; i += LANES) {
    VEC(target + i, 0, 0) = (vec){0};
    __asm__("");
  }
  for (; i < size; i++) target[i] = 0;
}

static void copy(double *target, count ts, const double *source, count ss, count m, count n) {
  for (count s = 0; s < strips_of(m); s++, target += ts, source += ss) {
    for (count i = 0; i < n * STRIP; i += LANES) {
      VEC(target + i, 0, 0) = VEC(source + i, 0, 0);
      __asm__("");
    }
  }
}

// Doubles without their sign order as integers do, with NaN above infinity.
static double largest(const double *x, count xs, count m, count n) {
  typedef int64_t bits __attribute__((may_alias));
  int64_t top = 0;
  for (count s = 0; s < strips_of(m); s++) {
    for (count i = 0; i < n * STRIP; i++) top = max(top, ((const bits *)x)[s * xs + i] & INT64_MAX);
  }
  double result;
  memcpy(&result, &top, sizeof result);
  return result;
}

enum { GATHER, SCATTER, SCATTER_ADD };

INLINE void move_rows_as(int mode, double *x, count width, const int32_t *rows, count n, double *w, count ws,
                         count step) {
  for (count r = 0; r < n; r++, w += step) {
    double *row = x + (rows ? rows[r] : r) * width;
    if (width == 1) {
      if (mode == GATHER) *w = *row;
      else *row = mode == SCATTER ? *w : *row + *w;
    }
    for (count s = 0; s < width / STRIP; s++) {
      UNROLLED for (int v = 0; v < VECS; v++) {
        vec *here = &VEC(row + s * STRIP, 0, v), *there = &VEC(w + s * ws, 0, v);
        if (mode == GATHER) *there = *here;
        else if (mode == SCATTER) *here = *there;
        else *here += *there;
      }
    }
  }
}

static void move_rows(int mode, double *x, count width, const int32_t *rows, count n, double *w, count ws, count step) {
  if (mode == GATHER) move_rows_as(GATHER, x, width, rows, n, w, ws, step);
  else if (mode == SCATTER) move_rows_as(SCATTER, x, width, rows, n, w, ws, step);
  else move_rows_as(SCATTER_ADD, x, width, rows, n, w, ws, step);
}
