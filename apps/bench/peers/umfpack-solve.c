// UMFPACK under the rules of contest.h. It has its default settings.
#include <umfpack.h>

#include "contest.h"

struct Solver {
  System *system;
  double control[UMFPACK_CONTROL], info[UMFPACK_INFO], *columns, *x;
  void *symbolic, *numeric;
  int width;
};

static Solver *adopt(System *system, const char *setting) {
  Solver *solver = calloc(1, sizeof *solver);
  solver->system = system;
  umfpack_di_defaults(solver->control);
  return solver;
}

static void set_right_hand_sides(Solver *solver, double *columns, int width) {
  solver->columns = columns;
  solver->width = width;
  solver->x = realloc(solver->x, sizeof(double) * width * solver->system->n);
}

static void analyze(Solver *solver) {
  const System *A = solver->system;
  int status = umfpack_di_symbolic(A->n, A->n, A->colPtr, A->rowIdx, A->values, &solver->symbolic, solver->control, 0);
  if (status != UMFPACK_OK) fail("the analysis failed", status);
}

static int factorize(Solver *solver) {
  const System *A = solver->system;
  if (solver->numeric) umfpack_di_free_numeric(&solver->numeric);
  int status = umfpack_di_numeric(A->colPtr, A->rowIdx, A->values, solver->symbolic, &solver->numeric, solver->control,
                                  solver->info);
  if (status != UMFPACK_OK) fail("the factorization failed", status);
  return 1;
}

static const double *solve(Solver *solver) {
  const System *A = solver->system;
  for (size_t k = 0; k < (size_t)solver->width; k++) {
    umfpack_di_solve(UMFPACK_A, A->colPtr, A->rowIdx, A->values, solver->x + k * A->n, solver->columns + k * A->n,
                     solver->numeric, solver->control, 0);
  }
  return solver->x;
}

static void print_facts(Solver *solver) {
  const double *info = solver->info;
  printf("\"nnzL\": %.0f, \"flops\": %.0f", info[UMFPACK_LNZ] + info[UMFPACK_UNZ] - solver->system->n, info[UMFPACK_FLOPS]);
}

static void release(Solver *solver) {
  umfpack_di_free_numeric(&solver->numeric);
  umfpack_di_free_symbolic(&solver->symbolic);
}
