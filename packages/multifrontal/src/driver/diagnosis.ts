// Says why a pivot failed.
import { TaskfrontError } from '@taskfront/errors';
import { checkFinite, type SparseMatrix } from '@taskfront/sparse';

type Code = 'NOT_POSITIVE_DEFINITE' | 'SINGULAR';

/** Whether a task gave up on a pivot, as opposed to an abort or a fault of the pool. */
export function isFailedPivot(error: unknown): error is TaskfrontError & { index: number } {
  return error instanceof TaskfrontError && error.code === 'SINGULAR' && error.index !== undefined;
}

function firstEmptyRow({ cols, colPtr, rowIdx, values }: SparseMatrix, exempt: ArrayLike<number>): number {
  const used = new Uint8Array(cols);
  for (let k = 0; k < exempt.length; k++) used[exempt[k]] = 1;
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) if (values[p] !== 0) used[j] = used[rowIdx[p]] = 1;
  }
  return used.indexOf(0);
}

export interface Failure {
  code: Code;
  index: number;
  /** The cause and the way out, unless the input has a plainer fault. */
  message: string;
  /** The indices of a Schur complement, whose rows may be empty. */
  exempt: ArrayLike<number>;
}

/** A NaN or an empty row makes some pivot fail, so nobody looks for one until then. */
export function explain(A: SparseMatrix, { code, index, message, exempt }: Failure): TaskfrontError {
  checkFinite(A);
  const empty = firstEmptyRow(A, exempt);
  if (empty < 0) return new TaskfrontError(code, message, { index });
  const cause = `Row and column ${empty}, counting from 0, are empty, so the matrix is singular.`;
  return new TaskfrontError(code, `${cause} Remove that unknown, or give it a diagonal entry.`, { index: empty });
}

export function singularMessage(index: number): string {
  return (
    `The matrix is singular to working precision: row ${index}, counting from 0, depends on other rows. ` +
    "Look for a missing boundary condition or a repeated constraint. kind: 'ldl' with allowSingular: true gives its rank."
  );
}
