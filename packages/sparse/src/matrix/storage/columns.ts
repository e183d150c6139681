import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { accelerator } from './accelerator';

/** Compressed columns: column j holds entries colPtr[j] to colPtr[j + 1] - 1, with rows ascending and unique. */
export interface Columns {
  readonly rows: number;
  readonly cols: number;
  readonly colPtr: Int32Array;
  readonly rowIdx: Int32Array;
  readonly values: Float64Array;
}

/** Compressed columns, of a symmetric matrix the lower triangle. */
export interface Scalable extends Columns {
  readonly symmetric: boolean;
}

/** Indices are 32-bit, and colPtr needs one place more than there are columns. */
export const MAX_COUNT = 2 ** 31 - 2;

/** Refuses a number of rows, columns or entries that 32-bit indices cannot address. */
export function checkCount(count: number, what: string, line?: number): void {
  if (count <= MAX_COUNT) return;
  const where = line === undefined ? '' : `Line ${line}: `;
  const message = `${where}${count} ${what} are more than the ${MAX_COUNT} that a matrix can have.`;
  throw new TaskfrontError('TOO_LARGE', message, line === undefined ? {} : { line });
}

/** A smaller array holds no whole huge page. */
const LEAST_PREPARED_BYTES = 2 ** 22;

/** A typed array whose size comes from the input, so that its allocation may fail. */
export function allocate<T extends ArrayBufferView>(
  type: { new (length: number): T; BYTES_PER_ELEMENT: number },
  length: number,
  isShared = false,
): T {
  try {
    const array: T = isShared
      ? Reflect.construct(type, [new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT)])
      : new type(length);
    const { buffer, byteLength } = array;
    if (byteLength >= LEAST_PREPARED_BYTES)
      accelerator()?.prepare(new Float64Array(buffer, 0, Math.floor(byteLength / 8)));
    return array;
  } catch (cause) {
    const bytes = length * type.BYTES_PER_ELEMENT;
    const message = `Could not allocate ${formatBytes(bytes)} for the matrix. Free some memory, or use a larger machine.`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes, cause });
  }
}

/** Turns counts, stored one place to the right, into start offsets. */
export function accumulate(pointers: Int32Array): void {
  for (let j = 1; j < pointers.length; j++) pointers[j] += pointers[j - 1];
}

/** The transpose. Its rows come out ascending even where those of `A` are not. */
export function transposeColumns(A: Columns): Columns {
  const { rows, cols, colPtr: starts, rowIdx: lines, values: entries } = A;
  const count = starts[cols];
  const colPtr = allocate(Int32Array, rows + 1);
  const rowIdx = allocate(Int32Array, count);
  const values = allocate(Float64Array, count);
  for (let p = 0; p < count; p++) colPtr[lines[p]]++;
  accumulate(colPtr);
  // Filled from the back, each column's end becomes its start.
  for (let j = cols - 1, p = count - 1; j >= 0; j--) {
    for (const start = starts[j]; p >= start; p--) {
      const q = --colPtr[lines[p]];
      rowIdx[q] = j;
      values[q] = entries[p];
    }
  }
  return { rows: cols, cols: rows, colPtr, rowIdx, values };
}

/** Where entry (row, col) is stored, or -1. */
export function findEntry({ colPtr, rowIdx }: Columns, row: number, col: number): number {
  let low = colPtr[col];
  let high = colPtr[col + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (rowIdx[middle] === row) return middle;
    if (rowIdx[middle] < row) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
