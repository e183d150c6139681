// SPQR's least squares under the rules of contest.h, for one right-hand side. Settings: default, amd, metis.
// Its backslash applies Q as it goes and keeps none of it, which is its fastest way. All of that counts as the solve.
#include <SuiteSparseQR_C.h>

#include "contest.h"

// As in cholmod-solve.c.
void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) {
  body(data);
}

struct Solver {
  cholmod_common common;
  cholmod_sparse *A;
  cholmod_dense B, *X;
  int ordering;
};

static Solver *adopt(System *system, const char *setting) {
  Solver *solver = calloc(1, sizeof *solver);
  cholmod_l_start(&solver->common);
  cholmod_sparse *A = cholmod_l_allocate_sparse(system->rows, system->n, system->nnz, 1, 1, 0, CHOLMOD_REAL, &solver->common);
  if (!A) fail("out of memory", 0);
  for (int j = 0; j <= system->n; j++) ((long *)A->p)[j] = system->colPtr[j];
  for (int p = 0; p < system->nnz; p++) ((long *)A->i)[p] = system->rowIdx[p];
  memcpy(A->x, system->values, system->nnz * sizeof(double));
  solver->A = A;
  solver->B = (cholmod_dense){.nrow = A->nrow, .ncol = 1, .nzmax = A->nrow, .d = A->nrow, .x = system->b, .xtype = CHOLMOD_REAL};
  solver->ordering = !strcmp(setting, "amd") ? SPQR_ORDERING_AMD : !strcmp(setting, "metis") ? SPQR_ORDERING_METIS : SPQR_ORDERING_DEFAULT;
  return solver;
}

static void set_right_hand_sides(Solver *solver, double *columns, int width) {}

static void analyze(Solver *solver) {}

static int factorize(Solver *solver) {
  return 1;
}

static const double *solve(Solver *solver) {
  release(solver);
  solver->X = SuiteSparseQR_C_backslash(solver->ordering, SPQR_DEFAULT_TOL, solver->A, &solver->B, &solver->common);
  if (!solver->X) fail("SPQR failed", solver->common.status);
  return solver->X->x;
}

static void print_facts(Solver *solver) {
  printf("\"rank\": %ld", (long)solver->common.SPQR_istat[4]);
}

static void release(Solver *solver) {
  cholmod_l_free_dense(&solver->X, &solver->common);
}
