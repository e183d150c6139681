import { realScratch, scratch, shortened } from '@taskfront/loops';
import { accumulate, type Pattern } from '@taskfront/sparse';

/** What the columns need of an UnsymmetricSymbolic. */
export interface Arrangement {
  pattern: Pattern;
  perm: Int32Array;
  rowOf: Int32Array;
  blockOf: Int32Array;
  blocks: number;
  coupled: number;
}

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
  /** The sources of the entries above the blocks. */
  readonly coupled: Int32Array;

  constructor({ pattern, perm, rowOf, blockOf, blocks, coupled }: Arrangement) {
    const n = pattern.cols;
    const entries = pattern.colPtr[n];
    this.columns = scratch(n);
    this.rows = scratch(n);
    this.start = new Int32Array(n + 1);
    this.above = scratch(n);
    this.index = scratch(entries);
    this.source = scratch(entries);
    this.coupled = scratch(coupled);
    this.scale = realScratch(entries);
    const placeOf = scratch(n);
    // Shifted by two while counting and by one while placing.
    const next = new Int32Array(blocks + 2);
    for (let j = 0; j < n; j++) next[blockOf[j] + 2]++;
    accumulate(next);
    for (let k = 0; k < n; k++) {
      const j = perm[k];
      const place = next[blockOf[j] + 1]++;
      this.columns[place] = j;
      this.rows[place] = rowOf[j];
      placeOf[rowOf[j]] = place;
    }
    this.blockStart = shortened(next, blocks + 1);
    this.list(pattern, blockOf, placeOf);
  }

  setScaling(rowScale: Float64Array, columnScale: Float64Array): void {
    const { start, index, scale, rows, columns } = this;
    for (let k = 0, q = 0; k < columns.length; k++) {
      const own = columnScale[columns[k]];
      for (const end = start[k + 1]; q < end; q++) scale[q] = rowScale[rows[index[q]]] * own;
    }
  }

  private list({ cols, colPtr, rowIdx }: Pattern, blockOf: Int32Array, placeOf: Int32Array): void {
    const { start, above, index, source, coupled, columns, blockStart } = this;
    for (let k = 0, count = 0; k < cols; k++) {
      const j = columns[k];
      const first = blockStart[blockOf[j]];
      let inside = start[k];
      let outside = inside + colPtr[j + 1] - colPtr[j];
      start[k + 1] = outside;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const place = placeOf[rowIdx[p]];
        const q = place >= first ? inside++ : --outside;
        if (place < first) coupled[count++] = p;
        index[q] = place;
        source[q] = p;
      }
      above[k] = inside;
    }
  }
}
