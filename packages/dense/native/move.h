// Kernels that move numbers between layouts.
#include <string.h>

// Adds one row of a child, over the columns [from, to).
INLINE void extend_row(double *target, const double *source, const int32_t *local, count from, count to) {
  for (count c = from; c < to; c++) target[(count)local[c] * STRIP] += source[c * STRIP];
}

static void extend_add(double *parent, count ps, const double *child, count cs, const int32_t *local, uint64_t row,
                       uint64_t row_end, count from, count to) {
  while (row < row_end) {
    const double *source = child + ROW(row, cs);
    if (row % STRIP != 0 || row + STRIP > row_end) {
      extend_row(parent + ROW((uint64_t)local[row], ps), source, local, from, min(to, row + 1));
      row++;
      continue;
    }
    double *target[STRIP];
    UNROLLED for (int i = 0; i < STRIP; i++) target[i] = parent + ROW((uint64_t)local[row + i], ps);
    const count full = max(from, min(to, row + 1));
    int aligned = local[row] % STRIP == 0;
    UNROLLED for (int i = 1; i < STRIP; i++) aligned &= target[i] == target[0] + i;
    if (aligned) {
      for (count c = from; c < full; c++) {
        UNROLLED for (int v = 0; v < VECS; v++) {
          VEC(target[0] + (count)local[c] * STRIP, 0, v) += VEC(source + c * STRIP, 0, v);
        }
      }
    } else {
      for (count c = from; c < full; c++) {
        const count at = (count)local[c] * STRIP;
        UNROLLED for (int i = 0; i < STRIP; i++) target[i][at] += source[c * STRIP + i];
      }
    }
    if (full < to) {
      UNROLLED for (int i = 1; i < STRIP; i++) extend_row(target[i], source + i, local, full, min(to, row + i + 1));
    }
    row += STRIP;
  }
}

static void copy(double *target, count ts, const double *source, count ss, count m, count n) {
  for (count s = 0; s < strips_of(m); s++) memmove(target + s * ts, source + s * ss, n * STRIP * sizeof(double));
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

static void pack(double *x, const double *tile, count m, count n) {
  for (count row = 0; row < m; row += STRIP, x += n * STRIP, tile += n * STRIP) {
    if (row + STRIP <= m) {
      for (count j = 0; j < n; j++) {
        UNROLLED for (int i = 0; i < STRIP; i++) x[j * STRIP + i] = tile[i * n + j];
      }
    } else {
      for (count j = 0; j < n * STRIP; j++) x[j] = row + j % STRIP < m ? tile[j % STRIP * n + j / STRIP] : 0;
    }
  }
}

static void unpack(const double *x, double *restrict tile, count m, count n, int flags) {
  for (count i = 0; i < m; i++, tile += n) {
    const double *row = x + ROW(i, n * STRIP);
    const count end = flags & LOWER ? min(n, i + 1) : n;
    if (flags & OVERWRITE) {
      for (count j = 0; j < end; j++) tile[j] = row[j * STRIP];
    } else {
      for (count j = 0; j < end; j++) tile[j] += row[j * STRIP];
    }
  }
}
