export { checkFinite, checkStructure } from './matrix/checks';
export { backwardError, normInf } from './matrix/norms';
export { SparseMatrix, type Triplets } from './matrix/sparse-matrix';
export { expandSymmetric, lowerTriangle } from './matrix/symmetry';
export type { Pattern } from './ordering/graph';
export type { OrderingMethod, OrderingOptions } from './ordering/options';
export { analyzePattern } from './symbolic/analyze-pattern';
export type { SymbolicFactor } from './symbolic/symbolic-factor';
