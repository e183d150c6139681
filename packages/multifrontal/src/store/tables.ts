// Fills the index tables of plan/sizes.ts, once for each factor.

import { copyInto, type HeapView, openHeap, packedOffset, type SharedHeap, wholeStrips } from '@taskfront/dense';
import { compiled, dropIdleHeap, mark, release, STRETCH, scratch } from '@taskfront/loops';
import { accumulate, type Pattern } from '@taskfront/sparse';
import { withLoopsNow } from '../analysis/pooled-loops';
import type { Symbolic } from '../analysis/symbolic';
import { childBefore, lastChild, pivotCount } from '../analysis/tree';
import { Grid } from '../plan/grid';
import { BLOCKED, type Fronts } from '../plan/layout';
import type { Plan } from '../plan/plan';
import type { Arena } from './arena';
import { listCoupling } from './coupling';

/** The contents of `Tables`. */
interface Lists {
  local: Int32Array;
  split: Int32Array;
  destination: Int32Array;
  handover: Int32Array;
  scatter: Int32Array;
  scatterStart: Int32Array;
  mirror: Int32Array;
  pivotOf: Int32Array;
  indexOf: Int32Array;
  diagonal: Int32Array;
}

// biome-ignore format: a list
const LISTS = [
  'local', 'split', 'destination', 'handover', 'scatter', 'scatterStart', 'mirror', 'pivotOf', 'indexOf', 'diagonal',
] as const;

/** What they are made from, beside the fronts: see SolveRanges and Matched. */
interface Sources {
  bufferAt: Int32Array;
  lower: Pattern;
  sources: Int32Array;
  rowOf: Int32Array;
}

/** Lists A's entries by pivot column, each as its pivot row and its index. Returns where each column starts. */
function sortEntries(pattern: Pattern, lists: Lists): Int32Array {
  const { cols } = pattern;
  // Each column is filled from its end, which leaves these at the starts.
  const ends = new Int32Array(cols + 1);
  for (let j = 0; j < cols; j += STRETCH) countInStretch(pattern, lists, ends, j, Math.min(cols, j + STRETCH));
  accumulate(ends);
  for (let j = cols; j > 0; j -= STRETCH) placeInStretch(pattern, lists, ends, Math.max(0, j - STRETCH), j);
  return ends;
}

function countInStretch(
  { colPtr, rowIdx }: Pattern,
  { pivotOf }: Lists,
  ends: Int32Array,
  from: number,
  to: number,
): void {
  for (let j = from; j < to; j++) {
    const b = pivotOf[j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) ends[lesser(pivotOf[rowIdx[p]], b)]++;
  }
}

function placeInStretch({ colPtr, rowIdx }: Pattern, lists: Lists, ends: Int32Array, from: number, to: number): void {
  const { pivotOf, diagonal, scatter } = lists;
  for (let j = to - 1; j >= from; j--) {
    const b = pivotOf[j];
    const start = colPtr[j];
    diagonal[b] = start < colPtr[j + 1] && rowIdx[start] === j ? start : -1;
    for (let p = colPtr[j + 1] - 1; p >= start; p--) {
      const a = pivotOf[rowIdx[p]];
      const column = lesser(a, b);
      const e = --ends[column];
      scatter[2 * e] = a ^ b ^ column;
      scatter[2 * e + 1] = p;
    }
  }
}

/** Of two indices, without a branch: an ordering makes it a coin toss. */
const lesser = (a: number, b: number): number => b + ((a - b) & ((a - b) >> 31));

class AssemblyTables {
  /** For each pivot, its row in the front at hand. */
  private readonly position: Int32Array;

  constructor(
    private readonly lists: Lists,
    private readonly fronts: Fronts,
    private readonly columnStart: Int32Array,
  ) {
    this.position = scratch(fronts.n);
  }

  fill(s: number): void {
    const { lists, fronts, position } = this;
    const { first, rowPtr, rows, lowest } = fronts;
    const { local } = lists;
    const k = pivotCount(fronts, s);
    for (let c = 0, pivot = first[s]; c < k; c++) position[pivot + c] = c;
    for (let p = rowPtr[s], end = rowPtr[s + 1], row = wholeStrips(k, fronts.strip); p < end; p++)
      position[rows[p]] = row++;
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
      let split = 0;
      for (let p = rowPtr[child], end = rowPtr[child + 1]; p < end; p++) {
        const row = position[rows[p]];
        local[p] = row;
        split += +(row < k);
      }
      lists.split[child] = split;
    }
    if (fronts.dynamic) this.placeInColumns(first[s], first[s + 1]);
    else if (fronts.form[s] !== BLOCKED) this.placeInPanel(s, k);
    else for (let grid = new Grid(fronts).open(s), j = 0; j < grid.panels; j++) this.placeInTiles(grid, j);
  }

  private placeInColumns(from: number, to: number): void {
    const { position, columnStart } = this;
    const { scatter } = this.lists;
    for (let e = columnStart[from], end = columnStart[to]; e < end; e++) scatter[2 * e] = position[scatter[2 * e]];
  }

  private placeInPanel(s: number, k: number): void {
    const { fronts, position, columnStart } = this;
    const { scatter, scatterStart } = this.lists;
    const { strip } = fronts;
    const first = fronts.first[s];
    scatterStart[fronts.firstPart[s]] = columnStart[first];
    for (let c = 0; c < k; c++) {
      for (let e = columnStart[first + c], end = columnStart[first + c + 1]; e < end; e++) {
        scatter[2 * e] = packedOffset(position[scatter[2 * e]], c, k, strip);
      }
    }
  }

  /** Also sorts the entries of block column j by tile. */
  private placeInTiles(grid: Grid, j: number): void {
    const { fronts, position, columnStart } = this;
    const { scatter, scatterStart } = this.lists;
    const { strip, blockSize } = fronts;
    const first = fronts.first[grid.front] + j * blockSize;
    const pivots = grid.pivotsIn(j);
    const width = grid.columnsIn(j);
    const base = columnStart[first];
    const top = mark();
    const entries = scratch(2 * (columnStart[first + pivots] - base));
    const next = new Int32Array(grid.blocks + 1);
    for (let e = 0; e < entries.length; e += 2) {
      entries[e] = position[scatter[2 * base + e]];
      entries[e + 1] = scatter[2 * base + e + 1];
      next[Math.floor(entries[e] / blockSize) + 1]++;
    }
    next[0] = base;
    for (let i = 0; i < grid.blocks; i++) {
      scatterStart[grid.part(i, j)] = next[i];
      next[i + 1] += next[i];
    }
    for (let c = 0; c < pivots; c++) {
      for (let e = columnStart[first + c] - base, end = columnStart[first + c + 1] - base; e < end; e++) {
        const i = Math.floor(entries[2 * e] / blockSize);
        const at = next[i]++;
        scatter[2 * at] = packedOffset(entries[2 * e] - i * blockSize, c, width, strip);
        scatter[2 * at + 1] = entries[2 * e + 1];
      }
    }
    release(top);
  }
}

