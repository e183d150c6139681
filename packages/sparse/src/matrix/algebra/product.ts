// Gustavson's product: column j of A B is the sum of the columns of A that column j of B names.
import { invalid } from '@taskfront/errors';
import type { Scalable } from '../../scaling/exponents';
import { allocate, type Columns, transposeColumns } from '../columns';
import { sortColumns } from '../compress';
import { mirrored } from '../mirror';
import { Draft } from './draft';
import { shapeOf } from './sum';

/** Rows are kept in order as they come, up to this many in a column. Past that it is cheaper to sort at the end. */
const MOST_IN_ORDER = 64;
/** Room for this multiple of the operands' entries spares most products a copy. */
const ROOM = 3;

/** With `lower`, only the lower triangle is computed, and the result is marked symmetric. */
function gustavson(A: Columns, B: Columns, lower: boolean): Scalable {
  const { rows, colPtr: aPtr, rowIdx: aRows, values: a } = A;
  const { cols, colPtr: bPtr, rowIdx: bRows, values: b } = B;
  const draft = new Draft(rows, cols, ROOM * (aPtr[A.cols] + bPtr[cols]));
  const { colPtr } = draft;
  // For each row: its sum, and one more than the last column that it was met in.
  const sums = allocate(Float64Array, rows);
  const met = allocate(Int32Array, rows);
  let isSorted = true;
  for (let j = 0, count = 0; j < cols; colPtr[++j] = count) {
    const start = count;
    const firstRow = lower ? j : 0;
    for (let q = bPtr[j], qEnd = bPtr[j + 1]; q < qEnd; q++) {
      const factor = b[q];
      const pEnd = aPtr[bRows[q] + 1];
      let p = aPtr[bRows[q]];
      if (count + pEnd - p > draft.rowIdx.length) draft.grow(count + pEnd - p, count);
      const { rowIdx } = draft;
      while (p < pEnd && aRows[p] < firstRow) p++;
      for (; p < pEnd; p++) {
        const i = aRows[p];
        if (met[i] > j) {
          sums[i] += factor * a[p];
          continue;
        }
        met[i] = j + 1;
        sums[i] = factor * a[p];
        let at = count++;
        if (at - start >= MOST_IN_ORDER) isSorted = false;
        else for (; at > start && rowIdx[at - 1] > i; at--) rowIdx[at] = rowIdx[at - 1];
        rowIdx[at] = i;
      }
    }
    for (let p = start, { rowIdx, values } = draft; p < count; p++) values[p] = sums[rowIdx[p]];
  }
  const result = draft.finish(lower);
  return isSorted ? result : { ...sortColumns(result), symmetric: lower };
}

function checkShapes(A: Columns, B: Columns): void {
  if (A.cols === B.rows) return;
  throw invalid(`A ${shapeOf(A)} matrix cannot multiply a ${shapeOf(B)} one, which would need ${A.cols} rows.`);
}

/** A B. The square of a symmetric matrix is symmetric. */
export function product(A: Scalable, B: Scalable): Scalable {
  checkShapes(A, B);
  const left = mirrored(A);
  return gustavson(left, A === B ? left : mirrored(B), A === B && A.symmetric);
}

/** AᵀA. */
export function gram(A: Scalable): Scalable {
  const whole = mirrored(A);
  return gustavson(A.symmetric ? whole : transposeColumns(A), whole, true);
}

/** PᵀAP, which is symmetric if A is. */
export function congruence(A: Scalable, P: Scalable): Scalable {
  if (A.rows !== A.cols) throw invalid(`PᵀAP needs a square A, but this one is ${shapeOf(A)}.`);
  const right = mirrored(P);
  return gustavson(P.symmetric ? right : transposeColumns(P), product(A, right), A.symmetric);
}
