/** Columns eliminated between updates of the rest: wider uses the fast kernel better, but more work is unblocked. */
const PANEL = 16;

/** The panel's multipliers, packed. One buffer serves every matrix, as allocating costs more than a small one's LU. */
let panelByRows = new Float64Array(0);

/** Right-looking LU in panels of a square column-major matrix. Pivot k ends at (k, k); `rows` and `cols` follow. */
export class DenseLu {
  private readonly n: number;

  constructor(
    private readonly a: Float64Array,
    private readonly rows: Int32Array,
    private readonly cols: Int32Array,
  ) {
    this.n = rows.length;
    if (panelByRows.length < this.n * PANEL) panelByRows = new Float64Array(2 * this.n * PANEL);
  }

  /** Partial pivoting, on entries that are above `negligible` for their column. Returns the number of pivots. */
  eliminate(negligible: Float64Array): number {
    let done = 0;
    let untried = this.n;
    while (done < untried) {
      const top = done;
      const last = Math.min(untried, top + PANEL);
      for (let open = last; done < open; ) {
        const row = this.choosePivot(done, negligible[this.cols[done]]);
        if (row < 0) this.swapColumns(done, --open);
        else this.pivot(done++, row, last);
      }
      if (done > top) this.updateRest(top, done, last);
      for (let failed = last - 1; failed >= done; failed--) this.swapColumns(failed, --untried);
    }
    return done;
  }

  private choosePivot(k: number, negligible: number): number {
    const { a, n } = this;
    const column = k * n;
    let best = k;
    for (let r = k + 1; r < n; r++) if (Math.abs(a[column + r]) > Math.abs(a[column + best])) best = r;
    return Math.abs(a[column + best]) > negligible ? best : -1;
  }

  /** Pivots in column k, and updates the columns before `last`. */
  private pivot(k: number, row: number, last: number): void {
    const { a, n } = this;
    const column = k * n;
    if (row !== k) this.swapRows(k, row);
    const pivot = a[column + k];
    for (let r = k + 1; r < n; r++) a[column + r] /= pivot;
    for (let other = column + n; other < last * n; other += n) {
      if (a[other + k] !== 0) subtractMultiple(a, other + k + 1, column + k + 1, n - k - 1, a[other + k]);
    }
  }

  /** Applies the pivots from `top` up to `below` to the columns from `first` on. */
  private updateRest(top: number, below: number, first: number): void {
    const { a, n } = this;
    const packed = panelByRows;
    const depth = below - top;
    for (let t = 0; t < depth; t++) for (let r = below; r < n; r++) packed[r * PANEL + t] = a[(top + t) * n + r];
    const tiledRows = n - ((n - below) % 4);
    const tiledCols = n - ((n - first) % 2);
    for (let c = first; c < n; c++) {
      const column = c * n;
      const untiled = c < tiledCols ? tiledRows : below;
      // The rows of U, and those that no tile covers. A front's U has many zeros.
      for (let k = top; k < below; k++) {
        const above = a[column + k];
        if (above === 0) continue;
        subtractMultiple(a, column + k + 1, k * n + k + 1, below - k - 1, above);
        if (untiled < n) subtractMultiple(a, column + untiled, k * n + untiled, n - untiled, above);
      }
    }
    for (let c = first; c < tiledCols; c += 2) this.updateColumnPair(c * n, top, depth, tiledRows);
  }

  /** Four rows by two columns at a time, so that eight sums stay in registers. */
  private updateColumnPair(left: number, top: number, depth: number, endRow: number): void {
    const { a, n } = this;
    const packed = panelByRows;
    const right = left + n;
    for (let r = top + depth; r < endRow; r += 4) {
      let left0 = 0;
      let left1 = 0;
      let left2 = 0;
      let left3 = 0;
      let right0 = 0;
      let right1 = 0;
      let right2 = 0;
      let right3 = 0;
      for (let p = r * PANEL, q = left + top, end = q + depth; q < end; p++, q++) {
        const u = a[q];
        const v = a[q + n];
        const l0 = packed[p];
        const l1 = packed[p + PANEL];
        const l2 = packed[p + 2 * PANEL];
        const l3 = packed[p + 3 * PANEL];
        left0 += l0 * u;
        left1 += l1 * u;
        left2 += l2 * u;
        left3 += l3 * u;
        right0 += l0 * v;
        right1 += l1 * v;
        right2 += l2 * v;
        right3 += l3 * v;
      }
      a[left + r] -= left0;
      a[left + r + 1] -= left1;
      a[left + r + 2] -= left2;
      a[left + r + 3] -= left3;
      a[right + r] -= right0;
      a[right + r + 1] -= right1;
      a[right + r + 2] -= right2;
      a[right + r + 3] -= right3;
    }
  }

  private swapRows(r: number, s: number): void {
    swap(this.rows, r, s);
    for (let column = 0; column < this.n * this.n; column += this.n) swap(this.a, column + r, column + s);
  }

  private swapColumns(c: number, d: number): void {
    swap(this.cols, c, d);
    for (let r = 0; r < this.n; r++) swap(this.a, c * this.n + r, d * this.n + r);
  }
}

/** Subtracts `factor` times the `length` entries at `from` from those at `to`. Unrolled as in line-kernels.ts. */
function subtractMultiple(a: Float64Array, to: number, from: number, length: number, factor: number): void {
  let t = 0;
  for (; t + 3 < length; t += 4) {
    a[to + t] -= factor * a[from + t];
    a[to + t + 1] -= factor * a[from + t + 1];
    a[to + t + 2] -= factor * a[from + t + 2];
    a[to + t + 3] -= factor * a[from + t + 3];
  }
  for (; t < length; t++) a[to + t] -= factor * a[from + t];
}

function swap(array: Float64Array | Int32Array, p: number, q: number): void {
  const held = array[p];
  array[p] = array[q];
  array[q] = held;
}
