// The inner loops of sums and products. JavaScript checks every access, which makes them three times slower than
// C, so the native addon has twins of them, with the same results to the bit.
import { invalid } from '@taskfront/errors';
import { type Arrays, accelerator, type ColumnKernels } from '../storage/accelerator';
import type { Columns } from '../storage/columns';

/** As in the addon's columns.h. */
export const MOST_IN_ORDER = 64;
/** Fewer entries do not repay loading the addon. */
const LEAST_FOR_NATIVE = 2 ** 11;

export const arraysOf = ({ colPtr, rowIdx, values }: Pick<Columns, 'colPtr' | 'rowIdx' | 'values'>): Arrays => [
  colPtr,
  rowIdx,
  values,
];

const IN_JAVASCRIPT: ColumnKernels = {
  add(aPtr, aRows, a, bPtr, bRows, b, colPtr, rowIdx, values, [alpha, beta]) {
    for (let j = 0, p = 0, q = 0, count = 0; j < colPtr.length - 1; colPtr[++j] = count) {
      const qEnd = bPtr[j + 1];
      for (const pEnd = aPtr[j + 1]; p < pEnd; p++) {
        const row = aRows[p];
        for (; q < qEnd && bRows[q] < row; q++) {
          rowIdx[count] = bRows[q];
          values[count++] = beta * b[q];
        }
        rowIdx[count] = row;
        values[count++] = q < qEnd && bRows[q] === row ? alpha * a[p] + beta * b[q++] : alpha * a[p];
      }
      for (; q < qEnd; q++) {
        rowIdx[count] = bRows[q];
        values[count++] = beta * b[q];
      }
    }
  },

  multiply(aPtr, aRows, a, bPtr, bRows, b, colPtr, rowIdx, values, met, from, lower) {
    for (let j = from, count = colPtr[j]; j < colPtr.length - 1; colPtr[++j] = count) {
      const start = count;
      for (let q = bPtr[j], qEnd = bPtr[j + 1]; q < qEnd; q++) {
        const factor = b[q];
        const pEnd = aPtr[bRows[q] + 1];
        let p = aPtr[bRows[q]];
        if (count + pEnd - p > rowIdx.length) return j;
        while (lower && p < pEnd && aRows[p] < j) p++;
        for (; p < pEnd; p++) {
          const i = aRows[p];
          if (met[i] > start) values[met[i] - 1] += factor * a[p];
          else {
            rowIdx[count] = i;
            values[count] = factor * a[p];
            met[i] = ++count;
          }
        }
      }
    }
    return colPtr.length - 1;
  },

  addTransposed(colPtr, rowIdx, values, v, base, out, number) {
    const sign = number[0];
    let largest = 0;
    for (let j = 0, p = 0, cols = colPtr.length - 1; j < cols; j++) {
      const end = colPtr[j + 1];
      let sum = 0;
      // The engine checks each array once a turn, so unrolling pays.
      for (; p + 3 < end; p += 4) {
        sum += values[p] * v[rowIdx[p]] + values[p + 1] * v[rowIdx[p + 1]];
        sum += values[p + 2] * v[rowIdx[p + 2]] + values[p + 3] * v[rowIdx[p + 3]];
      }
      if (p + 1 < end) sum += values[p] * v[rowIdx[p++]] + values[p] * v[rowIdx[p++]];
      if (p < end) sum += values[p] * v[rowIdx[p++]];
      sum = base[j] + sign * sum;
      out[j] = sum;
      if (Math.abs(sum) > largest) largest = Math.abs(sum);
    }
    number[0] = largest;
  },

  refillGram(aPtr, aRows, a, bPtr, bRows, b, colPtr, rowIdx, values, places, weights, sums) {
    for (let i = 0; i < bPtr.length - 1; i++) {
      for (let q = bPtr[i], last = bPtr[i + 1]; q < last; q++) {
        const j = bRows[q];
        if (weights[j] === 0) continue;
        const factor = weights[j] * b[q];
        const end = aPtr[j + 1];
        let p = places[q];
        for (; p + 3 < end; p += 4) {
          sums[aRows[p]] += factor * a[p];
          sums[aRows[p + 1]] += factor * a[p + 1];
          sums[aRows[p + 2]] += factor * a[p + 2];
          sums[aRows[p + 3]] += factor * a[p + 3];
        }
        for (; p < end; p++) sums[aRows[p]] += factor * a[p];
      }
      for (let p = colPtr[i], end = colPtr[i + 1]; p < end; p++) {
        values[p] = sums[rowIdx[p]];
        sums[rowIdx[p]] = 0;
      }
    }
  },
};

export function withKernels<Result>(
  A: Columns,
  B: Columns,
  work: (kernels: ColumnKernels, isNative: boolean) => Result,
): Result {
  const native = A.colPtr[A.cols] + B.colPtr[B.cols] >= LEAST_FOR_NATIVE && accelerator();
  try {
    return work(native || IN_JAVASCRIPT, Boolean(native));
  } catch (error) {
    throw native && error instanceof RangeError
      ? invalid(`A matrix is damaged: ${error.message}. Only its values may be changed.`)
      : error;
  }
}
