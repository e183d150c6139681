// What pool threads run for the solver.

export { sweepUp } from '@taskfront/dense';
export { beginAnalysis, endAnalysis } from '@taskfront/sparse';
export { planOnWorker } from './driver/setup';
export { prepareTables } from './driver/storage';
export { inverseProgram } from './inverse/takahashi';
export { factorProgram } from './numeric/factor-program';
export { wholeAnalysis } from './ordering';
export { dissectionProgram } from './ordering/dissection-tasks';
export { recordGraphs } from './plan/plan';
export { solveProgram } from './solve/solve-program';
