// Sums and products of matrices in compressed columns: the twins of packages/sparse's column-kernels.ts, which
// states what they do. A user can write to a matrix's arrays, so each index is checked, and a bad one ends the call.
#include <stdint.h>

typedef struct {
  int32_t *starts, *rows;
  double *values;
  int64_t cols, room;
} Columns;

enum {
  DAMAGED = -1,
  MOST_IN_ORDER = 64,
  AHEAD = 16, // entries of B from a prefetch to its use
};

static int has_column(const Columns *A, int64_t j) {
  return j >= 0 && j < A->cols && A->starts[j] >= 0 && A->starts[j] <= A->starts[j + 1] && A->starts[j + 1] <= A->room;
}

// Never fused with a sum, so that the bits are those of JavaScript.
static double times(double a, double b) {
  double product = a * b;
#ifndef __x86_64__
  __asm__("" : "+w"(product));
#endif
  return product;
}

static int64_t add_columns(Columns A, Columns B, Columns C, double alpha, double beta) {
  for (int64_t j = 0, count = 0; j < C.cols; C.starts[++j] = count) {
    if (!has_column(&A, j) || !has_column(&B, j)) return DAMAGED;
    int64_t p = A.starts[j], q = B.starts[j];
    const int64_t p_end = A.starts[j + 1], q_end = B.starts[j + 1];
    if (count + p_end - p + q_end - q > C.room) return DAMAGED;
    for (; p < p_end && q < q_end; count++) {
      const int32_t a = A.rows[p], b = B.rows[q];
      C.rows[count] = a < b ? a : b;
      if (a == b) C.values[count] = times(alpha, A.values[p++]) + times(beta, B.values[q++]);
      else C.values[count] = a < b ? alpha * A.values[p++] : beta * B.values[q++];
    }
    for (; p < p_end; p++, count++) C.rows[count] = A.rows[p], C.values[count] = alpha * A.values[p];
    for (; q < q_end; q++, count++) C.rows[count] = B.rows[q], C.values[count] = beta * B.values[q];
  }
  return C.cols;
}

// Neighbouring columns of a mesh often meet their rows in the same order, so the last column's is tried first.
typedef struct {
  int count;
  uint8_t places[MOST_IN_ORDER];
} Order;

static void sort_column(int32_t *rows, double *values, int count, Order *order) {
  uint8_t *places = order->places;
  int32_t keys[MOST_IN_ORDER];
  double terms[MOST_IN_ORDER];
  int isSameOrder = order->count == count;
  for (int p = 1; isSameOrder && p < count; p++) isSameOrder = rows[places[p - 1]] < rows[places[p]];
  order->count = count;
  for (int p = 0; p < count; p++) keys[p] = rows[p], terms[p] = values[p];
  // Counting the smaller keys takes more steps than insertion, but in vectors and with no branch to mispredict.
  for (int p = count; !isSameOrder && p % 4; p++) keys[p] = INT32_MAX;
  for (int p = 0; !isSameOrder && p < count; p++) {
    typedef int32_t Four __attribute__((vector_size(16), aligned(4)));
    Four smaller = {0};
    for (int q = 0; q < count; q += 4) smaller -= *(Four *)(keys + q) < keys[p];
    places[smaller[0] + smaller[1] + smaller[2] + smaller[3]] = p;
  }
  for (int p = 0; p < count; p++) rows[p] = keys[places[p]], values[p] = terms[places[p]];
}

// In two steps, since the place of a column must arrive before the column can.
static void fetch_ahead(const Columns *A, const Columns *B, int64_t q) {
  if (q + 2 * AHEAD >= B->room) return;
  __builtin_prefetch(A->starts + B->rows[q + 2 * AHEAD]);
  const int64_t k = B->rows[q + AHEAD];
  if (k < 0 || k >= A->cols) return;
  __builtin_prefetch(A->rows + A->starts[k]);
  __builtin_prefetch(A->values + A->starts[k]);
}

