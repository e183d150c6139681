// A weakness among a few columns, such as the depth of a point that is barely seen, needs no dense vector. One of the
// columns is replaced by what it adds to the others, at unit length, and the factor is that of B T for a sparse T.
import { addMultiple, dot, lengthOf, SparseMatrix } from '@taskfront/sparse';
import { piecesOf } from './pieces';
import { subtractProduct } from './tall';

/** x = T y, and `image` is B T. */
export interface Change {
  T: SparseMatrix;
  image: SparseMatrix;
}

/** A piece costs the square of its columns for each of its rows. */
const MOST_COLUMNS = 48;
/** Where a remainder is cut into pieces. What a weak direction holds far from home is as small as its singular value. */
const CUTS = [1e-4, 1e-2];
/** Fewer weak directions are cheaper as dense vectors than another analysis is. */
const LEAST_WORTH = 4;

/** The columns of a piece, dense on the rows that they have. */
function gather({ colPtr, rowIdx, values }: SparseMatrix, piece: number[]): [rows: number[], columns: Float64Array[]] {
  const places = new Map<number, number>();
  for (const j of piece) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) if (!places.has(rowIdx[p])) places.set(rowIdx[p], places.size);
  }
  const columns = piece.map((j) => {
    const column = new Float64Array(places.size);
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) column[places.get(rowIdx[p]) as number] = values[p];
    return column;
  });
  return [[...places.keys()], columns];
}

/** In twice the precision, since nearly all of it cancels. */
function combine(columns: Float64Array[], z: Float64Array): Float64Array {
  const [sums, lost] = [0, 1].map(() => new Float64Array(columns[0].length));
  columns.forEach((column, k) => {
    for (let i = 0; z[k] !== 0 && i < column.length; i++) subtractProduct(sums, lost, i, column[i], -z[k]);
  });
  addMultiple(sums, 1, lost);
  return sums;
}

/** Gram and Schmidt, twice. For each column that adds more than `least` to the earlier ones, a z with ‖B z‖ = 1, and B z. */
function orthogonalize(columns: Float64Array[], least: number): Map<number, [z: Float64Array, q: Float64Array]> {
  const basis = new Map<number, [Float64Array, Float64Array]>();
  for (let k = 0; k < columns.length; k++) {
    const z = new Float64Array(columns.length);
    z[k] = 1;
    let image = columns[k];
    for (let pass = 0; pass < 2 && basis.size > 0; pass++) {
      for (const [other, q] of basis.values()) addMultiple(z, -dot(q, image), other);
      image = combine(columns, z);
    }
    const length = lengthOf(image);
    if (length > least * lengthOf(z)) basis.set(k, [z.map((v) => v / length), image.map((v) => v / length)]);
  }
  return basis;
}

/** A with some columns replaced. */
function withColumns(A: SparseMatrix, columns: Map<number, [rows: number[], values: Float64Array]>): SparseMatrix {
  const kept = new Float64Array(A.cols).fill(1);
  const entries: [number, number, number][] = [];
  for (const [j, [rows, values]] of columns) {
    kept[j] = 0;
    for (const [k, i] of rows.entries()) entries.push([i, j, values[k]]);
  }
  const added = SparseMatrix.fromEntries({ rows: A.rows, cols: A.cols, entries });
  return A.multiply(SparseMatrix.fromDiagonal(kept)).add(added);
}

/** The column that does most to join a piece of the remainder that is too large, or −1 if none is. */
export function hubOf(B: SparseMatrix, remainder: Float64Array): number {
  const weightOf = (j: number): number => Math.abs(remainder[j]) * (B.colPtr[j + 1] - B.colPtr[j]);
  const piece = piecesOf(B, remainder, Math.max(...CUTS)).find(({ length }) => length > MOST_COLUMNS);
  return piece?.reduce((j, k) => (weightOf(k) > weightOf(j) ? k : j)) ?? -1;
}

/**
 * `remainder` is a mix of the deferred columns, less what the others account for. A column that adds under `least` is
 * left for the test of rank to judge.
 */
export function changeOfBasis(
  B: SparseMatrix,
  deferred: readonly number[],
  remainder: Float64Array,
  least: number,
): Change | undefined {
  const isDeferred = new Set(deferred);
  const [own, images] = [0, 1].map(() => new Map<number, [number[], Float64Array]>());
  const isCovered = new Set<number>();
  for (const cut of CUTS) {
    for (const piece of piecesOf(B, remainder, cut)) {
      if (piece.length > MOST_COLUMNS || piece.every((j) => !isDeferred.has(j) || isCovered.has(j))) continue;
      piece.sort((j, k) => +isDeferred.has(j) - +isDeferred.has(k));
      const [rows, columns] = gather(B, piece);
      for (const j of piece) isCovered.add(j);
      for (const [k, [z, q]] of orthogonalize(columns, least)) {
        if (!isDeferred.has(piece[k])) continue;
        own.set(piece[k], [piece, z]);
        images.set(piece[k], [rows, q]);
      }
    }
    if (deferred.every((j) => isCovered.has(j))) break;
  }
  if (own.size < LEAST_WORTH) return undefined;
  return { T: withColumns(SparseMatrix.identity(B.cols), own), image: withColumns(B, images) };
}
