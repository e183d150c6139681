// What every format shares: a declared shape, and the entries of one triangle or of all the matrix.
import { TaskfrontError } from '@taskfront/errors';
import { allocate, MAX_COUNT } from '../matrix/columns';
import type { EntryList } from '../matrix/entry-list';
import { SparseMatrix } from '../matrix/sparse-matrix';
import { expandSymmetric } from '../matrix/symmetry';
import type { Origin } from './input/byte-stream';

export type Symmetry = 'general' | 'symmetric' | 'skew-symmetric';

export interface Shape {
  rows: number;
  cols: number;
  symmetry: Symmetry;
}

export const NO_COMPLEX = 'complex values are not supported. Write (A + iB)x = b as the real system [A −B; B A].';

/** Rows or columns that a file may have beyond two an entry. Each takes memory though the file says nothing of it. */
const MAX_EMPTY_LINES = 1 << 25;

/** Likewise for right-hand sides, where every zero takes memory, and every vector some of the JavaScript heap. */
const MAX_IMPLIED_ZEROS = 1 << 28;
const MAX_VECTORS = 1 << 22;

/** Why a matrix of this size is refused, if it is. */
export function oversize(rows: number, cols: number, entries: number): string | undefined {
  const size = `a ${rows} × ${cols} matrix with ${entries} ${entries === 1 ? 'entry' : 'entries'}`;
  if (Math.max(rows, cols, entries) > MAX_COUNT) {
    return `${size} passes the limit of ${MAX_COUNT} rows, columns or entries. Check the sizes.`;
  }
  if (Math.max(rows, cols) > MAX_EMPTY_LINES + 2 * entries) {
    return `${size} passes the limit of ${MAX_EMPTY_LINES} empty rows or columns. Check the sizes.`;
  }
  return undefined;
}

export async function toMatrix(entries: EntryList, shape: Shape, origin: Origin): Promise<SparseMatrix> {
  if (shape.symmetry === 'skew-symmetric') mirrorNegated(entries, origin);
  await origin.pause();
  const columns = entries.toColumns(shape.rows, shape.cols);
  await origin.pause();
  return SparseMatrix.fromColumns(columns, shape.symmetry === 'symmetric');
}

function mirrorNegated(entries: EntryList, origin: Origin): void {
  let side = 0;
  for (let k = 0, stored = entries.count; k < stored; k++) {
    const row = entries.i[k];
    const col = entries.j[k];
    // Some files store a diagonal all the same. It is kept as written.
    if (row === col) continue;
    if (side === Math.sign(col - row)) {
      const cause = 'it is marked skew-symmetric, but has entries in both triangles. Keep one, or mark it general.';
      throw new TaskfrontError('PARSE_ERROR', `${origin.name}: ${cause}`);
    }
    side = Math.sign(row - col);
    entries.add(col, row, -entries.values[k]);
  }
}

/** The columns of a matrix, each in full. */
export function toVectors(matrix: SparseMatrix, origin: Origin): Float64Array<ArrayBuffer>[] {
  const { rows, cols, colPtr, rowIdx, values } = expandSymmetric(matrix);
  if (cols > MAX_VECTORS || rows * cols > MAX_IMPLIED_ZEROS + values.length) {
    const message = `${origin.name}: ${cols} vectors of length ${rows} are too many. Is this the matrix itself?`;
    throw new TaskfrontError('TOO_LARGE', message);
  }
  return Array.from({ length: cols }, (_, j) => {
    const vector = allocate(Float64Array, rows);
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) vector[rowIdx[p]] = values[p];
    return vector;
  });
}
