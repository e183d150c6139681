// The rules that every solver is timed by. src/contest/contender.ts is their twin for solvers in JavaScript.
//
//   DRIVER PROBLEM SOLUTION WIDTH RUNS MILLISECONDS ENOUGH SETTING
//
// With RUNS of 0, nothing is timed but the way from matrix to solution.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

// A matrix in compressed columns, of a symmetric one the lower triangle, and a right-hand side. See src/contest/system-file.ts.
// It has n columns. A complex number has two parts, side by side.
typedef struct {
  int n, rows, parts, nnz, *colPtr, *rowIdx;
  double *values, *b;
} System;

// What a driver defines. `adopt` and `set_right_hand_sides` put the input in the solver's own form, and are not timed.
typedef struct Solver Solver;
static Solver *adopt(System *system, const char *setting);
static void set_right_hand_sides(Solver *solver, double *columns, int width);
static void analyze(Solver *solver);
// Returns 0 if it only found that it needs more workspace. That attempt is not counted.
static int factorize(Solver *solver);
static const double *solve(Solver *solver);
static void print_facts(Solver *solver);
// Frees the analysis and the factor, so that both can be made anew.
static void release(Solver *solver);

// Fresh starts after the first: at most this many, within this multiple of the time for repeats.
enum { RESTARTS = 100, RESTART_SHARE = 3 };
// An early solve is the best of so many, without the very first.
enum { EARLY_SOLVES = 10 };

static void fail(const char *what, int code) {
  fprintf(stderr, "%s (%d)\n", what, code);
  exit(1);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static void *take(FILE *file, size_t size, size_t count) {
  void *array = malloc(size * count + 1);
  if (!file || !array || fread(array, size, count, file) != count) fail("cannot read the system", 0);
  return array;
}

static System read_system(const char *path) {
  FILE *file = fopen(path, "rb");
  int *sizes = take(file, sizeof(int), 4);
  System system = {.n = sizes[0], .nnz = sizes[1], .parts = sizes[2] == 2 ? 2 : 1, .rows = sizes[3]};
  system.values = take(file, system.parts * sizeof(double), system.nnz);
  system.b = take(file, system.parts * sizeof(double), system.rows);
  system.colPtr = take(file, sizeof(int), system.n + 1);
  system.rowIdx = take(file, sizeof(int), system.nnz);
  fclose(file);
  return system;
}

// 0 where the host does not tell.
static double resident_bytes(const char *field) {
  FILE *file = fopen("/proc/self/status", "r");
  char line[256];
  double bytes = 0;
  while (file && fgets(line, sizeof line, file)) {
    if (strncmp(line, field, strlen(field)) == 0) bytes = 1024 * atof(line + strlen(field));
  }
  if (file) fclose(file);
  return bytes;
}

static void forget_peak(void) {
  FILE *file = fopen("/proc/self/clear_refs", "w");
  if (file) fputs("5", file), fclose(file);
}

static double time_factorize(Solver *solver) {
  for (;;) {
    double start = now();
    if (factorize(solver)) return now() - start;
  }
}

static double time_solve(Solver *solver) {
  double start = now();
  solve(solver);
  return now() - start;
}

typedef struct {
  int runs;
  double milliseconds, enough;
} Repeats;

static double best(double (*timed)(Solver *), Solver *solver, Repeats repeats) {
  double least = 1e300, spent = 0;
  for (int runs = 0; (runs < repeats.runs || spent < repeats.milliseconds) && (runs < 2 || spent < repeats.enough); runs++) {
    double time = timed(solver);
    spent += time;
    if (time < least) least = time;
  }
  return least;
}

static void append(FILE *file, const double *x, int n) {
  if (!file || fwrite(x, sizeof *x, n, file) != (size_t)n) fail("cannot write the solution", 0);
}

int main(int argc, char **argv) {
  if (argc != 8) fail("wrong number of arguments", argc);
  int width = atoi(argv[3]);
  Repeats repeats = {atoi(argv[4]), atof(argv[5]), atof(argv[6])};

  System system = read_system(argv[1]);
  size_t n = system.n;
  Solver *solver = adopt(&system, argv[7]);
  set_right_hand_sides(solver, system.b, 1);
  forget_peak();
  double baseline = resident_bytes("VmRSS:");
  double start = now();
  analyze(solver);
  double analysis = now() - start, first = time_factorize(solver), total = analysis + first + time_solve(solver);
  printf("{\"analysis\": %g, \"first\": %g, \"total\": %g, ", analysis, first, total);
  double once = resident_bytes("VmHWM:") - baseline;
  if (baseline > 0) printf("\"growthOnce\": %.0f, ", once);
  if (repeats.runs > 0) {
    printf("\"earlySolve\": %g, ", best(time_solve, solver, (Repeats){EARLY_SOLVES - 1, 0, repeats.enough}));
    printf("\"refactorization\": %g, ", best(time_factorize, solver, repeats));
    printf("\"solve\": %g, ", best(time_solve, solver, repeats));
  }
  double growth = resident_bytes("VmHWM:") - baseline;
  FILE *solution = fopen(argv[2], "wb");
  append(solution, solve(solver), system.parts * n);
  if (baseline > 0) printf("\"baseline\": %.0f, \"growth\": %.0f, ", baseline, growth);

  if (width > 1) {
    double *columns = malloc(n * width * sizeof *columns);
    if (!columns) fail("out of memory", 0);
    for (int k = 0; k < width; k++) {
      for (size_t i = 0; i < n; i++) columns[k * n + i] = system.b[(i + k) % n];
    }
    set_right_hand_sides(solver, columns, width);
    printf("\"solveMany\": %g, ", best(time_solve, solver, repeats));
    append(solution, solve(solver) + (width - 1) * n, n);
  }
  fclose(solution);

  set_right_hand_sides(solver, system.b, 1);
  double firstWarm = first, totalWarm = total, spent = 0;
  for (int restarts = 0; restarts < RESTARTS && spent < RESTART_SHARE * repeats.milliseconds; restarts++) {
    release(solver);
    start = now();
    analyze(solver);
    analysis = now() - start, first = time_factorize(solver), total = analysis + first + time_solve(solver);
    spent += total;
    if (first < firstWarm) firstWarm = first;
    if (total < totalWarm) totalWarm = total;
  }
  printf("\"firstWarm\": %g, \"totalWarm\": %g, ", firstWarm, totalWarm);
  print_facts(solver);
  puts("}");
  return 0;
}
