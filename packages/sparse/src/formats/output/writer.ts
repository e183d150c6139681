import type { SparseMatrix } from '../../matrix/sparse-matrix';
import type { ComplexSymmetry } from '../../matrix/storage/complex-columns';
import type { Pieces } from './pieces';

/** A checked copy, which the caller cannot change while it is written. */
export interface MatrixToWrite {
  /** The real part, and the imaginary part if there is one. */
  parts: SparseMatrix[];
  symmetry: ComplexSymmetry;
}

/** Likewise. Each vector is a list of its parts, and all have as many parts, of one length. */
export type VectorsToWrite = Float64Array[][];

/** One format. What it must refuse, it refuses when it is called, before anything is written. */
export interface Writer {
  matrix(matrix: MatrixToWrite): Pieces;
  vectors(vectors: VectorsToWrite): Pieces;
}
