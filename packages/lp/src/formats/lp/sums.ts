// Repeated terms are summed, and a sum of finite numbers may overflow.
import type { SparseMatrix } from '@taskfront/sparse';
import type { Entries } from '../model/entries';
import type { ModelBuilder } from '../model/model-builder';

const OVERFLOW = 'repeated terms add up to more than the largest finite number. Rescale the model.';

export function sumOf(first: number, second: number, model: ModelBuilder, line: number): number {
  const sum = first + second;
  if (!Number.isFinite(sum)) throw model.error(OVERFLOW, line);
  return sum;
}

/** `matrix` is what `entries` gave. */
export function checkSums(entries: Entries, matrix: SparseMatrix, model: ModelBuilder): void {
  if (matrix.nnz === entries.count) return;
  const entry = entries.find(({ row, col }) => !Number.isFinite(matrix.get(row, col)));
  if (entry) throw model.error(OVERFLOW, entry.line);
}
