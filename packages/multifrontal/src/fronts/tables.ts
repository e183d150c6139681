// Fills the index tables of arena.ts, once for each factor.

import { packedOffset, roundUp } from '@taskfront/dense';
import type { Pattern } from '@taskfront/sparse';
import { childBefore, lastChild, pivotCount } from '../analysis/tree';
import type { Tables } from './arena';
import { Grid } from './grid';
import { BLOCKED, type Fronts } from './layout';
import type { SolveRanges } from './solve-graph';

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
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
      let split = 0;
      for (let p = rowPtr[child], end = rowPtr[child + 1]; p < end; p++) {
        const row = position[rows[p]];
        integers[tables.local + p] = row;
        if (row < k) split++;
      }
      integers[tables.split + child] = split;
    }
    if (fronts.dynamic) this.placeInColumns(first[s], first[s + 1]);
    else if (fronts.form[s] !== BLOCKED) this.placeInPanel(s, k);
    else for (let grid = new Grid(fronts, s), j = 0; j < grid.panels; j++) this.placeInTiles(grid, j);
  }

  private placeInColumns(from: number, to: number): void {
    const { position, scatter, columnStart } = this;
    for (let e = columnStart[from], end = columnStart[to]; e < end; e++) scatter[2 * e] = position[scatter[2 * e]];
  }

  private placeInPanel(s: number, k: number): void {
    const { fronts, position, scatter, columnStart } = this;
    const { strip } = fronts;
    const first = fronts.first[s];
    this.integers[this.tables.scatterStart + fronts.firstPart[s]] = columnStart[first];
    for (let c = 0; c < k; c++) {
      for (let e = columnStart[first + c], end = columnStart[first + c + 1]; e < end; e++) {
        scatter[2 * e] = packedOffset(position[scatter[2 * e]], c, k, strip);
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
        const at = next[i]++;
        scatter[2 * at] = packedOffset(row, c, width, strip);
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

/** Points each entry at its two sources in A. One that the ordering took across the diagonal has them exchanged. */
function fillMirror(
  integers: Int32Array,
  tables: Tables,
  { n, perm }: Fronts,
  { lower, sources }: Required<Entries>,
): void {
  const { scatter, scatterStart, mirror } = tables;
  for (let k = 0; k < n; k++) {
    const j = perm[k];
    for (let e = integers[scatterStart + k], end = integers[scatterStart + k + 1]; e < end; e++) {
      const p = integers[scatter + 2 * e + 1];
      const crossed = p >= lower.colPtr[j] && p < lower.colPtr[j + 1] ? 0 : 1;
      integers[scatter + 2 * e + 1] = sources[2 * p + crossed];
      integers[mirror + e] = sources[2 * p + 1 - crossed];
    }
  }
}

/** The lower triangle that the fronts are made for. Without `sources` (see Matched), it is A's own. */
export interface Entries {
  lower: Pattern;
  sources?: Int32Array;
}

export function fillTables(
  integers: Int32Array,
  tables: Tables,
  { fronts, solve }: { fronts: Fronts; solve: SolveRanges },
  { lower, sources }: Entries,
): void {
  const { n, perm, supernodes } = fronts;
  for (let k = 0; k < n; k++) integers[tables.pivotOf + perm[k]] = k;
  const { start } = new EntrySorter(integers, tables, lower);
  const assembly = new AssemblyTables(integers, tables, fronts, start);
  for (let s = 0; s < supernodes; s++) assembly.fill(s);
  if (fronts.dynamic) integers.set(start.subarray(0, n + 1), tables.scatterStart);
  else integers[tables.scatterStart + fronts.firstPart[supernodes]] = lower.colPtr[n];
  if (sources) fillMirror(integers, tables, fronts, { lower, sources });
  fillSolveTables(integers, tables, fronts, solve);
}
