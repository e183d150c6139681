// Times cholmod_analyze: cholmod-analyze FILE metis|amd REPEATS
// FILE holds 32-bit integers: n, then the column pointers and the row indices of the lower triangle.
#include <cholmod.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

// Debian's CHOLMOD loses time in OpenMP regions. This runs each one inline.
void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) { body(data); }

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int *read_ints(FILE *file, size_t count) {
  int *values = malloc((count + 1) * sizeof(int));
  if (!values || fread(values, sizeof(int), count, file) != count) exit(2);
  return values;
}

int main(int argc, char **argv) {
  FILE *file = argc == 4 ? fopen(argv[1], "rb") : NULL;
  if (!file) return 2;
  int n = *read_ints(file, 1);
  int *pointers = read_ints(file, n + 1);
  cholmod_sparse lower = {.nrow = n, .ncol = n, .nzmax = pointers[n], .p = pointers, .i = read_ints(file, pointers[n]),
                          .stype = -1, .itype = CHOLMOD_INT, .xtype = CHOLMOD_PATTERN, .sorted = 1, .packed = 1};
  cholmod_common common;
  cholmod_start(&common);
  common.nmethods = 1;
  common.method[0].ordering = strcmp(argv[2], "amd") == 0 ? CHOLMOD_AMD : CHOLMOD_METIS;

  double best = INFINITY;
  for (int repeat = atoi(argv[3]); repeat > 0; repeat--) {
    double start = milliseconds();
    cholmod_factor *factor = cholmod_analyze(&lower, &common);
    best = fmin(best, milliseconds() - start);
    if (!factor) return 1;
    cholmod_free_factor(&factor, &common);
  }
  printf("{\"ms\": %.3f, \"nnzL\": %.0f, \"flops\": %.0f}\n", best, common.lnz, common.fl);
  return 0;
}
