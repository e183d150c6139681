import { TaskfrontError } from '@taskfront/errors';
import { mismatch, offPattern } from '@taskfront/multifrontal';

/** An error of the real form, told in the complex matrix's own numbering and words. */
export function inComplexTerms(error: unknown): unknown {
  if (!(error instanceof TaskfrontError)) return error;
  const [index, row, col] = [error.index, error.row, error.col].map((k) => (k === undefined ? undefined : k >> 1));
  const told = (message: string): TaskfrontError =>
    new TaskfrontError(error.code, message, { ...(row === undefined ? { index } : { row, col }), cause: error });
  const anyMatrix = "Leave out kind, or use kind: 'auto', for any matrix.";
  switch (error.code) {
    case 'PATTERN_MISMATCH':
      return row === undefined || col === undefined
        ? mismatch('The matrix differs in shape from the one analyzed.')
        : offPattern(row, col);
    case 'NOT_SYMMETRIC':
      if (row === undefined) return told(`The matrix is not square. ${anyMatrix}`);
      return told(
        `The matrix lacks the symmetry that its method needs, at entry (${row}, ${col}), counting from 0. ${anyMatrix}`,
      );
    case 'NOT_POSITIVE_DEFINITE':
      return told(
        `The matrix is not Hermitian positive definite: the pivot of row ${index}, counting from 0, fails. ${anyMatrix}`,
      );
    case 'SINGULAR':
      if (index === undefined) return error;
      return told(
        `The matrix is singular to working precision, at row or column ${index}, counting from 0. allowSingular: true gives its rank, if that is clear.`,
      );
    default:
      return error;
  }
}
