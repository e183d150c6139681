// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { warnOfExtraArguments, warnOfUnknownFields } from '@taskfront/errors';
import { checkArray, checkDimension, checkIndex, checkObject } from './arguments';
import { BlockReader, type DenseBlock } from './dense-block';
import { EntryList } from './entry-list';
import { borrowedByReal, dropMark } from './marks';
import { refilledOut } from './out';
import { type RefillOptions, SparseMatrix } from './sparse-matrix';
import { allocate, type Columns, findEntry } from './storage/columns';
import { mirrored } from './storage/mirror';

/** The index of an unknown that is left out. */
const FIXED = -1;

/** Sums element matrices into a square sparse matrix, and refills the same pattern after reset(). */
export class Assembler {
  /** The number of unknowns. */
  readonly order: number;
  readonly symmetric: boolean;
  /** Whether it is symmetric by the word `symmetry`, which yields to an element that is not. */
  private isMarkBorrowed: boolean;
  private readonly reader = new BlockReader();
  /** The pattern as of the last toSparse(). Entries on it are summed in place. */
  private known: Columns;
  /** Entries off that pattern. */
  private pending = new EntryList();

  /** With `symmetric`, every element must be symmetric, and one triangle is stored. */
  constructor(options: { order: number; symmetric?: boolean }) {
    checkObject(options, '{ order, symmetric }');
    checkDimension(options.order, 'order');
    this.order = options.order;
    warnOfUnknownFields('The options of new Assembler', options, ['order', 'symmetric'], ['symmetry']);
    warnOfExtraArguments('new Assembler', arguments, 1);
    this.isMarkBorrowed = borrowedByReal('new Assembler', options) ?? false;
    this.symmetric = this.isMarkBorrowed || Boolean(options.symmetric);
    this.known = this.pending.toColumns(this.order, this.order);
  }

  /** Adds `element[r][c]` at (`indices[r]`, `indices[c]`). An index of -1 leaves its row and column out. */
  add(indices: ArrayLike<number>, element: DenseBlock): void {
    if (arguments.length > 2) warnOfExtraArguments('Assembler.add', arguments, 2);
    checkArray(indices, 'indices');
    const size = indices.length;
    for (let k = 0; k < size; k++) if (indices[k] !== FIXED) checkIndex(indices[k], this.order, 'indices', k);
    if (this.isMarkBorrowed) this.testMark(element, size);
    const { known, pending, symmetric } = this;
    const source = symmetric ? this.reader.readSymmetric(element, size) : this.reader.read(element, size, size);
    pending.reserve(size * size);
    for (let c = 0; c < size; c++) {
      const col = indices[c];
      if (col === FIXED) continue;
      const firstRow = symmetric ? col : 0;
      for (let r = 0; r < size; r++) {
        const row = indices[r];
        if (row < firstRow) continue;
        const p = findEntry(known, row, col);
        if (p < 0) pending.add(row, col, source[r * size + c]);
        else known.values[p] += source[r * size + c];
      }
    }
  }

  /** Sets every value to zero and keeps the pattern, so that the next matrix suits `refactorize`. */
  reset(): void {
    warnOfExtraArguments('Assembler.reset', arguments, 0);
    this.known.values.fill(0);
    this.pending.values.fill(0);
  }

  /** The sum so far. Zeros of an element are stored, so that the pattern depends on the indices alone. */
  toSparse(options?: RefillOptions): SparseMatrix;
  toSparse(): SparseMatrix {
    if (this.pending.count > 0) this.mergePending();
    const sum = SparseMatrix.wrap({ ...this.known, symmetric: this.symmetric });
    const out = refilledOut('Assembler.toSparse', arguments, 0, sum);
    if (out) return out;
    const values = allocate(Float64Array, this.known.values.length);
    values.set(this.known.values);
    return SparseMatrix.wrap({ ...sum, values });
  }

  /** From the first element that is not symmetric, both triangles are stored. */
  private testMark(element: DenseBlock, size: number): void {
    try {
      this.reader.readSymmetric(element, size);
    } catch (error) {
      dropMark('new Assembler', 'symmetry', error);
      this.mergePending();
      this.known = mirrored({ ...this.known, symmetric: true });
      Object.assign(this, { symmetric: false, isMarkBorrowed: false });
    }
  }

  private mergePending(): void {
    const { pending, order } = this;
    const { colPtr, rowIdx, values } = this.known;
    const { count } = pending;
    try {
      for (let j = 0; j < order; j++) {
        for (let p = colPtr[j]; p < colPtr[j + 1]; p++) pending.add(rowIdx[p], j, values[p]);
      }
      this.known = pending.toColumns(order, order);
      this.pending = new EntryList();
    } finally {
      // If memory ran out, another try must not count the known entries twice.
      pending.count = count;
    }
  }
}
