// The main loop: factorize, judge, try again.

import { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import type { MethodOptions } from '../analysis/options';
import { giveUpThreads } from '../plan/setup';
import { offerOutOfCore } from '../plan/way-out';
import { isSound } from '../solve/singularity';
import { LdlSolver } from './methods/ldl';
import type { Solver } from './methods/solver';

/**
 * Factorizes the solver's values until a factor is accepted, and returns the solver that holds it. That is another one
 * if, under kind 'auto', Cholesky has given way to LDLᵀ.
 */
export function* factorizeUntilAccepted(first: Solver, options: MethodOptions): Steps<Solver> {
  let solver = first;
  try {
    for (;;) {
      solver.finished = solver.proven = false;
      solver.factorizations++;
      solver.closeIfReadOnly();
      const ending = yield* solver.factorize(options);

      if (ending.is === 'lackOfRoom') {
        if (ending.threads === 1)
          throw yield* offerOutOfCore(ending.refusal, solver.analysis, solver.shape, solver.setup);
        // The plan gave memory to threads that delayed pivots now need.
        solver.closeEngine();
        yield* giveUpThreads(solver.setup);
        continue;
      }

      if (ending.is === 'finished') solver.figures = ending.figures;
      const verdict = ending.is === 'finished' ? solver.judge(ending.findings) : 'singular';
      if (verdict === 'doubtful') solver.proven = yield* isSound(solver, options.signal);
      solver.finished = verdict === 'sound' || (verdict === 'doubtful' && solver.proven);
      if (solver.finished) return solver;

      if (solver.increaseQuality(verdict !== 'unstable')) continue;
      const refusal = solver.refusal(ending.is === 'failed' ? ending.index : undefined);
      if (options.kind !== 'auto' || refusal.code !== 'NOT_POSITIVE_DEFINITE') throw refusal;
      solver = asLdl(solver, options);
    }
  } finally {
    if (solver !== first && !solver.finished) solver.release();
  }
}

/** On the same analysis. */
function asLdl(cholesky: Solver, options: MethodOptions): Solver {
  cholesky.closeEngine();
  const { analysis, setup, matrix } = cholesky;
  return new LdlSolver({ analysis, setup, options, values: matrix.values, borrowed: true, analyzed: false });
}

/** Earlier values may have left a matching, a scaling or a threshold that costs these more memory than they need. */
export function* refactorizeUntilAccepted(solver: Solver, options: MethodOptions): Steps<Solver> {
  try {
    return yield* factorizeUntilAccepted(solver, options);
  } catch (error) {
    if (!(error instanceof TaskfrontError && error.code === 'TOO_LARGE' && solver.startAfresh())) throw error;
  }
  return yield* factorizeUntilAccepted(solver, options);
}
