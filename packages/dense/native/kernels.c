// The kernels for one instruction set, behind a check of every operand. Compiled once for each, as RUNNER.
#include "call.h"
#include "strips.h"

#include "gemm.h"
#include "gemv.h"
#include "move.h"
#include "pack.h"
#include "pivot.h"
#include "substitute.h"
#include "triangular.h"

typedef struct {
  Span heap;
  int valid;
} Check;

// Below these, no address arithmetic overflows.
#define MAX_ADDRESS ((count)1 << 44)
#define MAX_SIZE ((count)1 << 30)

INLINE count size(Check *check, count n) {
  check->valid &= n >= 0 && n <= MAX_SIZE;
  return n & (2 * MAX_SIZE - 1);
}

// The address `at`, after checking that [at + from, at + to) lies in the heap.
INLINE double *range(Check *check, count at, count from, count to) {
  check->valid &= to <= from || (at + from >= 0 && at + to <= check->heap.length);
  return check->heap.data + at;
}

INLINE double *matrix(Check *check, count at, count stride, count m, count n) {
  const count end = (strips_of(size(check, m)) - 1) * size(check, stride) + size(check, n) * STRIP;
  return range(check, at, 0, m > 0 && n > 0 ? end : 0);
}

// As `matrix`, but it may lie in an attached tile.
INLINE double *operand(Check *check, const Call *call, count at, count stride, count m, count n) {
  const count tile = at >> 40;
  if (tile < 1 || tile > ATTACHED) return matrix(check, at, stride, m, n);
  Check inner = {call->attached[tile - 1], 1};
  double *found = matrix(&inner, at - (tile << 40), stride, m, n);
  check->valid &= inner.valid;
  return found;
}

INLINE double *pairs(Check *check, count at, count n) { return at < 0 ? 0 : range(check, at, 0, 2 * size(check, n)); }

INLINE const int32_t *integers(Check *check, count at, count n) {
  check->valid &= at >= 0 && at + size(check, n) <= 2 * check->heap.length;
  return (const int32_t *)check->heap.data + at;
}

typedef struct {
  count low, high;
} Bounds;

INLINE Bounds bounds(Check *check, const int32_t *table, count from, count to) {
  int32_t low = INT32_MAX, high = -1;
  if (!check->valid) to = from;
  for (count i = from; i < to; i++) {
    low = table[i] < low ? table[i] : low;
    high = table[i] > high ? table[i] : high;
  }
  check->valid &= low >= 0;
  return (Bounds){low, high};
}

// The table at `at`, or null for consecutive rows, after checking the rows of `width` numbers that it picks.
INLINE const int32_t *picked(Check *check, count at, count n, count base, count width) {
  const int32_t *table = at < 0 ? 0 : integers(check, at, n);
  // A negative index counts as a huge one.
  uint32_t last = 0;
  for (count i = 0, end = table && check->valid ? n : 0; i < end; i++) last = (uint32_t)table[i] > last ? table[i] : last;
  check->valid &= last <= INT32_MAX;
  const count rows = table && n > 0 ? last + (count)1 : size(check, n);
  range(check, base, 0, rows * size(check, width));
  return table;
}

INLINE void window(Check *check, count at, count stride, Bounds rows, Bounds columns) {
  stride = size(check, stride);
  range(check, at, rows.low / STRIP * stride + columns.low * STRIP, rows.high / STRIP * stride + (columns.high + 1) * STRIP);
}

static int run_assemble(Check *check, const count *a) {
  double *target = range(check, a[0], 0, a[1]);
  const int32_t *entries = integers(check, a[2], 2 * size(check, a[3]));
  const double *values = range(check, a[4], 0, a[5]);
  if (!check->valid || a[1] < 0 || a[5] < 0) return 0;
  clear(target, a[1]);
  for (count e = 0; e < a[3]; e++) {
    const uint32_t place = entries[2 * e], source = entries[2 * e + 1];
    if (place >= a[1] || source >= a[5]) return 0;
    target[place] = values[source];
  }
  return 1;
}

