// The forms in which `solve` and `backwardError` take a matrix and its vectors.
import { invalid } from '@taskfront/errors';
import type { BlockMatrix } from './block-matrix';
import type { MathjsMatrix } from './conversions';
import { SparseMatrix } from './sparse-matrix';

interface MathjsMarks {
  isMatrix?: boolean;
  mathjs?: string;
}

/** A mathjs matrix, or its JSON form. */
function isMathjs(given: unknown): given is MathjsMatrix {
  const marks = given as MathjsMarks | null | undefined;
  return marks?.isMatrix === true || marks?.mathjs === 'DenseMatrix' || marks?.mathjs === 'SparseMatrix';
}

/** A mathjs matrix is converted. Anything else is left for the checks. */
export const ownMatrix = (A: SparseMatrix | BlockMatrix | MathjsMatrix): SparseMatrix | BlockMatrix =>
  isMathjs(A) ? SparseMatrix.fromMathjs(A) : A;

/** The same for a mathjs vector, or a matrix of one column. */
export function ownVector(given: ArrayLike<number> | MathjsMatrix, name: string): ArrayLike<number> {
  if ((given as MathjsMarks | null | undefined)?.isMatrix !== true) return given as ArrayLike<number>;
  const elements = (given as unknown as { toArray(): (number | number[])[] }).toArray();
  if (!elements.some((row) => Array.isArray(row) && row.length !== 1)) return elements.flat();
  throw invalid(`${name} is a mathjs matrix of several columns. Pass an array of its columns.`);
}

/** An empty array is an empty list, unless the vectors have no elements. */
export function isSeveral(b: unknown, n: number): b is readonly unknown[] {
  return Array.isArray(b) && (b.length === 0 ? n > 0 : typeof b[0] === 'object' && b[0] !== null);
}
