export { type Analysis, type AnalysisStats, analyze, analyzeSync } from './analysis';
export type { Factor, FactorStats } from './factor';
export { factorize, factorizeSync } from './factorize';
export type { SelectedInverse } from './inverse/selected-inverse';
export type {
  AnalyzeOptions,
  FactorOptions,
  Progress,
  RefactorizeOptions,
  Regularization,
  SolveOptions,
} from './options';
export { recordFactorization } from './plan/factor-graph';
export { makePlan } from './plan/plan';
export type { FactorParts } from './results/parts';
export type { Inertia } from './results/pivots';
