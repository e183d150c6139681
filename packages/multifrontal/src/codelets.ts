// What pool threads run for the solver.
export { planOnWorker } from './driver/setup';
export { prepare } from './driver/storage';
export { inverseProgram } from './inverse/takahashi';
export { factorProgram } from './numeric/factor-program';
export { solveProgram } from './solve/solve-program';
