// What every format shares: a declared shape, and the entries of one triangle or of all the matrix.
// Values come in parts of one pattern: the real part, and after it the imaginary part if there is one.

import { TaskfrontError } from '@taskfront/errors';
import { ComplexMatrix } from '../matrix/complex-matrix';
import { EntryList } from '../matrix/entry-list';
import { SparseMatrix } from '../matrix/sparse-matrix';
import { type Columns, MAX_COUNT } from '../matrix/storage/columns';
import type { ComplexSymmetry } from '../matrix/storage/complex-columns';
import type { Origin } from './input/byte-stream';

export type AnyMatrix = SparseMatrix | ComplexMatrix;

export type Symmetry = ComplexSymmetry | 'skew-symmetric';

export interface Shape {
  rows: number;
  cols: number;
  symmetry: Symmetry;
}

/** Rows or columns that a file may have beyond two an entry. Each takes memory though the file says nothing of it. */
export const MAX_EMPTY_LINES = 1 << 25;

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

/** An empty list for each part. */
export function entryLists(complex: boolean, expected = 0): EntryList[] {
  return Array.from({ length: complex ? 2 : 1 }, () => new EntryList(expected));
}

export async function toMatrix(parts: EntryList[], shape: Shape, origin: Origin): Promise<AnyMatrix> {
  const { rows, cols, symmetry } = shape;
  const columns: Columns[] = [];
  for (const entries of parts) {
    if (symmetry === 'skew-symmetric') mirrorNegated(entries, origin);
    await origin.pause();
    columns.push(entries.toColumns(rows, cols));
  }
  await origin.pause();
  return joinParts(columns, symmetry === 'skew-symmetric' ? 'general' : symmetry);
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

export function joinParts([re, im]: Columns[], symmetry: ComplexSymmetry = 'general'): AnyMatrix {
  if (im === undefined) return SparseMatrix.fromColumns(re, symmetry !== 'general');
  return ComplexMatrix.fromColumns({ ...re, re: re.values, im: im.values }, symmetry);
}

export function symmetryOf(matrix: AnyMatrix): ComplexSymmetry {
  if (matrix instanceof ComplexMatrix) return matrix.symmetry;
  return matrix.symmetric ? 'symmetric' : 'general';
}

/** The parts as they are stored, in the matrix's own arrays. */
export function partsOf(matrix: AnyMatrix): SparseMatrix[] {
  if (!(matrix instanceof ComplexMatrix)) return [matrix];
  const symmetric = matrix.symmetry !== 'general';
  return [matrix.re, matrix.im].map((values) => SparseMatrix.wrap({ ...matrix, values, symmetric }));
}