static int run_extend_add(Check *check, const count *a) {
  const count row = size(check, a[5]), row_end = a[6], from = size(check, a[7]), to = a[8];
  if (row >= row_end || from >= to) return check->valid;
  const int32_t *local = integers(check, a[4], max(row_end, to));
  window(check, a[0], a[1], bounds(check, local, row, row_end), bounds(check, local, from, to));
  if (!check->valid) return 0;
  window(check, a[2], a[3], (Bounds){row, row_end - 1}, (Bounds){from, to - 1});
  if (check->valid) extend_add(check->heap.data + a[0], a[1], check->heap.data + a[2], a[3], local, row, row_end, from, to);
  return check->valid;
}

// Returns whether all are small enough.
INLINE int take_arguments(count *a, const Call *call, int n) {
  int valid = 1;
  _Pragma("GCC unroll 12") for (int i = 0; i < n; i++) {
    valid &= __builtin_fabs(call->registers[i + 1]) <= MAX_ADDRESS;
    a[i] = (count)call->registers[i + 1];
  }
  return valid;
}

// A solve calls this twice for each front, so it stands apart from the rest.
static __attribute__((noinline)) int run_substitution(const Call *call) {
  Check state = {call->heap, 1}, *check = &state;
  double *heap = call->heap.data;
  count a[8];
  if (!take_arguments(a, call, 8)) return 0;
  const count n = a[1], pivots = size(check, a[2]), m = size(check, a[3]), stride = n * STRIP + size(check, a[7]);
  matrix(check, a[0], stride, strips_of(pivots) * STRIP + m, n);
  range(check, a[4], 0, max(n, pivots));
  const int32_t *rows = picked(check, a[6], m, a[5], 1);
  if (!state.valid || n > MAX_WIDTH || !(n == pivots || pivots == 0 || (n < pivots && n % STRIP == 0))) return 0;
  if (call->registers[0] == OP_FORWARD) forward(heap + a[0], stride, n, pivots, m, heap + a[4], heap + a[5], rows);
  else backward(heap + a[0], stride, n, pivots, m, heap + a[4], heap + a[5], rows);
  return 1;
}

