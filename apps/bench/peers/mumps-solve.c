// Sequential MUMPS under the rules of contest.h. The setting is its SYM, 0 to 2. It gets METIS's permutation, unless
// "own" follows: it then matches and orders by itself, with approximate minimum fill. With "disk" it works
// out of core, in the folder MUMPS_OOC_TMPDIR.
#include <dmumps_c.h>
#include <metis.h>

#include "contest.h"

#define ICNTL(k) icntl[(k)-1]
#define INFOG(k) infog[(k)-1]
enum { START = -1, END = -2, ANALYZE = 1, FACTORIZE = 2, SOLVE = 3, COMM_WORLD = -987654, GIVEN_ORDER = 1, MINIMUM_FILL = 2 };

struct Solver {
  DMUMPS_STRUC_C id;
  System *system;
  double *columns;
};

static int call(Solver *solver, int job) {
  solver->id.job = job;
  dmumps_c(&solver->id);
  return solver->id.INFOG(1);
}

// Its files stay until it is ended.
static Solver *on_disk;
static void remove_files(void) { call(on_disk, END); }

static Solver *adopt(System *system, const char *setting) {
  Solver *solver = calloc(1, sizeof *solver);
  DMUMPS_STRUC_C *id = &solver->id;
  solver->system = system;
  id->comm_fortran = COMM_WORLD;
  id->par = 1;
  id->sym = atoi(setting);
  call(solver, START);
  id->ICNTL(1) = id->ICNTL(2) = id->ICNTL(3) = id->ICNTL(4) = 0;
  id->ICNTL(7) = strstr(setting, "own") ? MINIMUM_FILL : GIVEN_ORDER;
  if (strstr(setting, "disk")) {
    id->ICNTL(22) = 1;
    on_disk = solver;
    atexit(remove_files);
  }
  id->n = system->n;
  id->nnz = system->nnz;
  id->a = system->values;
  id->irn = malloc(system->nnz * sizeof *id->irn);
  id->jcn = malloc(system->nnz * sizeof *id->jcn);
  for (int j = 0; j < system->n; j++) {
    for (int p = system->colPtr[j]; p < system->colPtr[j + 1]; p++) id->irn[p] = system->rowIdx[p] + 1, id->jcn[p] = j + 1;
  }
  return solver;
}

static void set_right_hand_sides(Solver *solver, double *columns, int width) {
  solver->columns = columns;
  solver->id.nrhs = width;
  solver->id.lrhs = solver->id.n;
  solver->id.rhs = realloc(solver->id.rhs, sizeof(double) * width * solver->id.n);
}

// For each unknown, its place in the order, from 1.
static int *order_by_metis(const System *system) {
  idx_t n = system->n, *start = calloc(n + 2, sizeof *start), *adjacent = malloc(2 * sizeof(idx_t) * system->nnz + 1);
  for (int j = 0; j < n; j++) {
    for (int p = system->colPtr[j]; p < system->colPtr[j + 1]; p++) {
      if (system->rowIdx[p] != j) start[j + 2]++, start[system->rowIdx[p] + 2]++;
    }
  }
  for (int j = 0; j < n; j++) start[j + 2] += start[j + 1];
  for (int j = 0; j < n; j++) {
    for (int p = system->colPtr[j]; p < system->colPtr[j + 1]; p++) {
      int i = system->rowIdx[p];
      if (i != j) adjacent[start[j + 1]++] = i, adjacent[start[i + 1]++] = j;
    }
  }
  idx_t *order = malloc(n * sizeof *order), *place = malloc(n * sizeof *place);
  // An unsymmetric matrix lists an edge twice where it has both entries.
  memset(place, -1, n * sizeof *place);
  for (int j = 0, p = 0, kept = 0; j < n; j++) {
    for (; p < start[j + 1]; p++) {
      if (place[adjacent[p]] != j) place[adjacent[kept++] = adjacent[p]] = j;
    }
    start[j + 1] = kept;
  }
  int status = METIS_NodeND(&n, start, adjacent, NULL, NULL, order, place);
  if (status != METIS_OK) fail("METIS_NodeND failed", status);
  for (int j = 0; j < n; j++) place[j]++;
  free(start), free(adjacent), free(order);
  return place;
}

static void analyze(Solver *solver) {
  if (solver->id.ICNTL(7) == GIVEN_ORDER) solver->id.perm_in = order_by_metis(solver->system);
  if (call(solver, ANALYZE) < 0) fail("the analysis failed", solver->id.INFOG(1));
}

static int factorize(Solver *solver) {
  int status = call(solver, FACTORIZE);
  if (status >= 0) return 1;
  // Delayed pivots have outgrown the workspace, whose margin is a percentage.
  if ((status != -8 && status != -9) || solver->id.ICNTL(14) > 100000) fail("the factorization failed", status);
  solver->id.ICNTL(14) *= 2;
  return 0;
}

static const double *solve(Solver *solver) {
  memcpy(solver->id.rhs, solver->columns, sizeof(double) * solver->id.nrhs * solver->id.n);
  if (call(solver, SOLVE) < 0) fail("the solve failed", solver->id.INFOG(1));
  return solver->id.rhs;
}

static void print_facts(Solver *solver) {
  double entries = solver->id.INFOG(29);
  printf("\"nnzL\": %.0f, \"negative\": %d", entries < 0 ? -1e6 * entries : entries, solver->id.INFOG(12));
}

// The next analysis frees the rest.
static void release(Solver *solver) {
  if (solver->id.ICNTL(7) == GIVEN_ORDER) free(solver->id.perm_in);
}
