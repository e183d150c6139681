import { TaskfrontError } from '@taskfront/errors';
import { breathe, type Steps } from '@taskfront/runtime';
import { allocate, SparseMatrix, weightedGram } from '@taskfront/sparse';
import type { Columns } from '../columns';

const MOST_ENTRIES = 2 ** 31 - 1;
/** Entries of A that the search for the pattern reads between looks at the clock. */
const SLICE = 2 ** 20;
/** And those that an estimate of its size reads. */
const SAMPLED_PRODUCTS = 2 ** 16;

/** A with ascending rows in each column, its transpose, and its dense columns. */
export interface Split {
  readonly A: Columns;
  readonly byRows: Columns;
  readonly dense: Int32Array;
}

/** The size of a matrix to factorize, and the multiplications that form it. */
export interface Size {
  order: number;
  entries: number;
  products: number;
}

/** That of the bordered product, before it is made. Its entries are counted in a sample of the rows. */
export function sizeOfProduct(split: Split): Size {
  const { rows, cols, colPtr } = split.A;
  const place = placesOf(split);
  let products = 0;
  let border = 0;
  for (let j = 0; j < cols; j++) {
    const length = colPtr[j + 1] - colPtr[j];
    if (place[j] < 0) products += (length * (length - 1)) / 2;
    else border += length;
  }
  const stride = Math.ceil((products + 1) / SAMPLED_PRODUCTS);
  const [seen, next] = [new Int32Array(rows).fill(-1), new Int32Array(rows)];
  for (let i = Math.min(rows, stride) >> 1; i < rows; i += stride) listRow(split, place, i, seen, next, undefined);
  const sampled = next.reduce((sum, count) => sum + count, 0);
  const entries = rows + border + Math.min(products, Math.min(rows, stride) * sampled);
  return { order: rows + split.dense.length, entries, products: products + 2 * colPtr[cols] };
}

/** For each column of A, its place among the dense ones, or -1. */
function placesOf({ A, dense }: Split): Int32Array {
  const place = new Int32Array(A.cols).fill(-1);
  for (let k = 0; k < dense.length; k++) place[dense[k]] = k;
  return place;
}

/**
 * The lower triangle of Aₛ Θₛ Aₛᵀ, over the sparse columns, or with `bordered` that of
 *
 *     [ Aₛ Θₛ Aₛᵀ   A_d Θ_d^½ ]
 *     [ Θ_d^½ A_dᵀ     −I     ]
 *
 * The border is scaled by Θ_d^½ so that a weight may be zero. Each column starts with its diagonal entry.
 */
export class Product {
  /** The diagonal of the whole A Θ Aᵀ. */
  readonly diagonal: Float64Array;
  private readonly refill: (weights: Float64Array) => void;
  /** Θ, with zeros for the dense columns. */
  private readonly sparseTheta: Float64Array | undefined;

  private constructor(
    private readonly split: Split,
    readonly matrix: SparseMatrix,
  ) {
    const { A, byRows, dense } = split;
    this.diagonal = new Float64Array(A.rows);
    this.refill = weightedGram(A, byRows, matrix);
    if (dense.length > 0) this.sparseTheta = new Float64Array(A.cols);
  }

  static *of(split: Split, bordered: boolean, signal?: AbortSignal): Steps<Product> {
    return new Product(split, yield* findPattern(split, split.A.rows + (bordered ? split.dense.length : 0), signal));
  }

  form(theta: Float64Array): void {
    const { diagonal, sparseTheta, split, matrix } = this;
    const { rows, colPtr, rowIdx, values } = split.A;
    const { colPtr: start, values: entries } = matrix;
    if (sparseTheta) {
      sparseTheta.set(theta);
      for (const j of split.dense) sparseTheta[j] = 0;
    }
    this.refill(sparseTheta ?? theta);
    for (let i = 0; i < rows; i++) diagonal[i] = entries[start[i]];
    // The border ends each column, so it is filled from the back.
    const end = matrix.cols > rows ? start.slice(1) : undefined;
    for (const j of split.dense.slice().reverse()) {
      const root = Math.sqrt(theta[j]);
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
        diagonal[rowIdx[p]] += theta[j] * values[p] * values[p];
        if (end) entries[--end[rowIdx[p]]] = root * values[p];
      }
    }
  }
}

function* findPattern(split: Split, order: number, signal?: AbortSignal): Steps<SparseMatrix> {
  const place = placesOf(split);
  const next = new Int32Array(order);
  function* list(rowIdx: Int32Array | undefined): Steps<void> {
    const seen = new Int32Array(split.A.rows).fill(-1);
    for (let i = 0; i < order; yield* breathe(signal)) {
      for (let read = 0; i < order && read < SLICE; i++) {
        if (rowIdx) rowIdx[next[i]] = i;
        next[i]++;
        read += listRow(split, place, i, seen, next, rowIdx);
      }
    }
  }
  yield* list(undefined);
  const colPtr = new Int32Array(order + 1);
  let count = 0;
  for (let i = 0; i < order; i++) {
    count += next[i];
    if (count > MOST_ENTRIES) {
      const message = 'A Θ Aᵀ has more entries than a matrix can hold. Name the longest columns in denseColumns.';
      throw new TaskfrontError('TOO_LARGE', message);
    }
    next[i] = colPtr[i];
    colPtr[i + 1] = count;
  }
  const rowIdx = allocate(Int32Array, count);
  yield* list(rowIdx);
  const values = allocate(Float64Array, count).fill(-1, colPtr[split.A.rows]);
  return SparseMatrix.wrap({ rows: order, cols: order, colPtr, rowIdx, values, symmetric: true });
}

/**
 * For each entry of row i before the diagonal, advances `next` of its column, and writes i there. Rows come in turn, so
 * the columns end sorted. Returns about how many entries of A it read.
 */
function listRow(
  { A, byRows, dense }: Split,
  place: Int32Array,
  i: number,
  seen: Int32Array,
  next: Int32Array,
  list: Int32Array | undefined,
): number {
  const { rows, colPtr, rowIdx } = A;
  if (i >= rows) {
    for (let p = colPtr[dense[i - rows]]; p < colPtr[dense[i - rows] + 1]; p++) {
      if (list) list[next[rowIdx[p]]] = i;
      next[rowIdx[p]]++;
    }
    return rows;
  }
  let read = 0;
  for (let q = byRows.colPtr[i], last = byRows.colPtr[i + 1], found = 0; q < last && found < i; q++) {
    const j = byRows.rowIdx[q];
    if (place[j] >= 0) continue;
    read += colPtr[j + 1] - colPtr[j];
    for (let p = colPtr[j], col = rowIdx[p]; col < i; col = rowIdx[++p]) {
      if (seen[col] === i) continue;
      seen[col] = i;
      found++;
      if (list) list[next[col]] = i;
      next[col]++;
    }
  }
  return read;
}
