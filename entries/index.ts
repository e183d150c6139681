export { type ErrorCode, TaskfrontError } from '@taskfront/errors';
export {
  Assembler,
  BlockMatrix,
  backwardError,
  type CscArrays,
  type CsrArrays,
  type DenseBlock,
  type MatrixEntries,
  type ReadOptions,
  readMatrix,
  type Source,
  SparseMatrix,
  type Triplets,
} from '@taskfront/sparse';
