// Fills the index tables of arena.ts, once for each factor.
import { roundUp } from '@taskfront/dense';
import type { Pattern } from '@taskfront/sparse';
import type { Tables } from './arena';
import { BLOCKED, type Fronts } from './fronts';
import { Grid } from './grid';
import type { SolveRanges } from './solve-graph';
import { pivotCount } from './tree';

/** Columns for one call of a loop below. Short calls are compiled as a whole, and sooner than one long loop. */
const STRETCH = 64;

/** Lists A's entries by pivot column, each as its pivot row and its index. */
class EntrySorter {
  /** Shifted by two while counting and by one while placing, so that it ends as the start of each column. */
  readonly start: Int32Array;
  private readonly pivotOf: Int32Array;
  private readonly diagonal: Int32Array;
  private readonly scatter: Int32Array;

  constructor(
    integers: Int32Array,
    tables: Tables,
    private readonly pattern: Pattern,
  ) {
    const { cols, colPtr } = pattern;
    this.pivotOf = integers.subarray(tables.pivotOf, tables.pivotOf + cols);
    this.diagonal = integers.subarray(tables.diagonal, tables.diagonal + cols).fill(-1);
    this.scatter = integers.subarray(tables.scatter, tables.scatter + 2 * colPtr[cols]);
    this.start = new Int32Array(cols + 2);
    for (let j = 0; j < cols; j += STRETCH) this.count(j, Math.min(cols, j + STRETCH));
    for (let k = 0; k < cols; k++) this.start[k + 2] += this.start[k + 1];
    for (let j = 0; j < cols; j += STRETCH) this.place(j, Math.min(cols, j + STRETCH));
  }

  private count(from: number, to: number): void {
    const { pivotOf, start } = this;
    const { colPtr, rowIdx } = this.pattern;
    for (let j = from; j < to; j++) {
      const b = pivotOf[j];
      let own = 0;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const a = pivotOf[rowIdx[p]];
        if (a < b) start[a + 2]++;
        else own++;
      }
      start[b + 2] += own;
    }
  }

  private place(from: number, to: number): void {
    const { pivotOf, start, scatter } = this;
    const { colPtr, rowIdx } = this.pattern;
    for (let j = from; j < to; j++) {
      const b = pivotOf[j];
      const end = colPtr[j + 1];
      let own = start[b + 1];
      if (colPtr[j] < end && rowIdx[colPtr[j]] === j) this.diagonal[b] = colPtr[j];
      for (let p = colPtr[j]; p < end; p++) {
        const a = pivotOf[rowIdx[p]];
        const e = a < b ? start[a + 1]++ : own++;
        scatter[2 * e] = Math.max(a, b);
        scatter[2 * e + 1] = p;
      }
      start[b + 1] = own;
    }
  }
}

class AssemblyTables {
  /** For each pivot, its row in the front at hand. */
  private readonly position: Int32Array;
  private readonly scatter: Int32Array;

  constructor(
    private readonly integers: Int32Array,
    private readonly tables: Tables,
    private readonly fronts: Fronts,
    private readonly columnStart: Int32Array,
  ) {
    this.position = new Int32Array(fronts.n);
    this.scatter = integers.subarray(tables.scatter, tables.scatter + 2 * columnStart[fronts.n]);
  }

  fill(s: number): void {
    const { integers, tables, fronts, position } = this;
    const { first, rowPtr, rows, lowest } = fronts;
    const k = pivotCount(fronts, s);
    for (let c = 0; c < k; c++) position[first[s] + c] = c;
    for (let p = rowPtr[s], row = roundUp(k, fronts.strip); p < rowPtr[s + 1]; p++) position[rows[p]] = row++;
    for (let child = s - 1; child >= lowest[s]; child = lowest[child] - 1) {
      let split = 0;
      for (let p = rowPtr[child], end = rowPtr[child + 1]; p < end; p++) {
        const row = position[rows[p]];
        integers[tables.local + p] = row;
        if (row < k) split++;
      }
      integers[tables.split + child] = split;
    }
    if (fronts.form[s] !== BLOCKED) this.placeInPanel(s, k);
    else for (let grid = new Grid(fronts, s), j = 0; j < grid.panels; j++) this.placeInTiles(grid, j);
  }

