import { invalid } from '@taskfront/errors';
import { allocate, type Columns, checkCount, type Scalable } from '../storage/columns';
import { mirrored } from '../storage/mirror';
import { arraysOf, withKernels } from './column-kernels';
import { Draft } from './draft';

export const shapeOf = ({ rows, cols }: Pick<Columns, 'rows' | 'cols'>): string => `${rows} × ${cols}`;

/** αA + βB on the union of the patterns. */
export function combine(A: Columns, B: Columns, alpha: number, beta: number): Columns {
  const { rows, cols, colPtr, rowIdx } = A;
  if (B.rows !== rows || B.cols !== cols) {
    throw invalid(`A sum needs matrices of one shape, but these are ${shapeOf(A)} and ${shapeOf(B)}.`);
  }
  if (B.colPtr !== colPtr || B.rowIdx !== rowIdx) return merge(A, B, alpha, beta);
  const values = allocate(Float64Array, colPtr[cols]);
  for (let p = 0, a = A.values, b = B.values; p < values.length; p++) values[p] = alpha * a[p] + beta * b[p];
  return { rows, cols, colPtr, rowIdx, values };
}

function merge(A: Columns, B: Columns, alpha: number, beta: number): Columns {
  const room = A.colPtr[A.cols] + B.colPtr[B.cols];
  checkCount(room, 'entries');
  const draft = new Draft(A.rows, A.cols, room);
  withKernels(A, B, ({ add }) => add(...arraysOf(A), ...arraysOf(B), ...arraysOf(draft), Float64Array.of(alpha, beta)));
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
