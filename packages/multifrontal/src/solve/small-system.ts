// A tiny system from its ordering to a checked solution, with no plan, task or generator, whose set-up would take many times
// as long as its arithmetic. It is an LU by columns, whatever the kind. It only ever accepts: each doubt is left to the driver.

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

/** Pivots with signs stay on the diagonal. */
function onDiagonal(A: Scalable, pattern: Pattern): Matches {
  const n = A.cols;
  const scale = realScratch(n);
  for (let j = 0; j < n; j++) {
    const p = findEntry(A, j, j);
    scale[j] = p >= 0 && A.values[p] !== 0 ? 1 / Math.sqrt(Math.abs(A.values[p])) : 1;
  }
  const scaling: Scaling = { rows: scale, cols: scale, sums: scale };
  return { scaling, unmatched: -1, matched: mirrorBlocks(pattern, identity(n), new Int32Array(n), 1) };
}

export class SmallSystem {
  /** The entries of A, which a caller may replace before `refactorize`. */
  readonly values: Float64Array;
  /** A caller fills b, and finds x. */
  readonly solution: Solution;
  /** The backward error and the steps of the last solve, if that was refined. */
  readonly report: Float64Array = new Float64Array(2);
  private readonly columns: Columns;
  private readonly equations: Equations;
  private readonly measures: Measures;
  private readonly isMatched: boolean;
  /** With signs: where A stores each column's diagonal entry, or -1. */
  private readonly diagonal: Int32Array;

  /** A has both triangles, and finite entries. `signs` are those that its pivots must have, or empty if it may pivot. */
  constructor(
    A: Scalable,
    private readonly signs: Int32Array,
  ) {
    const { cols: n, colPtr, rowIdx } = A;
    const pattern: Pattern = { cols: n, colPtr, rowIdx };
    const { scaling, unmatched, matched } = signs.length > 0 ? onDiagonal(A, pattern) : matchAndSplit(A, false);
    const { rowOf, blockOf, blocks, coupled } = matched;
    const perm = orderByMinimumDegree(matched.lower);
    const entries = Math.min(MOST_FILL * colPtr[n], (n * (n + 1)) >> 1) + n;
    const columns = new Columns({ pattern, perm, rowOf, blockOf, blocks, coupled }, entries);
    const { values, rowScale, columnScale, vector } = columns.arrays;
    const own: Scalable = { rows: n, cols: n, colPtr, rowIdx, values, symmetric: false };
    const equations: Equations = { A: own, transposed: false, equations: rowScale, unknowns: columnScale };
    const diagonal = scratch(signs.length);
    for (let j = 0; j < signs.length; j++) diagonal[j] = findEntry(A, j, j);
    for (let p = 0; p < colPtr[n]; p++) values[p] = A.values[p];
    rowScale.set(scaling.rows);
    columnScale.set(scaling.cols);
    this.values = values;
    this.solution = { b: realScratch(n), x: realScratch(n), r: vector };
    this.columns = columns;
    this.equations = equations;
    this.measures = new Measures(equations, 0, 0);
    this.isMatched = unmatched < 0;
    this.diagonal = diagonal;
  }

  /** Chooses the pivots. Each of these methods returns whether there is no doubt of its result. */
  factorize(): boolean {
    const { columns } = this;
    const { rowScale, columnScale, vector } = columns.arrays;
    if (!this.isMatched) return false;
    columns.matrix.setScaling(rowScale, columnScale);
    columns.lu.reset(this.signs.length > 0 ? 0 : THRESHOLD);
    if (columns.advance(0, MOST_SMALL_WORK + 8 * this.values.length) < vector.length || !this.hasSoundPivots())
      return false;
    const probe = new Probe(this.equations, scratch(0));
    probe.begin();
    vector.set(probe.x);
    if (!solveByColumns(columns.arrays, false)) return false;
    probe.x.set(vector);
    return probe.passesAtOnce();
  }

  /** With the last pivots. */
  refactorize(): boolean {
    const { columns } = this;
    this.measures.forgetSums();
    return (
      columns.isFiniteAboveBlocks() &&
      columns.lu.compute(this.values, 0, this.solution.x.length, true) &&
      this.hasSoundPivots()
    );
  }

  solve(refines: boolean): boolean {
    const { solution, measures } = this;
    const { arrays } = this.columns;
    const { b, x, r } = solution;
    const n = x.length;
    for (let i = 0; i < n; i++) r[i] = b[i];
    for (let steps = 0; steps <= MOST_CORRECTIONS; steps++) {
      if (!solveByColumns(arrays, false)) return false;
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

  /** The scaling is that of the first values, so the pivots are also held against the largest of them. */
  private hasSoundPivots(): boolean {
    const { signs, diagonal, values } = this;
    const { pivots, columns, columnScale } = this.columns.arrays;
    let least = Number.POSITIVE_INFINITY;
    let largest: real = 1;
    for (let k = 0; k < pivots.length; k += 2) {
      const size = Math.abs(pivots[k]);
      if (!(size >= least)) least = Number.isNaN(size) ? 0 : size;
      if (size > largest) largest = size;
    }
    if (!(least >= DOUBTFUL * largest)) return false;
    // A Cholesky factorization's two tests, in the caller's units.
    let sum: real = 0;
    least = Number.POSITIVE_INFINITY;
    for (let k = 0; k < signs.length; k++) {
      const j = columns[k];
      const size = (signs[j] * pivots[2 * k]) / (columnScale[j] * columnScale[j]);
      if (!(size > (diagonal[j] < 0 ? 0 : DOUBTFUL * Math.abs(values[diagonal[j]])))) return false;
      if (size < least) least = size;
      sum += size;
    }
    return least >= DOUBTFUL_LAST * sum;
  }
}
