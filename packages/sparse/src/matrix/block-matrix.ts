// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { invalid, warnOfExtraArguments } from '@taskfront/errors';
import { checkArray, checkIndex, describe } from './arguments';
import { BlockReader, type DenseBlock } from './dense-block';
import { refilledOut } from './out';
import { type RefillOptions, SparseMatrix } from './sparse-matrix';
import { allocate, checkCount } from './storage/columns';

/** Entry (r, c) is `values[starts[c] + r]`. A diagonal block has only the entries with r ≥ c. */
interface Block {
  values: Float64Array;
  starts: number[];
}

interface BlockColumn {
  size: number;
  /** Its first scalar column. */
  offset: number;
  /** The blocks on and below the diagonal, by the column that mirrors their row. */
  blocks: Map<BlockColumn, Block>;
}

/**
 * A symmetric matrix of dense blocks of mixed sizes. Block (i, j) and the transpose of block (j, i) are one and the
 * same. The solver keeps the unknowns of each block column together.
 */
export class BlockMatrix {
  private readonly columns: BlockColumn[] = [];
  private readonly reader = new BlockReader();
  /** While the pattern stands, every block lives inside this matrix's values, so that setting one updates it. */
  private laidOut: SparseMatrix | undefined;

  /** `sizes[k]` is the number of unknowns of block column k. Every block starts out absent, and so zero. */
  constructor(sizes: ArrayLike<number> = []) {
    warnOfExtraArguments('new BlockMatrix', arguments, 1);
    checkArray(sizes, 'sizes');
    for (let k = 0; k < sizes.length; k++) this.addColumn(sizes[k]);
  }

  /** The number of block columns. */
  get blockCount(): number {
    return this.columns.length;
  }

  /** The number of unknowns. */
  get order(): number {
    const last = this.columns.at(-1);
    return last === undefined ? 0 : last.offset + last.size;
  }

  sizeOf(k: number): number {
    if (arguments.length > 1) warnOfExtraArguments('BlockMatrix.sizeOf', arguments, 1);
    return this.column(k).size;
  }

  /** Where the unknowns of block column k start, in a right-hand side or a solution. */
  offsetOf(k: number): number {
    if (arguments.length > 1) warnOfExtraArguments('BlockMatrix.offsetOf', arguments, 1);
    return this.column(k).offset;
  }

  /** Inserts an empty block column and its row, by default last, and returns its index. Later ones move up by 1. */
  addColumn(size: number, at: number = this.blockCount): number {
    warnOfExtraArguments('BlockMatrix.addColumn', arguments, 2);
    if (!Number.isInteger(size) || size < 1) {
      throw invalid(`A block's size must be a whole number, 1 or more, but is ${describe(size)}.`);
    }
    checkIndex(at, this.blockCount + 1, 'The position of the block column');
    checkCount(this.order + size, 'rows');
    this.columns.splice(at, 0, { size, offset: 0, blocks: new Map() });
    this.renumber(at);
    return at;
  }

  /** Removes block column k and its row, with their blocks. Later ones move down by 1. */
  removeColumn(k: number): void {
    warnOfExtraArguments('BlockMatrix.removeColumn', arguments, 1);
    const removed = this.column(k);
    for (let j = 0; j < k; j++) this.columns[j].blocks.delete(removed);
    this.columns.splice(k, 1);
    this.renumber(k);
  }

  /** Replaces block (i, j), which has sizeOf(i) rows and sizeOf(j) columns. A diagonal block must be symmetric. */
  set(i: number, j: number, block: DenseBlock): void {
    if (arguments.length > 3) warnOfExtraArguments('BlockMatrix.set', arguments, 3);
    this.write(i, j, block, false);
  }

  /** Adds to block (i, j), as set() replaces it. */
  add(i: number, j: number, block: DenseBlock): void {
    if (arguments.length > 3) warnOfExtraArguments('BlockMatrix.add', arguments, 3);
    this.write(i, j, block, true);
  }

