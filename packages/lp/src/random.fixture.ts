import { SparseMatrix } from '@taskfront/sparse';

/** A seeded source of test data. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** In [0, 1). */
  next(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (Math.imul(this.state, 0x2c1b3c6d) >>> 0) / 2 ** 32;
  }

  /** From `least` to `most`, both included. */
  integer(least: number, most: number): number {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.integer(0, choices.length - 1)];
  }

  /** Of either sign, and of a size between 0.5 and 2. */
  entry(): number {
    return this.pick([-1, 1]) * (0.5 + 1.5 * this.next());
  }

  vector(length: number, density = 1): number[] {
    return Array.from({ length }, () => (this.next() < density ? this.entry() : 0));
  }
}

export function sparseOf(rows: number[][], cols = rows.length): SparseMatrix {
  const entries = rows.flatMap((row, i) => row.flatMap((value, j) => (value === 0 ? [] : [[i, j, value]])));
  const [i, j, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return SparseMatrix.fromTriplets({ rows: rows.length, cols, i, j, values });
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Array.from(a).reduce((sum, entry, k) => sum + entry * b[k], 0);
}

export function transposed(rows: number[][], cols = rows.length): number[][] {
  return Array.from({ length: cols }, (_, j) => rows.map((row) => row[j]));
}

/** Gauss–Jordan elimination with partial pivoting: the reference that shares nothing with the sparse code. */
export function solveDense(rows: number[][], b: number[]): number[] {
  const n = b.length;
  const a = rows.map((row, i) => [...row, b[i]]);
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(a[i][k]) > Math.abs(a[best][k])) best = i;
    [a[k], a[best]] = [a[best], a[k]];
    for (let i = 0; i < n; i++) {
      const multiple = i === k ? 0 : a[i][k] / a[k][k];
      if (multiple !== 0) for (let j = k; j <= n; j++) a[i][j] -= multiple * a[k][j];
    }
  }
  return a.map((row, k) => row[n] / row[k]);
}
