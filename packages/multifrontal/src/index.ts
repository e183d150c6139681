export {
  checked,
  checkValues,
  checkVector,
  type Matrix,
  mismatch,
  offPattern,
  unchecked,
} from './analysis/input';
export {
  type Abortable,
  type AnalyzeOptions,
  checkFactorOptions,
  type Kind,
  type NullSpaceOptions,
  type Progress,
  type RefactorizeOptions,
  type Regularization,
  type SolveOptions,
  signalAmong,
  warnOfThreads,
} from './analysis/options';
export { type Analysis, type AnalysisStats, analyze, analyzeSync, beginAnalysis } from './analyze';
export { Factor } from './factor';
export { factorize, factorizeSync } from './factorize';
export type { Solver } from './methods/solver';
export type { FactorParts } from './results/parts';
export { type Inertia, inertiaOf } from './results/pivots';
export type { SelectedInverse } from './results/selected-inverse';
export { applyInverse } from './solve/inverse';
export { solveRefined } from './solve/refined-solve';
export { type Gap, refine, refineAsync } from './solve/refinement';
export { Residual, unitDiagonal } from './solve/residual';
export { isSound } from './solve/singularity';
export {
  listRightHandSides,
  outputsFor,
  overflowed,
  pairWithOutputs,
  takeRightHandSides,
  type Vector,
  WORST_ERROR,
} from './solve/solve';
export type { FactorOptions } from './start';
export { type FactorStats, notFactorized, type Scope, SquareSystem, type System } from './system';
export { Turns } from './turns';
