// What a pool's thread runs: dist/worker.cjs, and its twin for browsers. A thread of the runtime alone never loads the solver.
import { serve } from '@taskfront/runtime';
import { sweepUp } from '../packages/loops/src/sweep-up';

const library = {
  programs: () => import('../packages/multifrontal/src/programs'),
  calls: () => import('../packages/multifrontal/src/calls'),
};

serve(library, sweepUp);
