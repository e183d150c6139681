export { type ErrorCode, TaskfrontError } from '@taskfront/errors';
export { backwardError, SparseMatrix, type Triplets } from '@taskfront/sparse';
