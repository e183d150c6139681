export { type ErrorCode, TaskfrontError } from '@taskfront/errors';
export {
  Assembler,
  BlockMatrix,
  backwardError,
  type CscArrays,
  type CsrArrays,
  type DenseBlock,
  type Destination,
  type MatrixEntries,
  type ReadOptions,
  readMatrix,
  readVectors,
  type Source,
  SparseMatrix,
  type Triplets,
  writeMatrix,
  writeVectors,
} from '@taskfront/sparse';
