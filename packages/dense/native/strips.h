// The strip layout of src/kernels.ts in vector types. The build defines LANES (doubles a register) and STRIP.
#include <stdint.h>

typedef int64_t count;
typedef double vec __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

#define INLINE static inline __attribute__((always_inline))
// Clang reads GCC's count as a partial unrolling, and then keeps the register tile in memory.
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 8")
#endif

enum {
  VECS = STRIP / LANES, // registers that hold one column of a strip
  TALLEST = 3,          // strips in a register tile: with STRIP columns they fill the register file
  MAX_WIDTH = 1024,     // as in src/kernels.ts
};

// Register i of the column that starts at p.
#define VEC(p, stride, i) (*(vec *)((p) + (i) / VECS * (stride) + (i) % VECS * LANES))
#define ROW(i, stride) ((i) / STRIP * (stride) + (i) % STRIP)

typedef struct {
  vec at[TALLEST * VECS][STRIP];
} Tile;

INLINE count min(count a, count b) { return a < b ? a : b; }
INLINE count max(count a, count b) { return a > b ? a : b; }
INLINE count strips_of(count rows) { return (rows + STRIP - 1) / STRIP; }

// A tile of one strip waits on the multiplier's latency, so four strips go as two and two.
INLINE int tile_height(count strips) { return strips == 4 ? 2 : (int)min(strips, TALLEST); }

// Calls f with its height as a constant, so that the tile lives in registers.
#define WITH_HEIGHT(height, f, ...) \
  ((height) == 3 ? f(3, __VA_ARGS__) : (height) == 2 ? f(2, __VA_ARGS__) : f(1, __VA_ARGS__))

// sum - a b. Left to itself, GCC picks forms that overwrite a factor, and then moves and spills the tile.
INLINE vec minus_product(vec sum, vec a, vec b) {
#if defined(__x86_64__) && (LANES == 4 || defined(__AVX512F__))
  __asm__ volatile("vfnmadd231pd %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
  return sum;
#else
  return sum - a * b;
#endif
}

INLINE void rank_one(int height, Tile *t, const double *a, count as, const double *b, count step) {
  vec column[TALLEST * VECS];
  UNROLLED for (int i = 0; i < height * VECS; i++) column[i] = VEC(a, as, i);
  UNROLLED for (int j = 0; j < STRIP; j++) {
    const vec factor = b[j * step] - (vec){0};
    UNROLLED for (int i = 0; i < height * VECS; i++) t->at[i][j] = minus_product(t->at[i][j], column[i], factor);
  }
}

// t = -A Bᵀ over k columns, where b is one strip; or, if plain, -A B, where b is STRIP columns with stride bs.
INLINE void product(int height, Tile *t, const double *a, count as, const double *b, count bs, count k, int plain) {
  UNROLLED for (int j = 0; j < STRIP; j++) {
    UNROLLED for (int i = 0; i < height * VECS; i++) t->at[i][j] = (vec){0};
  }
  if (plain) {
    for (; k >= STRIP; k -= STRIP, a += STRIP * STRIP, b += bs) {
      __builtin_prefetch(b + 2 * STRIP * STRIP);
      __builtin_prefetch(b + 2 * STRIP * STRIP + 8);
      UNROLLED for (int p = 0; p < STRIP; p++) rank_one(height, t, a + p * STRIP, as, b + p, STRIP);
    }
    for (count p = 0; p < k; p++) rank_one(height, t, a + p * STRIP, as, b + p, STRIP);
  } else {
    _Pragma("GCC unroll 4") for (count p = 0; p < k; p++) rank_one(height, t, a + p * STRIP, as, b + p * STRIP, 1);
  }
}
