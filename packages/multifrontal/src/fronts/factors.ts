import type { real } from '@taskfront/loops';
import { invert } from '@taskfront/sparse';
import type { Storage } from './storage';

/** The finished L·D·U, numbered in the order of elimination. Side 0 is L and the rows; side 1 is Uᵀ and the columns. */
export interface Factors {
  /** For each position, the caller's index. */
  order(side: number): Int32Array<ArrayBuffer>;
  /** D, as the kernels keep it, until the next call. For Cholesky, the squares of L's diagonal. */
  diagonal(): Float64Array;
  forEachEntry(side: number, visit: (row: number, column: number, value: number) => void): void;
}

export class FrontFactors implements Factors {
  private gathered: Float64Array | undefined;

  /** `rowOf` is the row of each planned pivot's column, where they differ. */
  constructor(
    private readonly storage: Storage,
    private readonly rowOf?: Int32Array,
  ) {}

  /** For each position, the planned pivot. */
  labels(side: number): Int32Array {
    const { n, supernodes, sides } = this.storage.fronts;
    const labels = new Int32Array(n);
    const front = this.storage.createFront();
    for (let s = 0, k = 0; s < supernodes; s++) {
      front.open(s);
      for (let c = 0; c < front.pivots; c++) labels[k++] = front.labelOf(side % sides, c);
    }
    return labels;
  }

  order(side: number): Int32Array<ArrayBuffer> {
    const { perm } = this.storage.fronts;
    const rowOf = side === 0 ? this.rowOf : undefined;
    return this.labels(side).map((label) => (rowOf ? rowOf[perm[label]] : perm[label]));
  }

  diagonal(): Float64Array {
    const { fronts, arena, view } = this.storage;
    const { doubles } = view;
    if (!fronts.dynamic) return doubles.subarray(arena.pivots, arena.pivots + 2 * fronts.n);
    this.gathered ??= new Float64Array(2 * fronts.n);
    const { gathered } = this;
    const front = this.storage.createFront();
    for (let s = 0, k = 0; s < fronts.supernodes; s++) {
      const { diagonal, pivots } = front.open(s);
      for (let c = 0; c < 2 * pivots; c++) gathered[k++] = doubles[diagonal + c];
    }
    return gathered;
  }

  forEachEntry(side: number, visit: (row: number, column: number, value: number) => void): void {
    const { fronts, view } = this.storage;
    const positionOf = invert(this.labels(side));
    const front = this.storage.createFront();
    for (let s = 0, first = 0; s < fronts.supernodes; s++, first += front.pivots) {
      front
        .open(s)
        .forEachEntry(side, (label, c, address) => visit(positionOf[label], first + c, view.doubles[address]));
    }
  }
}

/** The eigenvalue that goes with row k of the D at `start`. Of a 2×2 pivot's two, the first row has the larger. */
export function eigenvalueOf(d: Float64Array, k: number, start = 0): real {
  const at = start + 2 * k;
  const second = k > 0 && d[at - 1] !== 0;
  return second || d[at + 1] !== 0 ? eigenvalueOfPair(d, second ? at - 2 : at, second) : d[at];
}

function eigenvalueOfPair(d: Float64Array, at: number, second: boolean): real {
  const top = d[at];
  const link = d[at + 1];
  const bottom = d[at + 2];
  const half = (top - bottom) / 2;
  const radius = Math.sqrt(half * half + link * link);
  const larger = (top + bottom) / 2 + (top + bottom < 0 ? -radius : radius);
  return second ? (top * bottom - link * link) / larger : larger;
}
