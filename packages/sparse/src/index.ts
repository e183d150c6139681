export { type Description, describeMatrix, Fields, type Inflow, Outflow } from './formats/factor/fields';
export { holdsFactor, readFactorFile } from './formats/factor/read';
export { type FileProgress, type SaveOptions, writeFactorFile } from './formats/factor/write';
export { parseNumber } from './formats/input/number';
export type { ReadOptions, Source } from './formats/input/source';
export { quote, readText, type TextScanner } from './formats/input/text-scanner';
export { type Destination, writeLines } from './formats/output/pieces';
export { readAnyMatrix, readAnyVectors, readComplexMatrix, readMatrix, readVectors } from './formats/read';
export type { ReadMatrixOptions, ReadVectorsOptions } from './formats/request';
export { type AnyMatrix, partsOf } from './formats/stored-matrix';
export type { AnyVectors } from './formats/vectors';
export { writeMatrix, writeVectors } from './formats/write';
export { type TriangularBlocks, triangularBlocks } from './matching/block-triangular';
export { type Matching, weightedMatching } from './matching/weighted-matching';
export { gramRefill, gustavson, productInSlices } from './matrix/algebra/product';
export { haveOnePattern, spread } from './matrix/algebra/refill';
export { addMultiple, addProduct, addTransposed, dot } from './matrix/algebra/vectors';
export { Assembler } from './matrix/assembler';
export { backwardError } from './matrix/backward-error';
export { BlockMatrix } from './matrix/block-matrix';
export { checkFinite, checkStructure, firstDamaged, firstNotFinite } from './matrix/checks';
export { ComplexMatrix, type ComplexTriplets, isComplexVector } from './matrix/complex-matrix';
export { evenedOut, firstNotReal, type Standing } from './matrix/complex-symmetry';
export type { CscArrays, CsrArrays, MathjsMatrix, MatrixEntries, Triplets } from './matrix/conversions';
export type { DenseBlock } from './matrix/dense-block';
export { type Grid, gridMatrix } from './matrix/grid';
export {
  largestMagnitude,
  lengthOf,
  modulus,
  normInf,
  productError,
  roundingOf,
  rowSums,
  square,
} from './matrix/norms';
export { isSeveral, ownMatrix, ownVector } from './matrix/operands';
export { refilledOut } from './matrix/out';
export { unitFor } from './matrix/powers-of-two';
export { SparseMatrix } from './matrix/sparse-matrix';
export { accelerateWith } from './matrix/storage/accelerator';
export { accumulate, allocate, checkCount, findEntry, type Scalable } from './matrix/storage/columns';
export type { ComplexColumns, ComplexSymmetry, ComplexVector } from './matrix/storage/complex-columns';
export { ABOVE, BELOW, sidesOf } from './matrix/storage/fold';
export { bothTriangles, countBothTriangles } from './matrix/storage/mirror';
export {
  exactLowerTriangle,
  expandSymmetric,
  isSymmetric,
  lowerTriangle,
} from './matrix/symmetry';
export type { Elimination } from './ordering/assembly-tree';
export { Choice } from './ordering/choice';
export type { Dissection, Split } from './ordering/dissection/dissect';
export { Random } from './ordering/dissection/random';
export { bucketSort, identity, invert, type Pattern } from './ordering/graph';
export { orderByMinimumDegree } from './ordering/minimum-degree';
export {
  type CheckedOptions,
  checkOrderingOptions,
  type OrderingMethod,
  type OrderingOptions,
} from './ordering/options';
export type { OrderingProblem, Rules } from './ordering/problem';
export { type Shape, shapeOf as shapeOfGraph } from './ordering/shape';
export { equilibrate, fittedRows } from './scaling/equilibrate';
export { LogProduct } from './scaling/log-product';
export { canReuseScaling, lineSums, type Scaling } from './scaling/scaling';
export {
  advanceMinimumDegree,
  beginDissection,
  beginElimination,
  beginMinimumDegree,
  beginSplit,
  countUpdateRows,
  endDissection,
  endMinimumDegree,
  endSplit,
  evaluate,
  findCandidate,
  findSupernodes,
  finishPiece,
  orderByBand,
  prepareOrdering,
  shapeOfCore,
  sizeOfFactor,
  splitPiece,
} from './symbolic/stages';
export { buildSymbolicFactor, type SymbolicFactor } from './symbolic/symbolic-factor';
