import { invalid, TaskfrontError, warn } from '@taskfront/errors';
import { checkArray, describe } from './arguments';
import { largestMagnitude } from './norms';
import { allocate } from './storage/columns';
import { differ, meanOf } from './storage/round-off';

/** A small dense matrix: an array of rows, or one flat array that runs row after row. */
export type DenseBlock = ArrayLike<number> | ArrayLike<ArrayLike<number>>;

/** Whether `value` in place of entry (row, col) would change that row by more than round-off. */
function changesRow(values: Float64Array, order: number, row: number, col: number, value: number): boolean {
  const given = values[row * order + col];
  if (!differ(given, value, Math.abs(values[row * order + row]))) return false;
  return differ(given, value, largestMagnitude(values.subarray(row * order), order));
}

const ENTRIES_DIFFER =
  'A block is symmetric only to the round-off of its largest entry, and was made symmetric. Unless its small rows are ' +
  'round-off, that changes the solution: use an unmarked SparseMatrix or Assembler instead.';

const pairOf = (row: number, col: number, lower: number, upper: number): string =>
  `entry (${row}, ${col}) is ${lower} but (${col}, ${row}) is ${upper}`;

/** Checks and flattens dense blocks in one reused array, so that a bad block is refused before any of it is stored. */
export class BlockReader {
  private scratch = new Float64Array(0);

  /** The block row after row, valid until the next call. It may be the caller's own array. */
  read(block: DenseBlock, rows: number, cols: number): Float64Array {
    return block instanceof Float64Array && block.length === rows * cols ? block : this.flatten(block, rows, cols);
  }

  private flatten(block: DenseBlock, rows: number, cols: number): Float64Array {
    checkArray(block, 'The block');
    const nested = typeof block[0] === 'object';
    if (block.length !== (nested ? rows : rows * cols)) {
      const found = `${block.length} ${nested ? 'rows' : 'numbers'}`;
      throw invalid(`Expected a ${rows} × ${cols} block, as ${rows} rows or ${rows * cols} numbers, but got ${found}.`);
    }
    if (this.scratch.length < rows * cols) this.scratch = allocate(Float64Array, rows * cols);
    if (!nested) {
      this.copy(block, 0, cols);
      return this.scratch;
    }
    for (let r = 0; r < rows; r++) {
      const row = block[r] as ArrayLike<number>;
      if (row?.length !== cols) checkArray(row, `Row ${r} of a ${rows} × ${cols} block`, cols);
      this.copy(row, r * cols, cols);
    }
    return this.scratch;
  }

  /** As read(), for a block that must be symmetric to the round-off of its largest entry. */
  readSymmetric(block: DenseBlock, order: number): Float64Array {
    let values = this.read(block, order, order);
    let scale = -1;
    for (let row = 1; row < order; row++) {
      for (let col = 0; col < row; col++) {
        const lower = values[row * order + col];
        const upper = values[col * order + row];
        if (lower === upper) continue;
        if (values === block) values = this.flatten(block, order, order);
        if (scale < 0) scale = largestMagnitude(values, order * order);
        if (differ(lower, upper, scale)) {
          const message = `The block is not symmetric: its ${pairOf(row, col, lower, upper)}. Give both triangles.`;
          throw new TaskfrontError('NOT_SYMMETRIC', message, { row, col });
        }
        // The mean also carries a NaN from either side to the solver, which refuses it.
        const [ofRow, ofCol] = [row, col].map((k) => Math.abs(values[k * order + k]));
        const mean = meanOf(lower, upper, ofRow, ofCol);
        // Rows beside a penalty look just like rows that cancelled to round-off, so this cannot be an error.
        if (changesRow(values, order, row, col, mean) || changesRow(values, order, col, row, mean))
          warn(ENTRIES_DIFFER, `Its ${pairOf(row, col, lower, upper)}.`);
        values[row * order + col] = values[col * order + row] = mean;
      }
    }
    return values;
  }

  private copy(source: ArrayLike<unknown>, start: number, cols: number): void {
    const { scratch } = this;
    for (let k = 0; k < source.length; k++) {
      const value = source[k];
      if (typeof value !== 'number') {
        const position = `(${Math.floor((start + k) / cols)}, ${k % cols})`;
        throw invalid(`Entry ${position} of the block is ${describe(value)}, but must be a real number.`);
      }
      scratch[start + k] = value;
    }
  }
}
