// OpenBLAS on one tile: blas-tiles ORDER MILLISECONDS. For each kernel, the best time and the sum of the result's lower
// triangle. The operands are those of src/tiles/tile-rates.ts.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef const char *Flag;
typedef const int *Size;
typedef const double *Input;
void dgemm_(Flag, Flag, Size, Size, Size, Input, Input, Size, Input, Size, Input, double *, Size);
void dsyrk_(Flag, Flag, Size, Size, Input, Input, Size, Input, double *, Size);
void dtrsm_(Flag, Flag, Flag, Flag, Size, Size, Input, Input, Size, double *, Size);
void dpotrf_(Flag, Size, double *, Size, int *);
char *openblas_get_corename(void);

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
  if (argc != 3) return 1;
  int n = atoi(argv[1]), info;
  size_t bytes = sizeof(double) * n * n;
  double *a = aligned_alloc(64, 3 * bytes), *b = a + n * n, *c = b + n * n, one = 1, minus = -1;
  if (!a) return 1;
  for (int k = 0; k < n * n; k++) a[k] = b[k] = 1.0 / (1 + abs(k / n - k % n)) + (k / n == k % n ? 2 : 0);
  const char *names[] = {"GEMM", "SYRK", "TRSM", "POTRF"};
  for (int kernel = 0; kernel < 4; kernel++) {
    double best = 1e300, sum = 0;
    for (double spent = 0; spent < atof(argv[2]);) {
      memcpy(c, a, bytes);
      double start = now();
      if (kernel == 0) dgemm_("N", "T", &n, &n, &n, &minus, a, &n, b, &n, &one, c, &n);
      if (kernel == 1) dsyrk_("L", "N", &n, &n, &minus, a, &n, &one, c, &n);
      if (kernel == 2) dtrsm_("R", "L", "T", "N", &n, &n, &one, a, &n, c, &n);
      if (kernel == 3) dpotrf_("L", &n, c, &n, &info);
      double time = now() - start;
      spent += time;
      if (time < best) best = time;
    }
    for (int j = 0; j < n; j++) {
      for (int i = j; i < n; i++) sum += c[j * n + i];
    }
    printf("%c\"%s\": {\"time\": %g, \"sum\": %.17g}", kernel ? ',' : '{', names[kernel], best, sum);
  }
  printf(", \"core\": \"%s\"}\n", openblas_get_corename());
  return 0;
}
