// OpenBLAS's dense Cholesky: dpotrf ORDER REPEATS. Prints the best milliseconds over both triangles, and the last pivot.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info);

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
  if (argc != 3) return 1;
  int n = atoi(argv[1]), repeats = atoi(argv[2]), info;
  size_t size = (size_t)n * n;
  double *a = malloc(size * sizeof *a), best = 1e300;
  if (!a) return 1;
  for (int repeat = 0; repeat < 2 * repeats; repeat++) {
    // The same matrix as in task-flow/dense-cholesky.ts.
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) a[(size_t)j * n + i] = 1.0 / (1 + abs(i - j)) + (i == j ? 2 : 0);
    }
    double start = milliseconds();
    dpotrf_(repeat % 2 ? "U" : "L", &n, a, &n, &info);
    double elapsed = milliseconds() - start;
    if (info != 0) return 1;
    if (elapsed < best) best = elapsed;
  }
  printf("{\"milliseconds\": %.3f, \"lastPivot\": %.17g}\n", best, a[size - 1]);
  return 0;
}
