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
  checkLoadOptions,
  type Kind,
  type LoadOptions,
  meansOf,
  type NullSpaceOptions,
  type Progress,
  type RefactorizeOptions,
  type Regularization,
  type SolveOptions,
  signalAmong,
  warnOfThreads,
} from './analysis/options';
export { type Analysis, type AnalysisStats, analyze, analyzeSync, beginAnalysis } from './driver/analyze';
export { Factor } from './driver/factor';
export { factorize, factorizeSync } from './driver/factorize';
export { notFactorized } from './driver/methods/diagnosis';
export type { Solver } from './driver/methods/solver';
export { describeOptions, type Purpose, readOptions } from './driver/saved';
export { fieldsOf, isSharedFactor, type SharedFactor } from './driver/shared-factor';
export { solveIfSmall } from './driver/small';
export { needsOwner } from './driver/solve';
export type { FactorOptions } from './driver/start';
export { type FactorStats, type Scope, SquareSystem, type System } from './driver/system';
export { Turns } from './driver/turns';
export { FIXED_PROGRAM } from './numeric/fixed/program';
export type { FactorParts } from './results/parts';
export { type Inertia, inertiaOf } from './results/pivots';
export type { SelectedInverse } from './results/selected-inverse';
export { applyInverse } from './solve/factorization';
export { solveRefined } from './solve/refined-solve';
export { type Gap, refine, refineAsync } from './solve/refinement';
export { Residual, unitDiagonal } from './solve/residual';
export {
  listRightHandSides,
  outputsFor,
  overflowed,
  pairWithOutputs,
  takeRightHandSides,
  type Vector,
  WORST_ERROR,
} from './solve/sides';
export { isSound } from './solve/singularity';
