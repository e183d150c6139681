// Says why there is no factor.
import { TaskfrontError } from '@taskfront/errors';
import { checkFinite, type SparseMatrix } from '@taskfront/sparse';

type Code = 'NOT_POSITIVE_DEFINITE' | 'SINGULAR';

const RANK_OPTION: Record<Code, string> = {
  NOT_POSITIVE_DEFINITE: "kind: 'ldl' with allowSingular: true gives its rank.",
  SINGULAR: 'allowSingular: true gives its rank, and solves a consistent system.',
};

export const notFactorized = (): TaskfrontError =>
  new TaskfrontError('NOT_FACTORIZED', 'The last refactorization did not finish. Call refactorize again.');

/** The first column without a nonzero entry, or else the first such row. */
function firstEmptyLine(A: SparseMatrix, exempt: ArrayLike<number>): { index: number; line: string } | undefined {
  const { cols, colPtr, rowIdx, values, symmetric } = A;
  const firstRow = symmetric ? 0 : cols;
  const used = new Uint8Array(firstRow + cols);
  for (let k = 0; k < exempt.length; k++) used[exempt[k]] = 1;
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) if (values[p] !== 0) used[j] = used[firstRow + rowIdx[p]] = 1;
  }
  const first = used.indexOf(0);
  return first < 0
    ? undefined
    : { index: first % cols, line: symmetric ? 'Row and column' : first < cols ? 'Column' : 'Row' };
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
  const empty = firstEmptyLine(A, exempt);
  if (!empty) return new TaskfrontError(code, message, { index });
  const cause = `${empty.line} ${empty.index}, counting from 0, ${A.symmetric ? 'are' : 'is'} empty, so the matrix is singular.`;
  const wayOut = `Remove that unknown, or give it a diagonal entry. ${RANK_OPTION[code]}`;
  return new TaskfrontError(code, `${cause} ${wayOut}`, { index: empty.index });
}

export function singularMessage(code: Code, index: number, line = 'row'): string {
  return (
    `The matrix is singular to working precision: ${line} ${index}, counting from 0, depends on other ${line}s. ` +
    `Look for a missing boundary condition or a repeated equation. ${RANK_OPTION[code]}`
  );
}
