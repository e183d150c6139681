// CHOLMOD under the rules of contest.h. Settings: metis, amd, default, ldl (simplicial, AMD), ldl-natural.
#include <cholmod.h>

#include "contest.h"

// Debian's CHOLMOD opens OpenMP regions for every supernode, which slows it up to 5×. This runs them inline.
void GOMP_parallel(void (*body)(void *), void *data, unsigned threads, unsigned flags) {
  body(data);
}

struct Solver {
  cholmod_common common;
  cholmod_sparse lower, *upper;
  cholmod_factor *L;
  cholmod_dense B, *X, *Y, *E;
};

static Solver *adopt(System *system, const char *setting) {
  Solver *solver = calloc(1, sizeof *solver);
  cholmod_common *common = &solver->common;
  cholmod_start(common);
  common->print = 0;
  if (strncmp(setting, "ldl", 3) == 0) common->supernodal = CHOLMOD_SIMPLICIAL;
  if (strcmp(setting, "metis") == 0 || strcmp(setting, "amd") == 0) {
    common->nmethods = 1;
    common->method[0].ordering = strcmp(setting, "amd") == 0 ? CHOLMOD_AMD : CHOLMOD_METIS;
  } else if (strcmp(setting, "ldl-natural") == 0) {
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_NATURAL;
    common->postorder = 0;
  }
  solver->lower = (cholmod_sparse){
      .nrow = system->n, .ncol = system->n, .nzmax = system->nnz, .p = system->colPtr, .i = system->rowIdx,
      .x = system->values, .stype = -1, .itype = CHOLMOD_INT, .xtype = CHOLMOD_REAL, .sorted = 1, .packed = 1};
  solver->upper = cholmod_transpose(&solver->lower, 1, common);
  if (!solver->upper) fail("cholmod_transpose failed", common->status);
  return solver;
}

static void set_right_hand_sides(Solver *solver, double *columns, int width) {
  size_t n = solver->lower.nrow;
  solver->B = (cholmod_dense){.nrow = n, .ncol = width, .nzmax = n * width, .d = n, .x = columns, .xtype = CHOLMOD_REAL};
}

static void analyze(Solver *solver) {
  solver->L = cholmod_analyze(solver->upper, &solver->common);
  if (!solver->L) fail("cholmod_analyze failed", solver->common.status);
}

static int factorize(Solver *solver) {
  // It gets the triangle that costs it the fewest transposes.
  cholmod_factor *L = solver->L;
  int lower = !L->is_super == (L->ordering != CHOLMOD_NATURAL);
  cholmod_factorize(lower ? &solver->lower : solver->upper, L, &solver->common);
  if (solver->common.status < CHOLMOD_OK) fail("cholmod_factorize failed", solver->common.status);
  if (L->minor < L->n) fail("a pivot failed", L->minor);
  return 1;
}

static const double *solve(Solver *s) {
  if (!cholmod_solve2(CHOLMOD_A, s->L, &s->B, NULL, &s->X, NULL, &s->Y, &s->E, &s->common)) {
    fail("cholmod_solve2 failed", s->common.status);
  }
  return s->X->x;
}

static void print_facts(Solver *solver) {
  printf("\"nnzL\": %.0f, \"flops\": %.0f, \"method\": \"%s\"", solver->common.lnz, solver->common.fl,
         solver->L->is_super ? "supernodal" : "simplicial");
}

static void release(Solver *solver) { cholmod_free_factor(&solver->L, &solver->common); }
