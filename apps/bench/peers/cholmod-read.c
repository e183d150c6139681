// Times CHOLMOD's Matrix Market reader, from the file to sorted compressed columns: cholmod-read FILE
#include <cholmod.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static double milliseconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
  FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
  if (!file) return 2;
  cholmod_common common;
  cholmod_start(&common);
  // By default it would transpose a symmetric matrix, and invent values for a pattern.
  common.prefer_upper = 0;
  common.prefer_binary = 1;
  double wall = milliseconds(CLOCK_MONOTONIC), cpu = milliseconds(CLOCK_THREAD_CPUTIME_ID);
  cholmod_sparse *A = cholmod_read_sparse(file, &common);
  wall = milliseconds(CLOCK_MONOTONIC) - wall;
  cpu = milliseconds(CLOCK_THREAD_CPUTIME_ID) - cpu;
  if (!A) return 1;

  // Its values come from the C library, which rounds correctly. A sum of their 32-bit halves lets ours be compared.
  int count = ((int *)A->p)[A->ncol];
  uint32_t checksum = 0;
  for (int k = 0; A->x && k < count; k++) {
    uint32_t halves[2];
    memcpy(halves, (double *)A->x + k, sizeof halves);
    checksum += halves[0] + halves[1];
  }
  printf("{\"wall\": %.3f, \"cpu\": %.3f, \"checksum\": %u}\n", wall, cpu, checksum);
  return 0;
}
