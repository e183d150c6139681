// Intel MKL's PARDISO under the rules of contest.h. The setting is its matrix type (2, -2 or 11), its ordering (0, 2 or 3),
// and the most steps of refinement. With 0 it refines only after it has perturbed a pivot.
#include <mkl_pardiso.h>

#include "contest.h"

enum { DEFINITE = 2, GENERAL = 11, ANALYZE = 11, FACTORIZE = 22, SOLVE = 33, RELEASE = -1 };

// Without these two, MKL gives AMD's processors its generic kernels.
int mkl_serv_intel_cpu_true(void) { return 1; }
int (*mkl_serv_get_cpu_true(void))(void) { return mkl_serv_intel_cpu_true; }

struct Solver {
  void *handle[64];
  int parameters[64], type, n, width, *rowPtr, *colIdx;
  double *values, *columns, *x;
};

// The columns of a lower triangle are the rows of the upper one. PARDISO needs every diagonal entry stored.
static void take_triangle(Solver *solver, const System *A) {
  for (int j = 0, q = 0; j < A->n; solver->rowPtr[++j] = q) {
    const int first = A->colPtr[j], end = A->colPtr[j + 1];
    if (first == end || A->rowIdx[first] != j) solver->colIdx[q++] = j;
    for (int p = first; p < end; p++, q++) solver->colIdx[q] = A->rowIdx[p], solver->values[q] = A->values[p];
  }
}

static void take_rows(Solver *solver, const System *A) {
  int *next = solver->rowPtr + 1;
  for (int p = 0; p < A->nnz; p++) next[A->rowIdx[p] + 1]++;
  for (int i = 0; i < A->n; i++) next[i + 1] += next[i];
  for (int j = 0; j < A->n; j++) {
    for (int p = A->colPtr[j]; p < A->colPtr[j + 1]; p++) {
      const int q = next[A->rowIdx[p]]++;
      solver->colIdx[q] = j, solver->values[q] = A->values[p];
    }
  }
}

static Solver *adopt(System *system, const char *setting) {
  Solver *solver = calloc(1, sizeof *solver);
  int *parameters = solver->parameters;
  if (sscanf(setting, "%d %d %d", &solver->type, parameters + 1, parameters + 7) != 3) fail("the setting needs three numbers", 0);
  parameters[0] = 1;                                    // these, and no defaults
  parameters[9] = solver->type == GENERAL ? 13 : 8;     // small pivots are perturbed to 10 to the minus this
  parameters[10] = parameters[12] = solver->type != DEFINITE; // scaling and matching
  parameters[17] = -1;                                  // count the factor's entries
  parameters[20] = 1;                                   // 2×2 pivots
  parameters[34] = 1;                                   // indices from 0
  solver->n = system->n;
  solver->rowPtr = calloc(system->n + 2, sizeof(int));
  solver->colIdx = calloc(system->nnz + system->n, sizeof(int));
  solver->values = calloc(system->nnz + system->n, sizeof(double));
  (solver->type == GENERAL ? take_rows : take_triangle)(solver, system);
  return solver;
}

static void call(Solver *solver, int phase) {
  int one = 1, quiet = 0, error = 0;
  pardiso(solver->handle, &one, &one, &solver->type, &phase, &solver->n, solver->values, solver->rowPtr, solver->colIdx, NULL,
          &solver->width, solver->parameters, &quiet, solver->columns, solver->x, &error);
  if (error) fail(phase == ANALYZE ? "the analysis failed" : phase == SOLVE ? "the solve failed" : "the factorization failed", error);
}

static void set_right_hand_sides(Solver *solver, double *columns, int width) {
  solver->columns = columns;
  solver->width = width;
  solver->x = realloc(solver->x, sizeof(double) * width * solver->n);
}

static void analyze(Solver *solver) { call(solver, ANALYZE); }

static int factorize(Solver *solver) {
  call(solver, FACTORIZE);
  return 1;
}

static const double *solve(Solver *solver) {
  call(solver, SOLVE);
  return solver->x;
}

static void print_facts(Solver *solver) { printf("\"nnzL\": %d", solver->parameters[17]); }

static void release(Solver *solver) { call(solver, RELEASE); }
