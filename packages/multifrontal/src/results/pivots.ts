// What D tells about A.
import type { Solver } from '../driver/solver';
import type { Storage } from '../driver/storage';
import { panelWidthOf } from '../plan/fronts';

/** How many eigenvalues of the matrix are of each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

/** Visits the eigenvalues of D, in the order of its rows. For Cholesky, the squares of L's diagonal. */
export function forEachPivot(solver: Solver, visit: (k: number, eigenvalue: number) => void): void {
  const { view, arena } = solver.storage;
  const d = view.doubles.subarray(arena.pivots, arena.pivots + 2 * solver.factorized);
  for (let k = 0; 2 * k < d.length; k++) {
    const link = d[2 * k + 1];
    if (link === 0) {
      visit(k, d[2 * k]);
      continue;
    }
    const top = d[2 * k];
    const bottom = d[2 * k + 2];
    const radius = Math.sqrt(((top - bottom) / 2) ** 2 + link * link);
    const larger = (top + bottom) / 2 + (top + bottom < 0 ? -radius : radius);
    visit(k, larger);
    visit(++k, (top * bottom - link * link) / larger);
  }
}

export function inertiaOf(solver: Solver): Inertia {
  const inertia = { positive: 0, negative: 0, zero: 0 };
  forEachPivot(
    solver,
    (_, eigenvalue) => inertia[eigenvalue > 0 ? 'positive' : eigenvalue < 0 ? 'negative' : 'zero']++,
  );
  return inertia;
}

export function logDeterminantOf(solver: Solver): number {
  const { scale } = solver;
  const { perm } = solver.storage.fronts;
  let sum = 0;
  forEachPivot(solver, (k, eigenvalue) => {
    sum += Math.log(Math.abs(eigenvalue)) - (scale ? 2 * Math.log(scale[perm[k]]) : 0);
  });
  return sum;
}

/** For each row of D, the pivot that was planned for it before any interchange. */
export function finalOrder({ fronts, view, arena, plan }: Storage): Int32Array {
  const order = new Int32Array(fronts.n);
  for (let s = 0; s < fronts.supernodes; s++) {
    const step = panelWidthOf(fronts, s);
    const interchanges = plan.method === 'pivoted' && s !== fronts.schur;
    for (let k = fronts.first[s]; k < fronts.first[s + 1]; k++) {
      order[k] = interchanges ? k - ((k - fronts.first[s]) % step) + view.integers[arena.order + k] : k;
    }
  }
  return order;
}
