// A tiny system from its ordering to a checked solution, with no plan, task or generator, whose set-up would take many times
// as long as its arithmetic. It is an LU, whatever the kind. It only ever accepts: each doubt is left to the driver.

import { type real, realScratch, scratch } from '@taskfront/loops';
import {
  findEntry,
  identity,
  orderByMinimumDegree,
  type Pattern,
  type Scalable,
  type Scaling,
} from '@taskfront/sparse';
import { type Matches, matchAndSplit, mirrorBlocks } from '../analysis/matched';
import { Columns } from '../numeric/columns/columns';
import { FullLu } from '../numeric/columns/full-lu';
import { solveByColumns } from '../numeric/columns/substitution';
import { DOUBTFUL, THRESHOLD } from '../numeric/diagonal';
import { DOUBTFUL_LAST } from '../numeric/fixed/elimination';
import { errorOf, GOAL_BY_ROWS, Measures, type Solution, SUSPECT } from './measures';
import type { Equations } from './residual';
import { Probe } from './singularity';

/** In multiply-adds. With more, the kernels win. */
export const MOST_SMALL_WORK = 60_000;
/** The room for each of L and U, in entries of A. */
const MOST_FILL = 6;
const MOST_CORRECTIONS = 2;

/** A bound on the doubles that a SmallSystem takes as it is made and factorized, for a matrix with so many entries. */
export const smallSystemSize = (n: number, entries: number): number => (3 * MOST_FILL + 16) * entries + 100 * n + 1024;

/** Whether a matrix with so many entries in both triangles is better taken as full. */
export const isNearlyFull = (n: number, entries: number): boolean => n > 16 && 4 * entries >= n * n;

function diagonalScale(A: Scalable): Float64Array {
  const scale = realScratch(A.cols);
  for (let j = 0; j < A.cols; j++) {
    const p = findEntry(A, j, j);
    scale[j] = p >= 0 && A.values[p] !== 0 ? 1 / Math.sqrt(Math.abs(A.values[p])) : 1;
  }
  return scale;
}

/** Pivots with signs stay on the diagonal. */
function onDiagonal(A: Scalable, pattern: Pattern): Matches {
  const scale = diagonalScale(A);
  const scaling: Scaling = { rows: scale, cols: scale, sums: scale };
  return { scaling, unmatched: -1, matched: mirrorBlocks(pattern, identity(A.cols), new Int32Array(A.cols), 1) };
}

/** With the values and the scaling of A; or null if no matching covers it. */
function openColumns(A: Scalable, hasSigns: boolean): Columns | null {
  const { cols: n, colPtr, rowIdx } = A;
  const pattern: Pattern = { cols: n, colPtr, rowIdx };
  const { scaling, unmatched, matched } = hasSigns ? onDiagonal(A, pattern) : matchAndSplit(A, false);
  if (unmatched >= 0) return null;
  const { rowOf, blockOf, blocks, coupled } = matched;
  const perm = orderByMinimumDegree(matched.lower);
  const entries = Math.min(MOST_FILL * colPtr[n], (n * (n + 1)) >> 1) + n;
  const columns = new Columns({ pattern, perm, rowOf, blockOf, blocks, coupled }, entries);
  const { values, rowScale, columnScale } = columns.arrays;
  for (let p = 0; p < colPtr[n]; p++) values[p] = A.values[p];
  rowScale.set(scaling.rows);
  columnScale.set(scaling.cols);
  columns.matrix.setScaling(rowScale, columnScale);
  columns.lu.reset(hasSigns ? 0 : THRESHOLD);
  return columns;
}

/** It keeps A's values. */
function openFull(A: Scalable, hasSigns: boolean): FullLu {
  const full = new FullLu(A, !hasSigns);
  if (hasSigns) {
    full.rowScale.set(diagonalScale(A));
    full.columnScale.set(full.rowScale);
  } else full.scale();
  return full;
}

export class SmallSystem {
  /** The entries of A, which a caller may replace before `refactorize`. */
  readonly values: Float64Array;
  /** A caller fills b, and finds x. */
  readonly solution: Solution;
  /** The backward error and the steps of the last solve, if that was refined. */
  readonly report: Float64Array = new Float64Array(2);
  /** At most one of these is set. */
  private readonly columns: Columns | null;
  private readonly full: FullLu | null;
  private readonly equations: Equations;
  private readonly measures: Measures;
  /** With signs: where A stores each column's diagonal entry, or -1. */
  private readonly diagonal: Int32Array;

