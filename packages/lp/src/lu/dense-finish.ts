import { type Elimination, stillActive } from './elimination';
import type { Gustavson } from './gustavson';

/** Columns eliminated between updates of the rest: wider uses the fast kernel better, but more work is unblocked. */
const PANEL = 32;
/** A dense multiply-add costs about this share of a sparse one. */
const DENSE_WORK = 0.1;

/** Eliminates the active rows as a dense matrix, with partial pivoting. A column without a pivot stays active. */
export function finishDense(sparse: Gustavson, record: Elimination): void {
  const rows = stillActive(record.stepOfRow);
  // Short columns first, so that the zeros that are left stay zeros for longer.
  const count = new Int32Array(record.size);
  for (const i of rows) for (let p = sparse.start[i]; p < sparse.end[i]; p++) count[sparse.index[p]]++;
  const cols = stillActive(record.stepOfCol).sort((c, d) => count[c] - count[d]);
  const n = rows.length;
  const place = count;
  for (let c = 0; c < n; c++) place[cols[c]] = c;
  const a = new Float64Array(n * n);
  for (let r = 0; r < n; r++) {
    const i = rows[r];
    for (let p = sparse.start[i]; p < sparse.end[i]; p++) a[place[sparse.index[p]] * n + r] = sparse.value[p];
  }

  const lu = new DenseLu(a, n, rows);
  for (let first = 0; first < n; first += PANEL) {
    const last = Math.min(n, first + PANEL);
    const top = lu.pivotCols.length;
    for (let c = first; c < last; c++) lu.eliminateColumn(c, last, record.negligible[cols[c]]);
    if (last < n) lu.updateRest(top, last);
  }

  record.lower.reserve((n * n) >>> 1);
  record.upper.reserve(lu.pivotCols.length === n ? (n * n) >>> 1 : n * n);
  record.work += (DENSE_WORK * n * n * n) / 3;
  lu.pivotCols.forEach((c, k) => {
    for (let r = k + 1; r < n; r++) if (a[c * n + r] !== 0) record.lower.push(rows[r], a[c * n + r]);
    for (let d = c + 1; d < n; d++) if (a[d * n + k] !== 0) record.upper.push(cols[d], a[d * n + k]);
    record.finishStep(rows[k], cols[c], a[c * n + k]);
  });
}

/** Right-looking LU in panels of a column-major matrix. Pivot k ends in row k of column pivotCols[k]. */
class DenseLu {
  readonly pivotCols: number[] = [];
  /** The panel's multipliers by rows. */
  private readonly packed: Float64Array;

  constructor(
    private readonly a: Float64Array,
    private readonly n: number,
    private readonly rows: number[],
  ) {
    this.packed = new Float64Array(n > PANEL ? n * PANEL : 0);
  }

  /** Pivots in column c, and updates the columns before `last`. */
  eliminateColumn(c: number, last: number, negligible: number): void {
    const { a, n } = this;
    const k = this.pivotCols.length;
    const column = c * n;
    let best = k;
    for (let r = k + 1; r < n; r++) if (Math.abs(a[column + r]) > Math.abs(a[column + best])) best = r;
    const pivot = a[column + best];
    if (!(Math.abs(pivot) > negligible)) return;
    if (best !== k) this.swapRows(k, best);
    for (let r = k + 1; r < n; r++) a[column + r] /= pivot;
    for (let other = column + n; other < last * n; other += n) {
      const above = a[other + k];
      if (above !== 0) for (let r = k + 1; r < n; r++) a[other + r] -= above * a[column + r];
    }
    this.pivotCols.push(c);
  }

  /** Applies the pivots from `top` on to the columns from `first` on. */
  updateRest(top: number, first: number): void {
    const { a, n, packed, pivotCols } = this;
    const depth = pivotCols.length - top;
    for (let t = 0; t < depth; t++) {
      const column = pivotCols[top + t] * n;
      for (let r = top; r < n; r++) packed[r * PANEL + t] = a[column + r];
    }
    const below = top + depth;
    const tiledRows = n - ((n - below) % 4);
    const tiledCols = n - ((n - first) % 2);
    for (let c = first; c < n; c++) {
      for (let r = top + 1; r < below; r++) this.updateEntry(r, c, top, r - top);
      for (let r = c < tiledCols ? tiledRows : below; r < n; r++) this.updateEntry(r, c, top, depth);
    }
    for (let c = first; c < tiledCols; c += 2) this.updateColumnPair(c * n, top, depth, tiledRows);
  }

  private updateEntry(r: number, c: number, top: number, depth: number): void {
    const { a, packed } = this;
    const column = c * this.n;
    let sum = 0;
    for (let t = 0; t < depth; t++) sum += packed[r * PANEL + t] * a[column + top + t];
    a[column + r] -= sum;
  }

  /** Four rows by two columns at a time, so that eight sums stay in registers. */
  private updateColumnPair(left: number, top: number, depth: number, endRow: number): void {
    const { a, n, packed } = this;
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
    const { a, n, rows } = this;
    [rows[r], rows[s]] = [rows[s], rows[r]];
    for (let column = 0; column < n * n; column += n) {
      const entry = a[column + r];
      a[column + r] = a[column + s];
      a[column + s] = entry;
    }
  }
}
