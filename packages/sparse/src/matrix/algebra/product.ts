// Gustavson's product: column j of A B is the sum of the columns of A that column j of B names.
import { invalid } from '@taskfront/errors';
import { allocate, type Columns, type Scalable, transposeColumns } from '../storage/columns';
import { sortColumns } from '../storage/compress';
import { mirrored } from '../storage/mirror';
import { arraysOf, MOST_IN_ORDER, withKernels } from './column-kernels';
import { Draft } from './draft';
import { shapeOf } from './sum';

/** Room for this multiple of the operands' entries spares most products a copy. Past that many, it grows only at need. */
const ROOM = 4;
const MOST_ROOM = 2 ** 26;

/** No more than the terms that there would be if the columns of A were equally long. */
function roomFor(A: Columns, B: Columns): number {
  const [a, b] = [A.colPtr[A.cols], B.colPtr[B.cols]];
  return Math.min(Math.ceil(a / Math.max(1, A.cols)) * b, ROOM * (a + b), MOST_ROOM);
}

function isAnyColumnLong({ cols, colPtr }: Columns): boolean {
  for (let j = 0; j < cols; j++) if (colPtr[j + 1] - colPtr[j] > MOST_IN_ORDER) return true;
  return false;
}

/** The end of the columns of B, from `from` on, that take about this many terms. */
function endOfSlice(A: Columns, B: Columns, from: number, terms: number): number {
  if (terms === Number.POSITIVE_INFINITY) return B.cols;
  let end = from;
  for (let q = B.colPtr[from], count = 0; end < B.cols && count < terms; end++) {
    for (; q < B.colPtr[end + 1]; q++) count += A.colPtr[B.rowIdx[q] + 1] - A.colPtr[B.rowIdx[q]];
  }
  return end;
}

/**
 * A B, with a pause after about `terms` multiplications. With `lower`, only the lower triangle is computed, and the result
 * is marked symmetric.
 */
export function* productInSlices(A: Columns, B: Columns, lower: boolean, terms: number): Generator<void, Scalable> {
  const draft = new Draft(A.rows, B.cols, roomFor(A, B));
  const met = allocate(Int32Array, A.rows);
  let isSorted = false;
  for (let from = 0; from < B.cols; yield) {
    const end = endOfSlice(A, B, from, terms);
    const [colPtr, ...entries] = arraysOf(draft);
    from = withKernels(A, B, ({ multiply }, isNative) => {
      isSorted = isNative;
      return multiply(...arraysOf(A), ...arraysOf(B), colPtr.subarray(0, end + 1), ...entries, met, from, lower);
    });
    if (from === end) continue;
    draft.grow(draft.rowIdx.length + 1, colPtr[from]);
    met.fill(0);
  }
  const result = draft.finish(lower);
  return isSorted && !isAnyColumnLong(result) ? result : { ...sortColumns(result), symmetric: lower };
}

export function gustavson(A: Columns, B: Columns, lower: boolean): Scalable {
  const slices = productInSlices(A, B, lower, Number.POSITIVE_INFINITY);
  for (let state = slices.next(); ; state = slices.next()) if (state.done) return state.value;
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
  const full = mirrored(A);
  return gustavson(A.symmetric ? full : transposeColumns(A), full, true);
}

/**
 * Refills C, whose pattern holds the lower triangle of A Aᵀ, with that of A diag(weights) Aᵀ for any weights. The rows of
 * each column of A must ascend.
 */
export function gramRefill(A: Columns, byRows: Columns, C: Columns): (weights: Float64Array) => void {
  const places = allocate(Int32Array, byRows.rowIdx.length);
  const next = A.colPtr.slice();
  for (let q = 0; q < places.length; q++) places[q] = next[byRows.rowIdx[q]]++;
  const operands = [...arraysOf(A), ...arraysOf(byRows), ...arraysOf(C)] as const;
  const sums = new Float64Array(C.rows);
  return (weights) => withKernels(A, A, (kernels) => kernels.refillGram(...operands, places, weights, sums));
}

/** PᵀAP, which is symmetric if A is. */
export function congruence(A: Scalable, P: Scalable): Scalable {
  if (A.rows !== A.cols) throw invalid(`PᵀAP needs a square A, but this one is ${shapeOf(A)}.`);
  const right = mirrored(P);
  return gustavson(P.symmetric ? right : transposeColumns(P), product(A, right), A.symmetric);
}
