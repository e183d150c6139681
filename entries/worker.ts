// What a pool's thread runs: dist/worker.cjs, and its twin for browsers. A thread of the runtime alone never loads the solver.
import { serve } from '@taskfront/runtime';

serve({
  programs: () => import('../packages/multifrontal/src/programs'),
  calls: () => import('../packages/multifrontal/src/calls'),
});
