// OpenBLAS's dense factorizations: lapack-factor dpotrf|dgetrf ORDER REPEATS. Prints the best milliseconds, and the
// numbers that the result is checked by. The matrices are those of task-flow/dense-cholesky.ts and dense-lu.ts.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info);
void dgetrf_(const int *m, const int *n, double *a, const int *lda, int *pivots, int *info);

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static void fill_definite(double *a, int n) {
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) a[(size_t)j * n + i] = 1.0 / (1 + abs(i - j)) + (i == j ? 2 : 0);
  }
}

// Row by row, from `new Random(0)` of packages/sparse.
static void fill_random(double *a, int n) {
  uint32_t x = 0x9e3779b1;
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      x ^= x << 13;
      x ^= x >> 17;
      x ^= x << 5;
      a[(size_t)j * n + i] = (x >> 1) / 0x1p30 - 1;
    }
  }
}

static void print_lu(const double *a, int n, const int *pivots) {
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += a[(size_t)j * n + i];
    printf("%s%d, %.17g", i ? ", " : "", pivots[i] - 1, sum);
  }
}

int main(int argc, char **argv) {
  if (argc != 4) return 1;
  int is_lu = strcmp(argv[1], "dgetrf") == 0, n = atoi(argv[2]), repeats = atoi(argv[3]), info;
  size_t size = (size_t)n * n;
  double *a = malloc(size * sizeof *a), best = 1e300;
  int *pivots = malloc(n * sizeof *pivots);
  if (!a || !pivots) return 1;
  // Cholesky takes each triangle in turn, so it runs at least twice.
  for (int repeat = 0; repeat < repeats || repeat < 2; repeat++) {
    (is_lu ? fill_random : fill_definite)(a, n);
    double start = milliseconds();
    if (is_lu) dgetrf_(&n, &n, a, &n, pivots, &info);
    else dpotrf_(repeat % 2 ? "U" : "L", &n, a, &n, &info);
    double elapsed = milliseconds() - start;
    if (info != 0) return 1;
    if (elapsed < best) best = elapsed;
  }
  printf("{\"milliseconds\": %.3f, \"checks\": [", best);
  if (is_lu) print_lu(a, n, pivots);
  else printf("%.17g", a[size - 1]);
  printf("]}\n");
  return 0;
}
