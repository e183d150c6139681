export { type Matrix, rowsOf } from './analysis/input';
export {
  type AnalyzeOptions,
  checkFactorOptions,
  type Kind,
  type Progress,
  type RefactorizeOptions,
  type Regularization,
  type SolveOptions,
} from './analysis/options';
export { type Analysis, type AnalysisStats, analyze, analyzeSync } from './analyze';
export type { Factor, FactorStats } from './factor';
export { factorize, factorizeSync } from './factorize';
export type { FactorParts } from './results/parts';
export type { Inertia } from './results/pivots';
export type { SelectedInverse } from './results/selected-inverse';
export { isWorthAStep } from './solve/refinement';
export { unitDiagonal } from './solve/residual';
export { isSeveral, takeRightHandSides, type Vector } from './solve/solve';
export type { FactorOptions } from './start';
