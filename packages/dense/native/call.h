// One kernel call, as addon.c hands it to the kernels of an instruction set.
#include <stdint.h>

// In the order of Operation in src/kernels.ts.
enum {
  OP_GEMM, OP_TRSM, OP_TRSM_PLAIN, OP_FACTOR_COLUMNS, OP_DIVIDE, OP_LARGEST, OP_ASSEMBLE, OP_EXTEND_ADD, OP_COPY,
  OP_FORWARD, OP_BACKWARD, OP_MOVE_ROWS, OP_ELIMINATE, OP_INTERCHANGE, OP_LARGEST_ROW,
  OP_DOTS, OP_MIX, OP_PACK, OP_UNPACK,
};

enum { ARGUMENTS = 12, ATTACHED = 3 };

typedef struct {
  double *data;
  int64_t length;
} Span;

typedef struct {
  Span heap;
  Span tile;         // the caller's array, for OP_PACK and OP_UNPACK
  Span attached[ATTACHED]; // the caller's packed tiles: tile t has the addresses from (t + 1) << 40
  double *registers; // the operation, then its arguments; the result replaces the operation
} Call;

// Returns 0, having done nothing unsafe, if an operand lies outside the heap.
typedef int Runner(const Call *call);
