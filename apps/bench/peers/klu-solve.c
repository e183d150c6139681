// KLU under the rules of contest.h. A refactorization keeps the first one's pivots, unchecked.
#include <klu.h>

#include "contest.h"

struct Solver {
  System *system;
  klu_common common;
  klu_symbolic *symbolic;
  klu_numeric *numeric;
  double *columns, *x;
  int width;
};

static Solver *adopt(System *system, const char *setting) {
  Solver *solver = calloc(1, sizeof *solver);
  solver->system = system;
  klu_defaults(&solver->common);
  return solver;
}

static void set_right_hand_sides(Solver *solver, double *columns, int width) {
  solver->columns = columns;
  solver->width = width;
  solver->x = realloc(solver->x, sizeof(double) * width * solver->system->n);
}

static void analyze(Solver *solver) {
  solver->symbolic = klu_analyze(solver->system->n, solver->system->colPtr, solver->system->rowIdx, &solver->common);
  if (!solver->symbolic) fail("the analysis failed", solver->common.status);
}

static int factorize(Solver *solver) {
  const System *A = solver->system;
  if (solver->numeric) klu_refactor(A->colPtr, A->rowIdx, A->values, solver->symbolic, solver->numeric, &solver->common);
  else solver->numeric = klu_factor(A->colPtr, A->rowIdx, A->values, solver->symbolic, &solver->common);
  if (solver->common.status != KLU_OK) fail("the factorization failed", solver->common.status);
  return 1;
}

static const double *solve(Solver *solver) {
  const int n = solver->system->n;
  memcpy(solver->x, solver->columns, sizeof(double) * solver->width * n);
  klu_solve(solver->symbolic, solver->numeric, n, solver->width, solver->x, &solver->common);
  return solver->x;
}

static void print_facts(Solver *solver) {
  const klu_numeric *numeric = solver->numeric;
  klu_flops(solver->symbolic, solver->numeric, &solver->common);
  printf("\"nnzL\": %.0f, \"flops\": %.0f", (double)numeric->lnz + numeric->unz + numeric->nzoff - numeric->n,
         solver->common.flops);
}

static void release(Solver *solver) {
  klu_free_numeric(&solver->numeric, &solver->common);
  klu_free_symbolic(&solver->symbolic, &solver->common);
}
