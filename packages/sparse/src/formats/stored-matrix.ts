// What every format shares: a declared shape, and the entries of one triangle or of all the matrix.
import { TaskfrontError } from '@taskfront/errors';
import { MAX_COUNT } from '../matrix/columns';
import type { EntryList } from '../matrix/entry-list';
import { SparseMatrix } from '../matrix/sparse-matrix';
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
  const refuse = (cause: string) =>
    new TaskfrontError('PARSE_ERROR', `${origin.name}: it is marked skew-symmetric, but ${cause}, or mark it general.`);
  let side = 0;
  for (let k = 0, stored = entries.count; k < stored; k++) {
    const row = entries.i[k];
    const col = entries.j[k];
    if (row === col) {
      if (entries.values[k] === 0) continue;
      throw refuse(`diagonal entry ${row + 1} is ${entries.values[k]}. Make it zero`);
    }
    if (side === Math.sign(col - row)) throw refuse('has entries in both triangles. Keep one');
    side = Math.sign(row - col);
    entries.add(col, row, -entries.values[k]);
  }
}
