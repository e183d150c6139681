import { type Analysis, type AnalyzeOptions, beginAnalysis } from '@taskfront/multifrontal';
import { runAsync, runSync } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';

/** Up to this many entries, an analysis is over before the pool would have started, which a small factor never needs. */
const QUICK_ENTRIES = 150_000;

export function analyzeFor(matrix: SparseMatrix, options: AnalyzeOptions): Analysis | Promise<Analysis> {
  const isQuick = matrix.nnz <= QUICK_ENTRIES;
  return (isQuick ? runSync : runAsync)(beginAnalysis(matrix, options, isQuick));
}
