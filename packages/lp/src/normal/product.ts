import { TaskfrontError, WORK_A_CHECK } from '@taskfront/errors';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { gramRefill, gustavson, identity, type Pattern, productInSlices, SparseMatrix } from '@taskfront/sparse';
import { type Columns, selectColumns, transpose } from '../columns';

const MOST_ENTRIES = 2 ** 31 - 1;
/** The multiplications for an estimate of the product's size. */
const SAMPLED_PRODUCTS = 2 ** 14;
/** More rows would cost a fair share of the product itself. */
const SAMPLED_ROWS = 64;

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
  const [products, border] = countProducts(colPtr, placesOf(split));
  const stride = Math.max(Math.ceil((products + 1) / SAMPLED_PRODUCTS), Math.ceil(rows / SAMPLED_ROWS));
  const first = Math.min(rows, stride) >> 1;
  const sample = identity(Math.ceil((rows - first) / stride)).map((k) => first + k * stride);
  const sampled = countBefore(gustavson(split.A, sparseRows(split, sample), false), sample);
  const entries = rows + border + Math.min(products, Math.min(rows, stride) * sampled);
  return { order: rows + split.dense.length, entries, products: products + 2 * colPtr[cols] };
}

/** The products below the diagonal, and the entries of the dense columns. */
function countProducts(colPtr: Int32Array, place: Int32Array): [products: number, border: number] {
  let products = 0;
  let border = 0;
  for (let j = 0; j < place.length; j++) {
    const length = colPtr[j + 1] - colPtr[j];
    if (place[j] < 0) products += (length * (length - 1)) / 2;
    else border += length;
  }
  return [products, border];
}

/** The entries of each column k that lie before row ends[k]. */
function countBefore({ colPtr, rowIdx }: Pattern, ends: Int32Array): number {
  let count = 0;
  for (let k = 0; k < ends.length; k++) {
    for (let p = colPtr[k]; p < colPtr[k + 1] && rowIdx[p] < ends[k]; p++) count++;
  }
  return count;
}

/** These rows of A as columns, without their entries in the dense columns. */
function sparseRows(split: Split, chosen: Int32Array): Columns {
  const lines = selectColumns(split.byRows, chosen);
  if (split.dense.length === 0) return lines;
  const { cols, colPtr, rowIdx, values } = lines;
  const place = placesOf(split);
  for (let k = 0, p = 0, count = 0; k < cols; colPtr[++k] = count) {
    for (const end = colPtr[k + 1]; p < end; p++) {
      rowIdx[count] = rowIdx[p];
      values[count] = values[p];
      if (place[rowIdx[p]] < 0) count++;
    }
  }
  return { ...lines, rowIdx: rowIdx.subarray(0, colPtr[cols]), values: values.subarray(0, colPtr[cols]) };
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
    this.refill = gramRefill(A, byRows, matrix);
    if (dense.length > 0) this.sparseTheta = new Float64Array(A.cols);
  }

  static *of(split: Split, bordered: boolean, signal?: AbortSignal): Steps<Product> {
    return new Product(split, yield* findPattern(split, bordered, signal));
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

function* findPattern(split: Split, bordered: boolean, signal?: AbortSignal): Steps<SparseMatrix> {
  const { A, byRows, dense } = split;
  if (A.rows * A.rows > MOST_ENTRIES && sizeOfProduct(split).entries > MOST_ENTRIES) {
    const message = 'A Θ Aᵀ has more entries than a matrix can hold. Name the longest columns in denseColumns.';
    throw new TaskfrontError('TOO_LARGE', message);
  }
  const right = dense.length > 0 ? sparseRows(split, identity(A.rows)) : byRows;
  const slices = productInSlices(A, right, true, WORK_A_CHECK);
  let state = slices.next();
  for (; !state.done; state = slices.next()) yield* yieldToEventLoop(signal);
  const product = SparseMatrix.wrap(state.value);
  const hasEmptyRow = product.colPtr.some((start, i) => start === product.colPtr[i + 1]);
  const corner = hasEmptyRow
    ? product.add(SparseMatrix.wrap({ ...SparseMatrix.identity(A.rows), symmetric: true }))
    : product;
  if (!bordered) return corner;
  const border = SparseMatrix.wrap(transpose(selectColumns(A, dense)));
  const blocks = [
    [corner, null],
    [border, SparseMatrix.identity(dense.length).scale(-1)],
  ];
  return SparseMatrix.fromBlocks(blocks, { symmetric: true });
}
