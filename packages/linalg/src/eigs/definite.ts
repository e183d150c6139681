// Counting, and the inner product, both need M to be positive semidefinite, or else A to be definite.
import { TaskfrontError } from '@taskfront/errors';
import { type FactorOptions, SquareSystem } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { SparseMatrix } from '@taskfront/sparse';
import type { Problem } from './problem';
import { hasCode } from './shifted-factor';
import { scaledRowSums } from './units';

/** Round-off in M, as a share of its diagonal: it is semidefinite if the first makes it definite, and definite if it can spare the second. */
const MASS_ROUND_OFF = 1e-10;
const MASS_MARGIN = 1e-14;

export interface Kind {
  isBuckling: boolean;
  /** In the inner product, a squared length that is no more than this share of its diagonal terms is round-off. */
  swamped: number;
}

/** The row that shows A not to be definite with this share of its diagonal added, or −1. Empty rows pass if `mayBeEmpty`. */
function* failingRow(
  A: SparseMatrix,
  share: number,
  mayBeEmpty: boolean,
  options: FactorOptions,
  sync: boolean,
): Steps<number> {
  const diagonal = A.diagonal();
  const sums = scaledRowSums(
    A,
    diagonal.map((entry) => Math.abs(entry) || 1),
  );
  const row = diagonal.findIndex((entry, i) => entry <= 0 && (sums[i] > 0 || !mayBeEmpty));
  if (row >= 0 || diagonal.every((entry, i) => (2 + share) * entry >= sums[i] && share !== 0)) return row;
  try {
    const changed = A.add(SparseMatrix.fromDiagonal(diagonal.map((entry) => (entry === 0 ? 1 : share * entry))));
    (yield* SquareSystem.start(changed, options, sync)).release();
    return -1;
  } catch (error) {
    if (hasCode(error, 'NOT_POSITIVE_DEFINITE') || hasCode(error, 'SINGULAR')) return error.index ?? 0;
    throw error;
  }
}

/** `options` hold an analysis of both patterns. */
export function* kindOf({ A, M, hasMass, copies }: Problem, options: FactorOptions, sync: boolean): Steps<Kind> {
  if (!hasMass || (yield* failingRow(M, -MASS_MARGIN, true, options, sync)) < 0)
    return { isBuckling: false, swamped: MASS_MARGIN / 2 };
  const inM = yield* failingRow(M, MASS_ROUND_OFF, true, options, sync);
  if (inM < 0) return { isBuckling: false, swamped: MASS_ROUND_OFF };
  const inA = yield* failingRow(A, 0, false, options, sync);
  if (inA < 0) return { isBuckling: true, swamped: 0 };
  const [rowM, rowA] = [inM, inA].map((row) => Math.floor(row / copies));
  const message = `M must be positive semidefinite, or else A positive definite, as in buckling. But row ${rowM} of M and row ${rowA} of A, counting from 0, show that neither is. A structure needs supports that stop every rigid motion.`;
  throw new TaskfrontError('NOT_POSITIVE_DEFINITE', message, { index: rowM });
}
