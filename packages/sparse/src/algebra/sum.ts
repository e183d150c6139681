import { invalid } from '@taskfront/errors';
import { allocate, type Columns, checkCount, MAX_COUNT } from '../matrix/columns';

/** αA + βB on the union of the patterns, by merging each pair of columns. */
export function combine(A: Columns, B: Columns, alpha: number, beta: number): Columns {
  const { rows, cols } = A;
  if (B.rows !== rows || B.cols !== cols) {
    throw invalid(`A sum needs matrices of one shape, but these are ${rows} × ${cols} and ${B.rows} × ${B.cols}.`);
  }
  const most = A.colPtr[cols] + B.colPtr[cols];
  checkCount(most, 'entries');
  const sum = {
    rows,
    cols,
    colPtr: allocate(Int32Array, cols + 1),
    rowIdx: allocate(Int32Array, most),
    values: allocate(Float64Array, most),
  };
  let count = 0;
  for (let j = 0; j < cols; j++) {
    let p = A.colPtr[j];
    let q = B.colPtr[j];
    for (const pEnd = A.colPtr[j + 1], qEnd = B.colPtr[j + 1]; p < pEnd || q < qEnd; count++) {
      const a = p < pEnd ? A.rowIdx[p] : MAX_COUNT;
      const b = q < qEnd ? B.rowIdx[q] : MAX_COUNT;
      sum.rowIdx[count] = Math.min(a, b);
      sum.values[count] = (a <= b ? alpha * A.values[p++] : 0) + (b <= a ? beta * B.values[q++] : 0);
    }
    sum.colPtr[j + 1] = count;
  }
  return { ...sum, rowIdx: sum.rowIdx.slice(0, count), values: sum.values.slice(0, count) };
}
