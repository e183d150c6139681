import { invalid } from '@taskfront/errors';
import type { Scalable } from '../../scaling/exponents';
import { allocate, type Columns, checkCount } from '../columns';
import { mirrored } from '../mirror';
import { Draft } from './draft';

export const shapeOf = ({ rows, cols }: Pick<Columns, 'rows' | 'cols'>): string => `${rows} × ${cols}`;

function areEqual(a: Int32Array, b: Int32Array, count: number): boolean {
  if (a === b) return true;
  for (let k = 0; k < count; k++) if (a[k] !== b[k]) return false;
  return true;
}

type Pattern = Omit<Columns, 'values'>;

export function haveOnePattern(A: Pattern, B: Pattern): boolean {
  if (A.rows !== B.rows || A.cols !== B.cols) return false;
  return areEqual(A.colPtr, B.colPtr, A.cols + 1) && areEqual(A.rowIdx, B.rowIdx, A.colPtr[A.cols]);
}

/** αA + βB on the union of the patterns. */
export function combine(A: Columns, B: Columns, alpha: number, beta: number): Columns {
  const { rows, cols, colPtr, rowIdx } = A;
  if (B.rows !== rows || B.cols !== cols) {
    throw invalid(`A sum needs matrices of one shape, but these are ${shapeOf(A)} and ${shapeOf(B)}.`);
  }
  if (!haveOnePattern(A, B)) return merge(A, B, alpha, beta);
  const values = allocate(Float64Array, colPtr[cols]);
  for (let p = 0, a = A.values, b = B.values; p < values.length; p++) values[p] = alpha * a[p] + beta * b[p];
  return { rows, cols, colPtr, rowIdx, values };
}

function merge(A: Columns, B: Columns, alpha: number, beta: number): Columns {
  const { rows, cols, colPtr: aPtr, rowIdx: aRows, values: a } = A;
  const { colPtr: bPtr, rowIdx: bRows, values: b } = B;
  checkCount(aPtr[cols] + bPtr[cols], 'entries');
  const draft = new Draft(rows, cols, aPtr[cols] + bPtr[cols]);
  const { colPtr, rowIdx, values } = draft;
  for (let j = 0, p = 0, q = 0, count = 0; j < cols; colPtr[++j] = count) {
    const pEnd = aPtr[j + 1];
    const qEnd = bPtr[j + 1];
    for (; p < pEnd; p++) {
      const row = aRows[p];
      let value = alpha * a[p];
      for (; q < qEnd && bRows[q] < row; q++) {
        rowIdx[count] = bRows[q];
        values[count++] = beta * b[q];
      }
      if (q < qEnd && bRows[q] === row) value += beta * b[q++];
      rowIdx[count] = row;
      values[count++] = value;
    }
    for (; q < qEnd; q++) {
      rowIdx[count] = bRows[q];
      values[count++] = beta * b[q];
    }
  }
  const { symmetric: _, ...columns } = draft.finish(false);
  return columns;
}

/** A + βB. */
export function sum(A: Scalable, B: Scalable, beta: number): Scalable {
  const symmetric = A.symmetric && B.symmetric;
  return { ...(symmetric ? combine(A, B, 1, beta) : combine(mirrored(A), mirrored(B), 1, beta)), symmetric };
}

export function scaled({ rows, cols, colPtr, rowIdx, values, symmetric }: Scalable, factor: number): Scalable {
  const products = allocate(Float64Array, colPtr[cols]);
  for (let p = 0; p < products.length; p++) products[p] = factor * values[p];
  return { rows, cols, colPtr, rowIdx, values: products, symmetric };
}
