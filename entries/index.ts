export { type ErrorCode, TaskfrontError } from '@taskfront/errors';
export {
  backwardError,
  type ReadOptions,
  readMatrix,
  type Source,
  SparseMatrix,
  type Triplets,
} from '@taskfront/sparse';
