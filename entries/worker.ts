// What a pool's thread runs: dist/worker.js, and its twin for browsers. A thread of the runtime alone never loads the solver.
import { serve } from '@taskfront/runtime';

serve(() => import('../packages/multifrontal/src/codelets'));