static __attribute__((noinline)) int run_other(const Call *call) {
  Check state = {call->heap, 1}, *check = &state;
  double *heap = call->heap.data, *result = call->registers;
  count a[ARGUMENTS];
  if (!take_arguments(a, call, ARGUMENTS)) return 0;
  const int operation = (int)call->registers[0];
  switch (operation) {
  case OP_GEMM: {
    double *c = operand(check, call, a[0], a[1], a[6], a[7]);
    const double *left = operand(check, call, a[2], a[3], a[6], a[8]);
    const double *right = a[9] & PLAIN ? matrix(check, a[4], a[5], a[8], strips_of(a[7]) * STRIP)
                                       : operand(check, call, a[4], a[5], a[7], a[8]);
    const double *d = pairs(check, a[10], a[8]);
    size(check, a[11]);
    if (state.valid) gemm(c, a[1], left, a[3], right, a[5], a[6], a[7], a[8], a[9], d, a[11]);
    break;
  }
  case OP_TRSM:
  case OP_TRSM_PLAIN: {
    double *x = operand(check, call, a[0], a[1], a[2], a[5]), *l = operand(check, call, a[3], a[4], a[5], a[5]);
    size(check, a[6]);
    if (state.valid && operation == OP_TRSM) trsm(x, a[1], a[2], l, a[4], a[5], a[6]);
    else if (state.valid) trsm_plain(x, a[1], a[2], l, a[4], a[5]);
    break;
  }
  case OP_FACTOR_COLUMNS: {
    double *panel = operand(check, call, a[0], a[1], a[2], a[4]);
    double *d = pairs(check, a[5], a[4]), *guards = pairs(check, a[6], a[4]);
    state.valid &= d && a[3] >= 0 && a[4] <= a[2] && (!a[7] || a[4] <= MAX_WIDTH);
    if (state.valid) *result = factor_columns(panel, a[1], a[2], a[3], a[4], d, guards, a[7]);
    break;
  }
  case OP_ELIMINATE: {
    double *l = matrix(check, a[0], a[2], a[3], a[6]), *u = matrix(check, a[1], a[2], a[3], a[6]), *d = pairs(check, a[7], a[6]);
    state.valid &= d && a[5] >= 0 && a[6] <= a[3] && a[4] <= a[3];
    if (state.valid) *result = eliminate(l, u, a[2], a[3], a[4], a[5], a[6], d, call->registers[9], call->registers[10]);
    break;
  }
  case OP_INTERCHANGE:
    for (int side = 0; side < 3; side++) matrix(check, a[side], a[3], a[4], a[6] + 1);
    state.valid &= a[5] >= 0 && a[5] < a[6] && a[6] < a[4];
    if (state.valid) interchange(heap + a[0], heap + a[1], heap + a[2], a[3], a[4], a[5], a[6]);
    break;
  case OP_LARGEST_ROW:
    matrix(check, a[0], a[1], a[3], 1);
    size(check, a[2]);
    if (state.valid) *result = largest_row(heap + a[0], a[1], a[2], a[3]);
    break;
  case OP_DIVIDE:
    matrix(check, a[0], a[1], a[2], a[3]);
    range(check, a[4], 0, 2 * a[3]);
    if (state.valid) divide(heap + a[0], a[1], a[2], a[3], heap + a[4]);
    break;
  case OP_LARGEST:
    matrix(check, a[0], a[1], a[2], a[3]);
    if (state.valid) *result = largest(heap + a[0], a[1], a[2], a[3]);
    break;
  case OP_ASSEMBLE:
    return run_assemble(check, a);
  case OP_EXTEND_ADD:
    return run_extend_add(check, a);
  case OP_COPY:
    matrix(check, a[0], a[1], a[4], a[5]);
    matrix(check, a[2], a[3], a[4], a[5]);
    if (state.valid) copy(heap + a[0], a[1], heap + a[2], a[3], a[4], a[5]);
    break;
  case OP_DOTS:
  case OP_MIX: {
    const count n = size(check, a[4]), k = size(check, a[5]), is_dots = operation == OP_DOTS;
    double *x = range(check, a[!is_dots], 0, k), *y = range(check, a[is_dots], 0, n);
    const double *v = range(check, a[2], 0, k > 0 ? (k - 1) * size(check, a[3]) + n : 0);
    state.valid &= n % STRIP == 0;
    if (state.valid && is_dots) dots(x, y, v, a[3], n, k);
    else if (state.valid) mix(y, x, v, a[3], n, k);
    break;
  }
  case OP_MOVE_ROWS: {
    const count width = size(check, a[2]), n = size(check, a[4]);
    const int32_t *rows = picked(check, a[3], n, a[1], width);
    const count end = (n - 1) * size(check, a[7]) + (width == 1 ? 1 : (width / STRIP - 1) * size(check, a[6]) + STRIP);
    range(check, a[5], 0, n > 0 ? end : 0);
    if (state.valid) move_rows(a[0], heap + a[1], width, rows, n, heap + a[5], a[6], a[7]);
    break;
  }
  default:
    return 0;
  }
  return state.valid;
}

// Its last two operands are factors, which may have any size.
static __attribute__((noinline)) int run_packing(const Call *call) {
  Check state = {call->heap, 1}, *check = &state, outside = {call->tile, 1};
  count a[7];
  if (!take_arguments(a, call, 7)) return 0;
  const count m = size(check, a[2]), n = size(check, a[3]), down = size(check, a[4]), across = size(check, a[5]);
  double *x = matrix(check, a[0], n * STRIP, m, n);
  if (m == 0 || n == 0) return state.valid;
  const Block block = {range(&outside, a[1], 0, (m - 1) * down + (n - 1) * across + 1), m, n, down, across};
  if (!state.valid || !outside.valid || (down != 1 && across != 1)) return 0;
  if (call->registers[0] == OP_PACK) pack(x, block);
  else unpack(x, block, a[6], call->registers[8], call->registers[9]);
  return 1;
}

int RUNNER(const Call *call) {
  const double operation = call->registers[0];
  if (operation == OP_FORWARD || operation == OP_BACKWARD) return run_substitution(call);
  return operation == OP_PACK || operation == OP_UNPACK ? run_packing(call) : run_other(call);
}
