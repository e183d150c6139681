// Cholesky one column at a time, for a small and sparse factor on a host that can run no kernels. It writes L into the
// fronts' panels too, so everything but a factorization and a solve for one vector is unchanged.

import { lacksWasm } from '@taskfront/loops';
import { firstNotFinite, type Pattern } from '@taskfront/sparse';
import { frontsOfPivots } from '../../analysis/tree';
import { hasUnitDiagonal, panelsSize } from '../../plan/layout';
import { panelsOf } from '../../store/front';
import type { Store } from '../../store/store';
import type { Ending, FixedFindings } from '../engine';
import { DOUBTFUL_SHARE, LAST_DOUBTFUL, PIVOT_SUM } from '../fixed/elimination';
import { finishCholesky } from '../fixed/factorize';

/** Its table of targets takes two bytes a flop, and is made on the calling thread. */
const MOST_FLOPS = 2e5;
const MOST_FLOPS_AN_ENTRY = 8;

export function needsColumns({ fronts, plan, setup }: Store): boolean {
  const { backend, request } = setup;
  // Other hosts would round differently, and a block size asks for tiles.
  if (backend.name !== 'wasm' || request.deterministic || request.blockSize || request.isPaged) return false;
  const isSparse = fronts.flops <= Math.min(MOST_FLOPS, MOST_FLOPS_AN_ENTRY * fronts.nnzL);
  return isSparse && !hasUnitDiagonal(fronts) && fronts.schur < 0 && !plan.onlySolves && lacksWasm();
}

/** The rows of each column of L, ascending. Row k holds the paths up the elimination tree from the entries of A. */
function structure({ cols, colPtr, rowIdx }: Pattern, pivotOf: Int32Array): number[][] {
  const entries = Array.from({ length: cols }, (): number[] => []);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      entries[Math.max(pivotOf[j], pivotOf[rowIdx[p]])].push(Math.min(pivotOf[j], pivotOf[rowIdx[p]]));
    }
  }
  const columns = entries.map((_, k) => [k]);
  for (let k = 0; k < cols; k++) {
    for (let j of entries[k]) for (; columns[j][columns[j].length - 1] !== k; j = columns[j][1]) columns[j].push(k);
  }
  return columns;
}

export class Simplicial {
  private readonly start: Int32Array;
  private readonly rows: Int32Array;
  private readonly values: Float64Array;
  private readonly inverses: Float64Array;
  /** For each entry of A, its place in `values`; and for each of those, its address in the panels. */
  private readonly fromMatrix: Int32Array;
  private readonly inPanels: Int32Array;
  /** The entry that each product updates, in the order that `factorize` forms them. */
  private readonly targets: Int32Array;

  constructor(private readonly store: Store) {
    const { fronts, arena, view, segments } = store;
    const { pattern } = store.analysis;
    const pivotOf = store.pivotsOf(1);
    const front = store.createFront();
    const columns = structure(pattern, pivotOf);
    const start = new Int32Array(fronts.n + 1);
    for (let k = 0; k < fronts.n; k++) start[k + 1] = start[k] + columns[k].length;
    const rows = new Int32Array(start[fronts.n]);
    const frontOf = frontsOfPivots(fronts);
    const targets: number[] = [];
    this.inPanels = new Int32Array(rows.length);
    for (let k = 0; k < fronts.n; k++) {
      const column = columns[k];
      front.open(frontOf[k]);
      for (let a = 0; a < column.length; a++) {
        rows[start[k] + a] = column[a];
        this.inPanels[start[k] + a] = front.address(0, front.rowOf(column[a]), k - front.first);
        for (let b = a, at = 0; a > 0 && b < column.length; b++) {
          at = columns[column[a]].indexOf(column[b], at);
          targets.push(start[column[a]] + at);
        }
      }
    }
    this.fromMatrix = new Int32Array(pattern.rowIdx.length);
    for (let j = 0; j < fronts.n; j++) {
      for (let p = pattern.colPtr[j]; p < pattern.colPtr[j + 1]; p++) {
        const i = pivotOf[pattern.rowIdx[p]];
        this.fromMatrix[p] = rows.indexOf(Math.max(i, pivotOf[j]), start[Math.min(i, pivotOf[j])]);
      }
    }
    this.start = start;
    this.rows = rows;
    this.targets = Int32Array.from(targets);
    this.values = new Float64Array(rows.length);
    this.inverses = new Float64Array(fronts.n);
    view.doubles.fill(0, arena.pivots, arena.pivots + 2 * fronts.n);
    for (let s = 0; s < fronts.supernodes; s++) {
      const panels = panelsOf(fronts, segments, s);
      view.doubles.fill(0, panels, panels + panelsSize(fronts, s, s + 1));
    }
  }

  factorize(): Ending<FixedFindings> {
    const { start, values, inverses, fromMatrix, inPanels, targets } = this;
    const { view, arena, fronts, values: given } = this.store;
    const { doubles, integers } = view;
    const { pivots, diagonal, notes } = arena;
    // No sum is kept, so each root's pivot is looked at.
    doubles[notes + PIVOT_SUM] = Number.POSITIVE_INFINITY;
    doubles[notes + LAST_DOUBTFUL] = 0;
    values.fill(0);
    for (let p = 0; p < fromMatrix.length; p++) values[fromMatrix[p]] = given[p];
    for (let k = 0, next = 0; k < inverses.length; k++) {
      const first = start[k];
      const end = start[k + 1];
      const pivot = values[first];
      doubles[pivots + 2 * k] = pivot;
      if (!(pivot >= 2 ** -1022 && pivot <= Number.MAX_VALUE)) return { is: 'failed', index: fronts.perm[k] };
      if (pivot < DOUBTFUL_SHARE * given[integers[diagonal + k]]) doubles[notes + LAST_DOUBTFUL] = k + 1;
      const root = Math.sqrt(pivot);
      const inverse = 1 / root;
      inverses[k] = inverse;
      doubles[inPanels[first]] = root;
      for (let a = first + 1; a < end; a++) doubles[inPanels[a]] = values[a] *= inverse;
      for (let a = first + 1; a < end; a++) {
        const multiplier = values[a];
        for (let b = a; b < end; b++) values[targets[next++]] -= multiplier * values[b];
      }
    }
    return finishCholesky(this.store);
  }

  /** Both sweeps, in place. Returns whether the solution is finite. */
  solve(vector: Float64Array): boolean {
    const { start, rows, values, inverses } = this;
    const { view, arena, fronts } = this.store;
    const { perm } = fronts;
    const x = view.doubles.subarray(arena.work, arena.work + inverses.length);
    for (let k = 0; k < x.length; k++) x[k] = vector[perm[k]];
    for (let k = 0; k < x.length; k++) {
      const solved = x[k] * inverses[k];
      x[k] = solved;
      for (let p = start[k] + 1, end = start[k + 1]; p < end; p++) x[rows[p]] -= values[p] * solved;
    }
    for (let k = x.length - 1; k >= 0; k--) {
      let sum = x[k];
      for (let p = start[k] + 1, end = start[k + 1]; p < end; p++) sum -= values[p] * x[rows[p]];
      vector[perm[k]] = x[k] = sum * inverses[k];
    }
    return firstNotFinite(vector) < 0;
  }
}
