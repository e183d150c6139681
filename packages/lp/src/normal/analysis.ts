import { type Analysis, type AnalyzeOptions, analyze, analyzeSync } from '@taskfront/multifrontal';
import type { SparseMatrix } from '@taskfront/sparse';

/** Up to this many entries, an analysis is over before the pool would have started, which a small factor never needs. */
const QUICK_ENTRIES = 150_000;

export function analyzeFor(matrix: SparseMatrix, options: AnalyzeOptions): Analysis | Promise<Analysis> {
  return (matrix.nnz <= QUICK_ENTRIES ? analyzeSync : analyze)(matrix, options);
}
