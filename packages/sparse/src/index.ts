export { checkFinite, checkStructure } from './matrix/checks';
export { backwardError, normInf } from './matrix/norms';
export { SparseMatrix, type Triplets } from './matrix/sparse-matrix';
export { expandSymmetric, lowerTriangle } from './matrix/symmetry';
