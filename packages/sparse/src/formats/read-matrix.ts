import type { SparseMatrix } from '../matrix/sparse-matrix';
import type { ReadOptions, Source } from './input/source';
import { readText } from './input/text-scanner';
import { parseMatrixMarket } from './matrix-market';

export function readMatrix(source: Source, options?: ReadOptions): Promise<SparseMatrix> {
  return readText(source, parseMatrixMarket, options);
}
