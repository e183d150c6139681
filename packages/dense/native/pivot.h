// Threshold pivoting in a front's panel. src/kernels.ts describes its two sides.

typedef int64_t bits __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

// The columns that each pivot updates at once. The rest wait for a GEMM, which is several times as fast.
enum { GROUP = 8 };

// The rows that register i of a column holds.
INLINE bits rows_of(count i) {
  bits rows;
  UNROLLED for (int lane = 0; lane < LANES; lane++) rows[lane] = lane;
  return rows + i * LANES;
}

// The largest magnitude in rows [from, to) of a column. Doubles without their sign order as integers do, with NaN on top.
INLINE double column_max(const double *column, count stride, count from, count to) {
  bits top = {0};
  for (count i = from / LANES; i * LANES < to; i++) {
    const bits rows = rows_of(i), size = (bits)VEC(column, stride, i) & INT64_MAX & (rows >= from) & (rows < to);
    top ^= (top ^ size) & (size > top);
  }
  int64_t most = 0;
  UNROLLED for (int lane = 0; lane < LANES; lane++) most = max(most, top[lane]);
  double result;
  memcpy(&result, &most, sizeof result);
  return result;
}

static count largest_row(const double *column, count stride, count from, count to) {
  const double most = column_max(column, stride, from, to);
  count row = from;
  while (row + 1 < to && __builtin_fabs(column[ROW(row, stride)]) < most) row++;
  return row;
}

INLINE void exchange(double *a, double *b) {
  const double kept = *a;
  *a = *b;
  *b = kept;
}

static void interchange(double *x, double *y, double *diagonal, count stride, count m, count p, count q) {
  double *row_p = x + ROW(p, stride), *row_q = x + ROW(q, stride), *column_p = y + p * STRIP, *column_q = y + q * STRIP;
  double *pp = diagonal + ROW(p, stride) + p * STRIP, *qq = diagonal + ROW(q, stride) + q * STRIP;
  for (count j = 0; j < p; j++) exchange(row_p + j * STRIP, row_q + j * STRIP);
  for (count j = p + 1; j < q; j++) exchange(column_p + ROW(j, stride), row_q + j * STRIP);
  if (x == y) exchange(pp, qq);
  else exchange(pp, row_q + p * STRIP), exchange(column_p + ROW(q, stride), qq);
  for (count i = (q + 1) / LANES; i * LANES < m; i++) {
    const bits change = ((bits)VEC(column_p, stride, i) ^ (bits)VEC(column_q, stride, i)) & (rows_of(i) > q);
    VEC(column_p, stride, i) = (vec)((bits)VEC(column_p, stride, i) ^ change);
    VEC(column_q, stride, i) = (vec)((bits)VEC(column_q, stride, i) ^ change);
  }
}

// Multiplies the pivot's columns of one side by its symmetric `inverse`, and updates the columns up to `to` with them.
// `across` holds, for each of those columns, the other side's entries in the pivot's columns.
INLINE void apply_pivot(int width, double *x, count stride, count m, count j, count to, const double *inverse,
                        double (*across)[2]) {
  for (count i = j / STRIP * VECS; i * LANES < m; i++) {
    double *pivot = x + j * STRIP;
    const bits rows = rows_of(i), below = rows >= j + width, one = (bits)((vec){0} + 1);
    const vec a = (vec)((bits)VEC(pivot, stride, i) & below);
    const vec b = width == 2 ? (vec)((bits)VEC(pivot + STRIP, stride, i) & below) : a;
    const vec first = width == 2 ? a * inverse[0] + b * inverse[1] : a * inverse[0];
    const vec second = a * inverse[1] + b * inverse[2];
    VEC(pivot, stride, i) = (vec)(((bits)first & below) | (one & (rows == j)));
    if (width == 2) VEC(pivot + STRIP, stride, i) = (vec)(((bits)second & below) | (one & (rows == j + 1)));
    for (count c = width, end = min(to, (i / VECS + 1) * STRIP) - j; c < end; c++) {
      vec *target = &VEC(pivot + c * STRIP, stride, i);
      *target = width == 2 ? *target - first * across[c][0] - second * across[c][1] : *target - first * across[c][0];
    }
  }
}