  /** A has both triangles, and finite entries. `signs` are those that its pivots must have, or empty if it may pivot. */
  constructor(
    A: Scalable,
    private readonly signs: Int32Array,
    isFull: boolean,
  ) {
    const { cols: n, colPtr, rowIdx } = A;
    const columns: Columns | null = isFull ? null : openColumns(A, signs.length > 0);
    const full: FullLu | null = isFull ? openFull(A, signs.length > 0) : null;
    const values = columns ? columns.arrays.values : A.values;
    const own: Scalable = { rows: n, cols: n, colPtr, rowIdx, values, symmetric: false };
    const r = columns ? columns.arrays.vector : realScratch(n);
    const rows = columns ? columns.arrays.rowScale : full ? full.rowScale : r;
    const cols = columns ? columns.arrays.columnScale : full ? full.columnScale : r;
    const equations: Equations = { A: own, transposed: false, equations: rows, unknowns: cols };
    const diagonal = scratch(signs.length);
    for (let j = 0; j < signs.length; j++) diagonal[j] = findEntry(A, j, j);
    this.values = values;
    this.solution = { b: realScratch(n), x: realScratch(n), r };
    this.columns = columns;
    this.full = full;
    this.equations = equations;
    // No row of a tiny system is long.
    this.measures = new Measures(equations, 0, 1);
    this.diagonal = diagonal;
  }

  /** Chooses the pivots. Each of these methods returns whether there is no doubt of its result. */
  factorize(): boolean {
    const { columns, full } = this;
    const { r } = this.solution;
    const work = MOST_SMALL_WORK + 8 * this.values.length;
    if (!(columns ? columns.advance(0, work) === r.length : full ? full.factorize() : false)) return false;
    if (!this.hasSoundPivots(0)) return false;
    const probe = new Probe(this.equations, scratch(0));
    probe.begin();
    r.set(probe.x);
    if (!this.substitute()) return false;
    probe.x.set(r);
    return probe.passesAtOnce();
  }

  /** With the last pivots, unless it is full. */
  refactorize(): boolean {
    const { columns, full } = this;
    this.measures.forgetSums();
    if (full) return full.factorize() && this.hasSoundPivots(DOUBTFUL_LAST);
    if (!columns) return false;
    return (
      columns.isFiniteAboveBlocks() &&
      columns.lu.compute(this.values, 0, this.solution.x.length, true) &&
      this.hasSoundPivots(DOUBTFUL_LAST)
    );
  }

  solve(refines: boolean): boolean {
    const { solution, measures } = this;
    const { b, x, r } = solution;
    const n = x.length;
    for (let i = 0; i < n; i++) r[i] = b[i];
    for (let steps = 0; steps <= MOST_CORRECTIONS; steps++) {
      if (!this.substitute()) return false;
      for (let i = 0; i < n; i++) x[i] = steps > 0 ? x[i] + r[i] : r[i];
      if (!refines) return true;
      const found = measures.measure(solution, steps);
      this.report[0] = found.backwardError;
      this.report[1] = steps;
      if (found.amplification > SUSPECT) return false;
      if (errorOf(found) <= 1 && (steps > 0 || found.strict <= GOAL_BY_ROWS)) return true;
    }
    return false;
  }

  /** In place, in r. */
  private substitute(): boolean {
    const { columns, full } = this;
    return columns ? solveByColumns(columns.arrays, false) : full ? full.solve(this.solution.r) : false;
  }

  /** The scaling is that of the first values, so the pivots are also held against the largest of them. */
  private hasSoundPivots(leastShare: real): boolean {
    const { signs, diagonal, values, columns, full } = this;
    const pivots = columns ? columns.arrays.pivots : full ? full.pivots : realScratch(0);
    const columnScale = this.equations.unknowns;
    let least = Number.POSITIVE_INFINITY;
    let largest: real = 1;
    for (let k = 0; k < pivots.length; k += 2) {
      const size = Math.abs(pivots[k]);
      if (!(size >= least)) least = Number.isNaN(size) ? 0 : size;
      if (size > largest) largest = size;
    }
    if (!(least >= DOUBTFUL * largest)) return false;
    // A Cholesky factorization's two tests, in the caller's units. The second only ever calls for a probe.
    let sum: real = 0;
    least = Number.POSITIVE_INFINITY;
    for (let k = 0; k < signs.length; k++) {
      const j = columns ? columns.arrays.columns[k] : k;
      const size = (signs[j] * pivots[2 * k]) / (columnScale[j] * columnScale[j]);
      if (!(size > (diagonal[j] < 0 ? 0 : DOUBTFUL * Math.abs(values[diagonal[j]])))) return false;
      if (size < least) least = size;
      sum += size;
    }
    return least >= leastShare * sum;
  }
}
