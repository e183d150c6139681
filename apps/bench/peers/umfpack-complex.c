// UMFPACK's complex LU under the rules of contest.h, for one right-hand side. Settings: default, metis.
#include <umfpack.h>

#include "contest.h"

struct Solver {
  System *system;
  double control[UMFPACK_CONTROL], info[UMFPACK_INFO], *x;
  void *symbolic, *numeric;
};

static Solver *adopt(System *system, const char *setting) {
  Solver *solver = calloc(1, sizeof *solver);
  *solver = (Solver){.system = system, .x = malloc(2 * sizeof(double) * system->n)};
  umfpack_zi_defaults(solver->control);
  if (strcmp(setting, "metis") == 0) solver->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_METIS;
  return solver;
}

static void set_right_hand_sides(Solver *solver, double *columns, int width) {}

// Without an array of imaginary parts, UMFPACK takes the two parts side by side.
#define MATRIX(Z) (Z)->colPtr, (Z)->rowIdx, (Z)->values, 0

static void analyze(Solver *solver) {
  int n = solver->system->n;
  int status = umfpack_zi_symbolic(n, n, MATRIX(solver->system), &solver->symbolic, solver->control, 0);
  if (status != UMFPACK_OK) fail("the complex analysis failed", status);
}

static int factorize(Solver *solver) {
  umfpack_zi_free_numeric(&solver->numeric);
  int status = umfpack_zi_numeric(MATRIX(solver->system), solver->symbolic, &solver->numeric, solver->control, solver->info);
  if (status != UMFPACK_OK) fail("the complex factorization failed", status);
  return 1;
}

static const double *solve(Solver *solver) {
  umfpack_zi_solve(UMFPACK_A, MATRIX(solver->system), solver->x, 0, solver->system->b, 0, solver->numeric, solver->control, 0);
  return solver->x;
}

static void print_facts(Solver *solver) {
  printf("\"flops\": %.0f", solver->info[UMFPACK_FLOPS]);
}

static void release(Solver *solver) {
  umfpack_zi_free_numeric(&solver->numeric);
  umfpack_zi_free_symbolic(&solver->symbolic);
}