// Whether columns j and j + 1 pass as a 2×2 pivot. Its determinant must not cancel, so that its inverse is accurate.
INLINE int passes_as_pair(const double *column, count stride, count j, count tested, double threshold) {
  const double top = column[ROW(j, stride)], link = column[ROW(j + 1, stride)], bottom = column[ROW(j + 1, stride) + STRIP];
  const double determinant = __builtin_fabs(top * bottom - link * link);
  if (link == 0 || !(4 * determinant > link * link && 4 * determinant > __builtin_fabs(top * bottom))) return 0;
  const double first = column_max(column, stride, j + 2, tested), second = column_max(column + STRIP, stride, j + 2, tested);
  return threshold * (__builtin_fabs(bottom) * first + __builtin_fabs(link) * second) <= determinant &&
         threshold * (__builtin_fabs(link) * first + __builtin_fabs(top) * second) <= determinant;
}

INLINE count eliminate_group(double *l, double *u, count stride, count m, count tested, count j, count to, double *d,
                             double threshold, double zero) {
  double of_l[GROUP + 1][2], of_u[GROUP + 1][2];
  while (j < to) {
    const double *column = l + j * STRIP, pivot = column[ROW(j, stride)], size = __builtin_fabs(pivot);
    const double below = column_max(column, stride, j + 1, tested);
    const double beside = u == l ? below : column_max(u + j * STRIP, stride, j + 1, tested);
    const int negligible = size <= zero && below <= zero && beside <= zero;
    if (negligible || (size > 0 && size <= __DBL_MAX__ && size >= threshold * below && size >= threshold * beside)) {
      const double inverse[3] = {negligible ? 0 : 1 / pivot};
      const count end = negligible ? j : to;
      for (count c = j + 1; c < end; c++) of_l[c - j][0] = column[ROW(c, stride)], of_u[c - j][0] = u[ROW(c, stride) + j * STRIP];
      d[2 * j] = negligible ? 0 : pivot;
      d[2 * j + 1] = 0;
      apply_pivot(1, l, stride, m, j, end, inverse, of_u);
      if (u != l) apply_pivot(1, u, stride, m, j, end, inverse, of_l);
      j++;
    } else if (u == l && j + 1 < to && passes_as_pair(column, stride, j, tested, threshold)) {
      const double link = column[ROW(j + 1, stride)], bottom = column[ROW(j + 1, stride) + STRIP];
      const double scale = 1 / (pivot * bottom - link * link), inverse[3] = {bottom * scale, -link * scale, pivot * scale};
      for (count c = j + 2; c < to; c++) of_l[c - j][0] = column[ROW(c, stride)], of_l[c - j][1] = column[ROW(c, stride) + STRIP];
      d[2 * j] = pivot, d[2 * j + 1] = link, d[2 * j + 2] = bottom, d[2 * j + 3] = 0;
      apply_pivot(2, l, stride, m, j, to, inverse, of_l);
      j += 2;
    } else break;
  }
  return j;
}

static count eliminate(double *l, double *u, count stride, count m, count tested, count j, count to, double *d,
                       double threshold, double zero) {
  while (j < to) {
    // A group's last column starts the next if it fails, since it may only lack the other half of its 2×2 pivot.
    const count end = min(to, ((j + 1) / GROUP + 1) * GROUP), corner = end - end % STRIP, rows = corner / STRIP * stride;
    const count done = u == l ? eliminate_group(l, l, stride, m, tested, j, end, d, threshold, zero)
                              : eliminate_group(l, u, stride, m, tested, j, end, d, threshold, zero);
    for (int side = 0; side <= (u != l) && done > j && end < to; side++) {
      double *x = (side ? u : l) + rows, *y = (side ? l : u) + rows;
      gemm(x + corner * STRIP, stride, x + j * STRIP, stride, y + j * STRIP, stride, m - corner, to - corner, done - j, LOWER,
           d + 2 * j, end - corner);
    }
    if (done < end - 1 || done == j || end == to) return done;
    j = done;
  }
  return j;
}
