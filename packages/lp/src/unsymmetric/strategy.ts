import { analyzePattern, type SymbolicFactor } from '@taskfront/sparse';
import { type Columns, transpose } from '../columns';
import { BasisFactor } from '../lu/basis-factor';
import { resolveBasisOptions } from '../lu/basis-options';
import { SparseVector } from '../lu/sparse-vector';

/** The factors of a square matrix whose rows and columns have their largest entries near 1. */
export interface SquareLu {
  readonly entries: number;
  /** The columns that got no pivot. */
  readonly dependent: number[];
  /** May overwrite b, and its own last result. */
  solve(b: Float64Array, transposed: boolean): Float64Array;
}

/** Fronts need this share of the diagonal present, and of the other entries mirrored; otherwise they hold many zeros. */
const LEAST_SYMMETRY = 0.6;
/** With fewer flops per entry of the factor, fronts are too small to repay their setting up. */
const LEAST_INTENSITY = 16;
/** A smaller matrix is factorized in less time than it takes to analyze. */
const LEAST_ENTRIES = 2000;

/**
 * The fronts of A + Aᵀ, if they are the better way. On a mesh, Markowitz's rule leaves the diagonal whenever a pivot
 * is small, and then fills in many times more than a symmetric ordering.
 */
export function planFronts(A: Columns): SymbolicFactor | undefined {
  const { cols, colPtr, rowIdx, values } = A;
  if (values.length < LEAST_ENTRIES) return undefined;
  let diagonal = 0;
  for (let j = 0; j < cols; j++) for (let p = colPtr[j]; p < colPtr[j + 1]; p++) if (rowIdx[p] === j) diagonal++;
  if (diagonal < LEAST_SYMMETRY * cols) return undefined;
  const lower = lowerPatternOfSum(A);
  const offDiagonal = values.length - diagonal;
  const mirrored = 2 * (offDiagonal - lower.rowIdx.length);
  if (mirrored < LEAST_SYMMETRY * offDiagonal) return undefined;
  const fronts = analyzePattern(lower);
  return fronts.flops >= LEAST_INTENSITY * fronts.nnzL ? fronts : undefined;
}

/** The pattern of A + Aᵀ below the diagonal, by merging each sorted column with its row. */
function lowerPatternOfSum(A: Columns): Pick<Columns, 'cols' | 'colPtr' | 'rowIdx'> {
  const { cols } = A;
  const T = transpose(A);
  const colPtr = new Int32Array(cols + 1);
  const rowIdx = new Int32Array(A.rowIdx.length);
  let count = 0;
  for (let j = 0; j < cols; j++) {
    for (let p = A.colPtr[j], q = T.colPtr[j]; p < A.colPtr[j + 1] || q < T.colPtr[j + 1]; ) {
      const inColumn = p < A.colPtr[j + 1] ? A.rowIdx[p] : cols;
      const inRow = q < T.colPtr[j + 1] ? T.rowIdx[q] : cols;
      const i = Math.min(inColumn, inRow);
      if (inColumn === i) p++;
      if (inRow === i) q++;
      if (i > j) rowIdx[count++] = i;
    }
    colPtr[j + 1] = count;
  }
  return { cols, colPtr, rowIdx: rowIdx.subarray(0, count) };
}

/** The basis LU, with all of A as the basis. */
export function markowitzLu(A: Columns, pivotThreshold: number, singularTolerance: number): SquareLu {
  const factor = new BasisFactor(A, resolveBasisOptions({ pivotThreshold, singularTolerance, maxUpdates: 0 }));
  const dependent = factor.factorize(new Int32Array(A.cols).map((_, j) => j)).map(({ column }) => column);
  const { factors, freshEntries } = factor;
  const x = new SparseVector(A.rows);
  return {
    entries: freshEntries,
    dependent,
    solve(b, transposed) {
      x.clear();
      for (let i = 0; i < b.length; i++) if (b[i] !== 0) x.accumulate(i, b[i]);
      if (transposed) factors.btran(x);
      else factors.ftran(x, false);
      return x.values;
    },
  };
}
