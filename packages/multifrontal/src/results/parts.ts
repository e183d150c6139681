import { TaskfrontError } from '@taskfront/errors';
import { allocate, SparseMatrix } from '@taskfront/sparse';
import type { Solver } from '../driver/solver';
import type { Fronts } from '../plan/fronts';
import { forEachEntry } from './panels';
import { finalOrder } from './pivots';

/** With p = permutation and s = scaling: s[p[i]] · A(p[i], p[j]) · s[p[j]] = (L D Lᵀ)(i, j). */
export interface FactorParts {
  /** Lower triangular. For LDLᵀ its diagonal is 1. */
  L: SparseMatrix;
  /** Symmetric, of 1×1 and 2×2 blocks. For Cholesky, the identity. */
  D: SparseMatrix;
  permutation: Int32Array;
  scaling: Float64Array;
}

const MOST_ENTRIES = 2 ** 31 - 1;

/** A square matrix from a listing of its entries, which is called twice. It is counted first, so it is made once. */
export function matrixOfEntries(
  n: number,
  symmetric: boolean,
  list: (add: (row: number, col: number, value: number) => void) => void,
): SparseMatrix {
  const colPtr = new Int32Array(n + 1);
  let count = 0;
  list((row) => {
    colPtr[row + 1]++;
    count++;
  });
  if (count > MOST_ENTRIES) throw new TaskfrontError('TOO_LARGE', `${count} entries are more than a matrix can hold.`);
  for (let i = 0; i < n; i++) colPtr[i + 1] += colPtr[i];
  const next = colPtr.slice(0, n);
  const rowIdx = allocate(Int32Array, count);
  const values = allocate(Float64Array, count);
  list((row, col, value) => {
    rowIdx[next[row]] = col;
    values[next[row]++] = value;
  });
  // Listed by rows, so that transposing sorts each column.
  const sorted = SparseMatrix.wrap({ rows: n, cols: n, colPtr, rowIdx, values }).transpose();
  return SparseMatrix.wrap({ ...sorted, symmetric });
}

export function everyEntry(fronts: Fronts, base: number, visit: Parameters<typeof forEachEntry>[3]): void {
  for (let s = 0; s < fronts.supernodes; s++) forEachEntry(fronts, s, base, visit);
}

export function partsOf({ storage, scale }: Solver): FactorParts {
  const { fronts, arena, plan } = storage;
  const { doubles } = storage.view;
  const { n } = fronts;
  const order = finalOrder(storage);
  const finalOf = new Int32Array(n);
  for (let k = 0; k < n; k++) finalOf[order[k]] = k;
  const L = matrixOfEntries(n, false, (add) =>
    everyEntry(fronts, arena.factor, (row, col, address, inPanel) => {
      if (doubles[address] !== 0) add(inPanel ? row : finalOf[row], col, doubles[address]);
    }),
  );
  const D = matrixOfEntries(n, true, (add) => {
    for (let k = 0, d = arena.pivots; k < n; k++, d += 2) {
      add(k, k, plan.method === 'cholesky' ? 1 : doubles[d]);
      if (doubles[d + 1] !== 0) add(k + 1, k, doubles[d + 1]);
    }
  });
  return {
    L,
    D,
    permutation: order.map((k) => fronts.perm[k]),
    scaling: scale?.slice() ?? new Float64Array(n).fill(1),
  };
}
