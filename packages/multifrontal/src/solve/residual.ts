import type { SparseMatrix } from '@taskfront/sparse';

/** r = b − A x, and beside it |A| |x|, with no allocation. */
export function residual(
  A: SparseMatrix,
  transposed: boolean,
  x: Float64Array,
  b: Float64Array,
  r: Float64Array,
  terms: Float64Array,
): void {
  r.set(b);
  terms.fill(0);
  if (A.symmetric) subtractSymmetric(A, x, r, terms);
  else if (transposed) subtractTransposed(A, x, r, terms);
  else subtractPlain(A, x, r, terms);
}

function subtractSymmetric(
  { cols, colPtr, rowIdx, values }: SparseMatrix,
  x: Float64Array,
  r: Float64Array,
  terms: Float64Array,
): void {
  for (let j = 0; j < cols; j++) {
    const xj = x[j];
    const end = colPtr[j + 1];
    let p = colPtr[j];
    let sum = p < end && rowIdx[p] === j ? values[p++] * xj : 0;
    let size = Math.abs(sum);
    for (; p < end; p++) {
      const i = rowIdx[p];
      const below = values[p] * xj;
      const beside = values[p] * x[i];
      r[i] -= below;
      terms[i] += Math.abs(below);
      sum += beside;
      size += Math.abs(beside);
    }
    r[j] -= sum;
    terms[j] += size;
  }
}

function subtractPlain(
  { cols, colPtr, rowIdx, values }: SparseMatrix,
  x: Float64Array,
  r: Float64Array,
  terms: Float64Array,
): void {
  for (let j = 0; j < cols; j++) {
    const xj = x[j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const term = values[p] * xj;
      r[rowIdx[p]] -= term;
      terms[rowIdx[p]] += Math.abs(term);
    }
  }
}

function subtractTransposed(
  { cols, colPtr, rowIdx, values }: SparseMatrix,
  x: Float64Array,
  r: Float64Array,
  terms: Float64Array,
): void {
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    let size = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const term = values[p] * x[rowIdx[p]];
      sum += term;
      size += Math.abs(term);
    }
    r[j] -= sum;
    terms[j] = size;
  }
}