  /** A copy of block (i, j) as an array of rows, or undefined if it is absent. */
  get(i: number, j: number): number[][] | undefined {
    if (arguments.length > 2) warnOfExtraArguments('BlockMatrix.get', arguments, 2);
    const block = this.column(Math.min(i, j)).blocks.get(this.column(Math.max(i, j)));
    if (block === undefined) return undefined;
    const entry = (r: number, c: number): number =>
      i < j || (i === j && r < c) ? block.values[block.starts[r] + c] : block.values[block.starts[c] + r];
    return Array.from({ length: this.sizeOf(i) }, (_, r) =>
      Array.from({ length: this.sizeOf(j) }, (_, c) => entry(r, c)),
    );
  }

  /** Takes block (i, j) out of the pattern, and says whether it was there. */
  remove(i: number, j: number): boolean {
    warnOfExtraArguments('BlockMatrix.remove', arguments, 2);
    const removed = this.column(Math.min(i, j)).blocks.delete(this.column(Math.max(i, j)));
    if (removed) this.laidOut = undefined;
    return removed;
  }

  /** The matrix as it is now. While no block comes or goes, this costs one copy of the values. */
  toSparse(options?: RefillOptions): SparseMatrix;
  toSparse(): SparseMatrix {
    const current = this.view();
    const out = refilledOut('BlockMatrix.toSparse', arguments, 0, current);
    return out ?? SparseMatrix.wrap({ ...current, values: current.values.slice() });
  }

  /** @internal toSparse() without the copy: later calls of set() and add() show in it. */
  view(): SparseMatrix {
    this.laidOut ??= layOut(this.columns, this.order);
    return this.laidOut;
  }

  private column(k: number): BlockColumn {
    checkIndex(k, this.columns.length, 'The block index');
    return this.columns[k];
  }

  private renumber(from: number): void {
    const { columns } = this;
    for (let k = from; k < columns.length; k++) {
      columns[k].offset = k === 0 ? 0 : columns[k - 1].offset + columns[k - 1].size;
    }
    this.laidOut = undefined;
  }

  private write(i: number, j: number, given: DenseBlock, adding: boolean): void {
    const rows = this.column(i).size;
    const cols = this.column(j).size;
    const source = i === j ? this.reader.readSymmetric(given, rows) : this.reader.read(given, rows, cols);
    const row = this.columns[Math.max(i, j)];
    const column = this.columns[Math.min(i, j)];
    const { values, starts } = column.blocks.get(row) ?? this.create(row, column);
    const rowStride = i < j ? 1 : cols;
    const colStride = i < j ? cols : 1;
    for (let c = 0, height = row.size; c < column.size; c++) {
      const first = i === j ? c : 0;
      let q = first * rowStride + c * colStride;
      for (let p = starts[c] + first, end = starts[c] + height; p < end; p++, q += rowStride) {
        values[p] = adding ? values[p] + source[q] : source[q];
      }
    }
  }

  private create(row: BlockColumn, column: BlockColumn): Block {
    const values = allocate(Float64Array, row.size * column.size);
    const block = { values, starts: Array.from({ length: column.size }, (_, c) => c * row.size) };
    column.blocks.set(row, block);
    this.laidOut = undefined;
    return block;
  }
}

/** Moves every block into one set of compressed columns. */
function layOut(columns: BlockColumn[], n: number): SparseMatrix {
  let count = 0;
  for (const column of columns) {
    const { size } = column;
    for (const row of column.blocks.keys()) count += row === column ? (size * (size + 1)) / 2 : row.size * size;
  }
  checkCount(count, 'entries');
  const colPtr = allocate(Int32Array, n + 1);
  const rowIdx = allocate(Int32Array, count);
  const values = allocate(Float64Array, count);
  const groups = allocate(Int32Array, n);
  let p = 0;
  columns.forEach((column, k) => {
    const blocks = [...column.blocks].sort(([a], [b]) => a.offset - b.offset);
    for (let c = 0; c < column.size; c++) {
      for (const [row, block] of blocks) {
        for (let r = row === column ? c : 0; r < row.size; r++, p++) {
          rowIdx[p] = row.offset + r;
          values[p] = block.values[block.starts[c] + r];
        }
        block.starts[c] = p - row.size;
      }
      colPtr[column.offset + c + 1] = p;
      groups[column.offset + c] = k;
    }
    for (const [, block] of blocks) block.values = values;
  });
  return SparseMatrix.wrap({ rows: n, cols: n, colPtr, rowIdx, values, symmetric: true, groups });
}