static int64_t multiply_columns(Columns A, Columns B, Columns C, int32_t *met, int64_t height, int64_t from, int lower) {
  Order order = {0};
  if (from > C.cols || C.starts[from] < 0) return DAMAGED;
  for (int64_t j = from, count = C.starts[j]; j < C.cols; C.starts[++j] = count) {
    if (!has_column(&B, j)) return DAMAGED;
    const int64_t start = count;
    for (int64_t q = B.starts[j], q_end = B.starts[j + 1]; q < q_end; q++) {
      const int64_t k = B.rows[q];
      if (!has_column(&A, k)) return DAMAGED;
      const double factor = B.values[q];
      int64_t p = A.starts[k];
      const int64_t p_end = A.starts[k + 1];
      if (count + p_end - p > C.room) return j;
      fetch_ahead(&A, &B, q);
      while (lower && p < p_end && A.rows[p] < j) p++;
      for (; p < p_end; p++) {
        const int64_t i = A.rows[p];
        if (i < 0 || i >= height) return DAMAGED;
        const int64_t place = met[i];
        if (place > count) return DAMAGED;
        if (place > start) C.values[place - 1] += times(factor, A.values[p]);
        else C.rows[count] = i, C.values[count] = factor * A.values[p], met[i] = ++count;
      }
    }
    if (count - start <= MOST_IN_ORDER) sort_column(C.rows + start, C.values + start, count - start, &order);
  }
  return C.cols;
}

// Sets `number`, which holds the sign, to the largest entry of out.
static int64_t add_transposed(Columns A, Span v, const double *base, double *out, double *number) {
  const double sign = *number;
  double largest = 0;
  for (int64_t j = 0; j < A.cols; j++) {
    if (!has_column(&A, j)) return DAMAGED;
    const int64_t end = A.starts[j + 1];
    int64_t p = A.starts[j];
    double sum = 0;
    for (; p + 1 < end; p += 2) {
      const uint32_t first = A.rows[p], second = A.rows[p + 1];
      if (first >= v.length || second >= v.length) return DAMAGED;
      sum += times(A.values[p], v.data[first]) + times(A.values[p + 1], v.data[second]);
    }
    if (p < end) {
      if ((uint32_t)A.rows[p] >= v.length) return DAMAGED;
      sum += times(A.values[p], v.data[A.rows[p]]);
    }
    sum = out[j] = base[j] + times(sign, sum);
    if (__builtin_fabs(sum) > largest) largest = __builtin_fabs(sum);
  }
  *number = largest;
  return A.cols;
}

static int64_t refill_gram(Columns A, Columns by_rows, Columns C, const int32_t *places, const double *weights, Span sums) {
  for (int64_t i = 0; i < by_rows.cols; i++) {
    if (!has_column(&by_rows, i) || !has_column(&C, i)) return DAMAGED;
    for (int64_t q = by_rows.starts[i], last = by_rows.starts[i + 1]; q < last; q++) {
      const int64_t j = by_rows.rows[q];
      if (!has_column(&A, j) || places[q] < 0) return DAMAGED;
      if (q + AHEAD < by_rows.room) {
        __builtin_prefetch(A.rows + places[q + AHEAD]);
        __builtin_prefetch(A.values + places[q + AHEAD]);
      }
      if (weights[j] == 0) continue;
      const double factor = weights[j] * by_rows.values[q];
      for (int64_t p = places[q], end = A.starts[j + 1]; p < end; p++) {
        const uint32_t row = A.rows[p];
        if (row >= sums.length) return DAMAGED;
        sums.data[row] += times(factor, A.values[p]);
      }
    }
    for (int64_t p = C.starts[i], end = C.starts[i + 1]; p < end; p++) {
      const uint32_t row = C.rows[p];
      if (row >= sums.length) return DAMAGED;
      C.values[p] = sums.data[row];
      sums.data[row] = 0;
    }
  }
  return by_rows.cols;
}
