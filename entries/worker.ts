// What a pool's thread runs: dist/worker.cjs, and its twin for browsers. A thread of the runtime alone never loads the solver.
import { serve } from '@taskfront/runtime';

const library = {
  programs: () => import('../packages/multifrontal/src/programs'),
  calls: () => import('../packages/multifrontal/src/calls'),
};

/** What an application's Piscina calls, on a thread that it lends. */
export const serveOnLoan = serve(library);