/** From the root down, a row that is not its parent's pivot goes where the parent's same row goes. */
function fillSolveTables({ local, destination, handover }: Lists, fronts: Fronts, bufferAt: Int32Array): void {
  const { n, parent, rowPtr, rows, strip } = fronts;
  for (let s = fronts.supernodes - 1; s >= 0; s--) {
    if (parent[s] < 0) continue;
    const padded = wholeStrips(pivotCount(fronts, parent[s]), strip);
    const ofParent = rowPtr[parent[s]] - padded;
    for (let p = rowPtr[s], buffer = bufferAt[s], end = rowPtr[s + 1]; p < end; p++) {
      const row = local[p];
      const there = row < padded ? rows[p] : destination[ofParent + row];
      if (buffer >= 0) handover[buffer - n] = there;
      destination[p] = buffer >= 0 ? buffer++ : there;
    }
  }
}

/** Points each entry at its two sources in A. One that the ordering took across the diagonal has them exchanged. */
function fillMirror(lists: Lists, { n, perm }: Fronts, { colPtr }: Pattern, sources: Int32Array): void {
  const { scatter, scatterStart, mirror } = lists;
  for (let k = 0; k < n; k++) {
    const j = perm[k];
    for (let e = scatterStart[k], end = scatterStart[k + 1]; e < end; e++) {
      const p = scatter[2 * e + 1];
      const crossed = p >= colPtr[j] && p < colPtr[j + 1] ? 0 : 1;
      scatter[2 * e + 1] = sources[2 * p + crossed];
      mirror[e] = sources[2 * p + 1 - crossed];
    }
  }
}

/** Fills the lists, and returns them: WebAssembly fills copies. */
function listTables(fronts: Fronts, lists: Lists, { bufferAt, lower, sources, rowOf }: Sources): Lists {
  const { n, supernodes, firstPart, dynamic, perm, sides } = fronts;
  const { pivotOf, indexOf } = lists;
  for (let k = 0; k < n; k++) pivotOf[perm[k]] = k;
  indexOf.set(perm, (sides - 1) * n);
  for (let k = 0; sides > 1 && k < n; k++) indexOf[k] = rowOf[perm[k]];
  lists.split.fill(0);
  const start = sortEntries(lower, lists);
  const assembly = new AssemblyTables(lists, fronts, start);
  for (let s = 0; s < supernodes; s++) assembly.fill(s);
  if (dynamic) lists.scatterStart.set(start);
  else lists.scatterStart[firstPart[supernodes]] = lower.colPtr[n];
  if (sources.length > 0) fillMirror(lists, fronts, lower, sources);
  fillSolveTables(lists, fronts, bufferAt);
  return lists;
}

const LOOPS = compiled({ listTables, listCoupling });

interface Tabulation extends Pick<Plan, 'fronts' | 'solve' | 'sizes'>, Pick<Symbolic, 'pattern' | 'matched'> {
  heap: SharedHeap;
  arena: Arena;
  /** Whether the tables are wanted that only a factorization needs. */
  assembles: boolean;
  /** Whether memory is too short for the thread to keep its workspace. */
  isTight: boolean;
}

/** The thread that made the heap passes its own view. */
export function fillTables(
  { heap, arena, fronts, solve, sizes, pattern, matched, assembles, isTight }: Tabulation,
  own?: HeapView,
): void {
  const { integers } = own ?? openHeap(heap, arena.scratch);
  const none = new Int32Array(0);
  const entries = assembles ? pattern : { cols: fronts.n, colPtr: new Int32Array(fronts.n + 1), rowIdx: none };
  const { lower, sources } = assembles && matched ? matched : { lower: entries, sources: none };
  withLoopsNow(fronts.rows.length + lower.rowIdx.length, (loops) => {
    const held = loops.hold(LOOPS.listTables, fronts);
    const places = LISTS.map(
      (name) => [name, integers.subarray(arena[name], arena[name] + sizes.tables[name])] as const,
    );
    const given = { bufferAt: solve.bufferAt, lower, sources, rowOf: matched?.rowOf ?? none };
    const lists = loops.call(LOOPS.listTables, held, Object.fromEntries(places) as unknown as Lists, given);
    for (const [name, place] of places) if (lists[name].buffer !== place.buffer) copyInto(place, lists[name]);
    if (matched?.coupled) integers.set(loops.call(LOOPS.listCoupling, pattern, matched, held), arena.coupling);
  });
  if (isTight) dropIdleHeap();
}