  private placeInPanel(s: number, k: number): void {
    const { fronts, position, scatter, columnStart } = this;
    const { strip } = fronts;
    const first = fronts.first[s];
    this.integers[this.tables.scatterStart + fronts.firstPart[s]] = columnStart[first];
    for (let c = 0; c < k; c++) {
      for (let e = columnStart[first + c], end = columnStart[first + c + 1]; e < end; e++) {
        const row = position[scatter[2 * e]];
        const lane = row & (strip - 1);
        scatter[2 * e] = (row - lane) * k + c * strip + lane;
      }
    }
  }

  /** Also sorts the entries of block column j by tile. */
  private placeInTiles(grid: Grid, j: number): void {
    const { fronts, position, scatter, columnStart } = this;
    const { strip, blockSize } = fronts;
    const first = fronts.first[grid.front] + j * blockSize;
    const pivots = grid.pivotsIn(j);
    const width = grid.columnsIn(j);
    const base = columnStart[first];
    const entries = scatter.slice(2 * base, 2 * columnStart[first + pivots]);
    const next = new Int32Array(grid.blocks + 1);
    for (let e = 0; e < entries.length; e += 2) next[((position[entries[e]] / blockSize) | 0) + 1]++;
    next[0] = base;
    for (let i = 0; i < grid.blocks; i++) {
      this.integers[this.tables.scatterStart + grid.part(i, j)] = next[i];
      next[i + 1] += next[i];
    }
    for (let c = 0; c < pivots; c++) {
      for (let e = columnStart[first + c] - base, end = columnStart[first + c + 1] - base; e < end; e++) {
        const i = (position[entries[2 * e]] / blockSize) | 0;
        const row = position[entries[2 * e]] - i * blockSize;
        const lane = row & (strip - 1);
        const at = next[i]++;
        scatter[2 * at] = (row - lane) * width + c * strip + lane;
        scatter[2 * at + 1] = entries[2 * e + 1];
      }
    }
  }
}

/** From the root down, a row that is not its parent's pivot goes where the parent's same row goes. */
function fillSolveTables(integers: Int32Array, tables: Tables, fronts: Fronts, { bufferAt }: SolveRanges): void {
  const { n, parent, rowPtr, rows, strip } = fronts;
  const { local, destination, handover } = tables;
  for (let s = fronts.supernodes - 1; s >= 0; s--) {
    if (parent[s] < 0) continue;
    const padded = roundUp(pivotCount(fronts, parent[s]), strip);
    const ofParent = destination + rowPtr[parent[s]] - padded;
    for (let p = rowPtr[s], buffer = bufferAt[s], end = rowPtr[s + 1]; p < end; p++) {
      const row = integers[local + p];
      const there = row < padded ? rows[p] : integers[ofParent + row];
      if (buffer >= 0) integers[handover + buffer - n] = there;
      integers[destination + p] = buffer >= 0 ? buffer++ : there;
    }
  }
}

export function fillTables(
  integers: Int32Array,
  tables: Tables,
  { fronts, solve }: { fronts: Fronts; solve: SolveRanges },
  pattern: Pattern,
): void {
  const { n, perm, supernodes } = fronts;
  for (let k = 0; k < n; k++) integers[tables.pivotOf + perm[k]] = k;
  const assembly = new AssemblyTables(integers, tables, fronts, new EntrySorter(integers, tables, pattern).start);
  for (let s = 0; s < supernodes; s++) assembly.fill(s);
  integers[tables.scatterStart + fronts.firstPart[supernodes]] = pattern.colPtr[n];
  fillSolveTables(integers, tables, fronts, solve);
}
