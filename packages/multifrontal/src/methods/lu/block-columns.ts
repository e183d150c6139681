import { bucketSort, type Pattern, type Scaling } from '@taskfront/sparse';
import type { UnsymmetricSymbolic } from '../../analysis/symbolic';

/** The matched matrix by columns, block after block, and in the tree's order within each. A row goes by its column's place. */
export class BlockColumns {
  /** For each place, the caller's column and its matched row. */
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  /** Block b has the places blockStart[b]..blockStart[b + 1]. */
  readonly blockStart: Int32Array;
  /** Column k's entries in its own block are start[k]..above[k], and those above that block end at start[k + 1]. */
  readonly start: Int32Array;
  readonly above: Int32Array;
  /** For each entry: its row, where A stores it, and what it is scaled by. */
  readonly index: Int32Array;
  readonly source: Int32Array;
  readonly scale: Float64Array;

  constructor({ pattern, tree, matched }: UnsymmetricSymbolic) {
    const { n, perm } = tree;
    const { ptr, items } = bucketSort(
      perm.map((j) => matched.blockOf[j]),
      matched.blocks,
    );
    this.blockStart = ptr;
    this.columns = items.map((k) => perm[k]);
    this.rows = this.columns.map((j) => matched.rowOf[j]);
    this.start = new Int32Array(n + 1);
    this.above = new Int32Array(n);
    this.index = new Int32Array(pattern.rowIdx.length);
    this.source = new Int32Array(pattern.rowIdx.length);
    this.scale = new Float64Array(pattern.rowIdx.length);
    const placeOf = new Int32Array(n);
    for (let k = 0; k < n; k++) placeOf[this.rows[k]] = k;
    for (let k = 0; k < n; k++) this.list(pattern, k, ptr[matched.blockOf[this.columns[k]]], placeOf);
  }

  setScaling({ rows, cols }: Scaling): void {
    const { start, index, scale } = this;
    for (let k = 0; k < this.columns.length; k++) {
      const own = cols[this.columns[k]];
      for (let q = start[k], end = start[k + 1]; q < end; q++) scale[q] = rows[this.rows[index[q]]] * own;
    }
  }

  private list({ colPtr, rowIdx }: Pattern, k: number, first: number, placeOf: Int32Array): void {
    const { start, index, source } = this;
    const j = this.columns[k];
    let inside = start[k];
    let outside = inside + colPtr[j + 1] - colPtr[j];
    start[k + 1] = outside;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const place = placeOf[rowIdx[p]];
      const q = place >= first ? inside++ : --outside;
      index[q] = place;
      source[q] = p;
    }
    this.above[k] = inside;
  }
}
