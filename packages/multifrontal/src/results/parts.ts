import { TaskfrontError } from '@taskfront/errors';
import { allocate, invert, type Scaling, SparseMatrix } from '@taskfront/sparse';
import { warnIfPastLimit } from '../plan/limits';
import type { Factorization } from '../solve/factorization';

/**
 * With p and q the permutations and r and c the scalings: r[p[i]] · A(p[i], q[j]) · c[q[j]] = (L D U)(i, j). For a
 * symmetric factor, U is Lᵀ, and the columns' permutation and scaling are the rows'.
 */
export interface FactorParts {
  /** Lower triangular. Except for Cholesky, its diagonal is 1. */
  L: SparseMatrix;
  /** For LDLᵀ: symmetric, of 1×1 and 2×2 blocks. Otherwise the identity. */
  D: SparseMatrix;
  permutation: Int32Array<ArrayBuffer>;
  scaling: Float64Array<ArrayBuffer>;
  /** Of an LU alone. U is upper triangular. */
  U?: SparseMatrix;
  columnPermutation?: Int32Array<ArrayBuffer>;
  columnScaling?: Float64Array<ArrayBuffer>;
}

type Add = (row: number, col: number, value: number) => void;

const MOST_ENTRIES = 2 ** 31 - 1;
/** While `matrixOfEntries` works, it holds each entry and its index twice. */
export const ENTRY_BYTES = 24;

/** A square matrix from a listing of its entries, which is called twice. It is counted first, so it is made once. */
export function matrixOfEntries(n: number, symmetric: boolean, list: (add: Add) => void): SparseMatrix {
  const colPtr = new Int32Array(n + 1);
  let count = 0;
  list((row) => {
    colPtr[row + 1]++;
    count++;
  });
  if (count > MOST_ENTRIES) throw new TaskfrontError('TOO_LARGE', `${count} entries are more than a matrix can hold.`);
  for (let i = 0; i < n; i++) colPtr[i + 1] += colPtr[i];
  const next = colPtr.slice(0, n);
  const rowIdx = allocate(Int32Array, count);
  const values = allocate(Float64Array, count);
  list((row, col, value) => {
    rowIdx[next[row]] = col;
    values[next[row]++] = value;
  });
  // Listed by rows, so that transposing sorts each column.
  const sorted = SparseMatrix.wrap({ rows: n, cols: n, colPtr, rowIdx, values }).transpose();
  return SparseMatrix.wrap({ ...sorted, symmetric });
}

/** The entries of A above its diagonal blocks were left out of the factorization. In U they are L⁻¹ times those. */
function listAboveBlocks(factor: Factorization, L: SparseMatrix, add: Add): void {
  const { matrix, engine, analysis } = factor;
  const { rows, cols } = factor.scaling as Scaling;
  const blockOf = analysis.matched?.blockOf as Int32Array;
  const [positionOf, columns] = [invert(engine.order(0)), engine.order(1)];
  const x = new Float64Array(matrix.cols);
  for (const [k, j] of columns.entries()) {
    const reached = new Set<number>();
    for (let p = matrix.colPtr[j]; p < matrix.colPtr[j + 1]; p++) {
      const position = positionOf[matrix.rowIdx[p]];
      if (blockOf[columns[position]] === blockOf[j]) continue;
      x[position] = matrix.values[p] * rows[matrix.rowIdx[p]] * cols[j];
      reached.add(position);
    }
    for (const i of reached) for (let p = L.colPtr[i] + 1; p < L.colPtr[i + 1]; p++) reached.add(L.rowIdx[p]);
    for (const i of Int32Array.from(reached).sort()) {
      for (let p = L.colPtr[i] + 1; p < L.colPtr[i + 1]; p++) x[L.rowIdx[p]] -= L.values[p] * x[i];
      if (x[i] !== 0) add(i, k, x[i]);
      x[i] = 0;
    }
  }
}

export function partsOf(factor: Factorization): FactorParts {
  const { engine, scaling, matrix, kind } = factor;
  const n = matrix.cols;
  const { peakBytes, nnzL, nnzU = 0 } = factor.figures;
  warnIfPastLimit('parts()', peakBytes + ENTRY_BYTES * (nnzL + nnzU), factor.setup);
  const d = engine.diagonal();
  const L = matrixOfEntries(n, false, (add) =>
    engine.forEachEntry(0, (i, j, value) => value !== 0 && add(i, j, value)),
  );
  const D = matrixOfEntries(n, true, (add) => {
    for (let k = 0; k < n; k++) {
      add(k, k, kind === 'ldl' ? d[2 * k] : 1);
      if (d[2 * k + 1] !== 0) add(k + 1, k, d[2 * k + 1]);
    }
  });
  const parts = { L, D, permutation: engine.order(0), scaling: scaling?.rows.slice() ?? new Float64Array(n).fill(1) };
  if (matrix.symmetric) return parts;
  const U = matrixOfEntries(n, false, (add) => {
    engine.forEachEntry(1, (j, i, value) => d[2 * i] * value !== 0 && add(i, j, d[2 * i] * value));
    listAboveBlocks(factor, L, add);
  });
  return { ...parts, U, columnPermutation: engine.order(1), columnScaling: scaling?.cols.slice() };
}
