import type { SymbolicFactor } from '@taskfront/sparse';
import { type Columns, transpose } from '../columns';
import { DenseLu } from '../lu/dense-lu';
import type { SquareLu } from './strategy';

/** What a front leaves of L and U. Its first `pivots` rows and columns were eliminated. */
interface Panel {
  rows: Int32Array;
  cols: Int32Array;
  pivots: number;
  /** Line k holds column k of L, and row k of U, from the diagonal on. The diagonal is U's in both. */
  lower: Float64Array;
  upper: Float64Array;
}

/** A Schur complement that waits on the stack for its parent. Its first `delayed` rows and columns found no pivot. */
interface Update {
  parent: number;
  rows: Int32Array;
  cols: Int32Array;
  delayed: number;
  /** Where its values start in the stack. */
  start: number;
}

/** A multifrontal LU on the pattern of A + Aᵀ. It pivots by threshold within a front, and delays what fails. */
export class FrontalLu implements SquareLu {
  entries = 0;
  readonly dependent: number[] = [];
  private readonly panels: Panel[] = [];

  constructor(A: Columns, plan: SymbolicFactor, threshold: number, singularTolerance: number) {
    const negligible = new Float64Array(A.cols).fill(singularTolerance);
    const assembly = new Assembly(A, plan);
    for (let s = 0; s < plan.supernodes; s++) {
      const { front, rows, cols, candidates } = assembly.assemble(s);
      const pivots = new DenseLu(front, rows, cols).eliminate(candidates, threshold, negligible);
      this.keep(front, rows, cols, pivots);
      if (plan.parent[s] < 0) for (const col of cols.subarray(pivots)) this.dependent.push(col);
      else assembly.push(plan.parent[s], rows.subarray(pivots), cols.subarray(pivots), candidates - pivots, pivots);
    }
  }

  /** Aᵀ = Uᵀ Lᵀ, so a transposed solve only exchanges the parts of the rows and the columns. */
  solve(b: Float64Array, transposed: boolean): Float64Array {
    for (const { rows, cols, pivots, lower, upper } of this.panels) {
      const index = transposed ? cols : rows;
      const lines = transposed ? upper : lower;
      for (let k = 0, p = 0; k < pivots; k++) {
        if (transposed) b[index[k]] /= lines[p];
        const known = b[index[k]];
        p++;
        for (let t = k + 1; t < index.length; t++) b[index[t]] -= known * lines[p++];
      }
    }
    const x = new Float64Array(b.length);
    for (let s = this.panels.length - 1; s >= 0; s--) {
      const { rows, cols, pivots, lower, upper } = this.panels[s];
      const [from, index, lines] = transposed ? [cols, rows, lower] : [rows, cols, upper];
      for (let k = pivots - 1, p = lines.length - 1; k >= 0; k--, p--) {
        let sum = b[from[k]];
        for (let t = index.length - 1; t > k; t--) sum -= lines[p--] * x[index[t]];
        x[index[k]] = transposed ? sum : sum / lines[p];
      }
    }
    return x;
  }

  private keep(front: Float64Array, rows: Int32Array, cols: Int32Array, pivots: number): void {
    const size = rows.length;
    const lower = new Float64Array(pivots * size - (pivots * (pivots - 1)) / 2);
    const upper = new Float64Array(lower.length);
    for (let k = 0, p = 0; k < pivots; k++) {
      for (let t = k; t < size; t++, p++) {
        lower[p] = front[k * size + t];
        upper[p] = front[t * size + k];
      }
    }
    this.panels.push({ rows, cols, pivots, lower, upper });
    this.entries += 2 * lower.length - pivots;
  }
}

/** Builds each front, in postorder, from A and the stack of its children's updates. */
class Assembly {
  private readonly byRows: Columns;
  private readonly pivotOf: Int32Array;
  /** The place of each row and column in the current front. */
  private readonly rowPlace: Int32Array;
  private readonly colPlace: Int32Array;
  private readonly waiting: Update[] = [];
  private front: Float64Array = new Float64Array(0);
  private stack: Float64Array = new Float64Array(0);
  private top = 0;

  constructor(
    private readonly A: Columns,
    private readonly plan: SymbolicFactor,
  ) {
    this.byRows = transpose(A);
    this.pivotOf = new Int32Array(A.cols);
    for (let k = 0; k < A.cols; k++) this.pivotOf[plan.perm[k]] = k;
    this.rowPlace = new Int32Array(A.cols);
    this.colPlace = new Int32Array(A.cols);
  }

  /** The first `candidates` rows and columns are fully summed: the supernode's own, then the delayed ones. */
  assemble(s: number): { front: Float64Array; rows: Int32Array; cols: Int32Array; candidates: number } {
    const { perm, first, rowPtr, rows: updateRows } = this.plan;
    const children = this.waiting.splice(this.waiting.findLastIndex(({ parent }) => parent !== s) + 1);
    const own = perm.subarray(first[s], first[s + 1]);
    const candidates = children.reduce((sum, { delayed }) => sum + delayed, own.length);
    const size = candidates + rowPtr[s + 1] - rowPtr[s];
    const rows = new Int32Array(size);
    rows.set(own);
    for (let t = candidates; t < size; t++) rows[t] = perm[updateRows[rowPtr[s] + t - candidates]];
    const cols = rows.slice();
    let at = own.length;
    for (const child of children) {
      for (let t = 0; t < child.delayed; t++, at++) {
        rows[at] = child.rows[t];
        cols[at] = child.cols[t];
      }
    }
    for (let t = 0; t < size; t++) {
      this.rowPlace[rows[t]] = t;
      this.colPlace[cols[t]] = t;
    }
    if (this.front.length < size * size) this.front = new Float64Array(2 * size * size);
    else this.front.fill(0, 0, size * size);
    for (let k = first[s]; k < first[s + 1]; k++) this.addArrow(k, size);
    for (const child of children) this.extendAdd(child, size);
    if (children.length > 0) this.top = children[0].start;
    return { front: this.front, rows, cols, candidates };
  }

  /** Stacks what is left of the current front after `pivots` pivots. */
  push(parent: number, rows: Int32Array, cols: Int32Array, delayed: number, pivots: number): void {
    const size = rows.length + pivots;
    const end = this.top + rows.length * rows.length;
    if (end > this.stack.length) {
      const grown = new Float64Array(2 * end);
      grown.set(this.stack.subarray(0, this.top));
      this.stack = grown;
    }
    const { front, stack } = this;
    for (let c = pivots, p = this.top; c < size; c++)
      for (let r = pivots; r < size; r++) stack[p++] = front[c * size + r];
    this.waiting.push({ parent, rows, cols, delayed, start: this.top });
    this.top = end;
  }

  /** Adds the entries of A in the row and the column of pivot k that no earlier pivot has taken. */
  private addArrow(k: number, size: number): void {
    const { A, byRows, pivotOf, rowPlace, colPlace, front } = this;
    const j = this.plan.perm[k];
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
      if (pivotOf[A.rowIdx[p]] >= k) front[colPlace[j] * size + rowPlace[A.rowIdx[p]]] = A.values[p];
    }
    for (let p = byRows.colPtr[j]; p < byRows.colPtr[j + 1]; p++) {
      if (pivotOf[byRows.rowIdx[p]] > k) front[colPlace[byRows.rowIdx[p]] * size + rowPlace[j]] = byRows.values[p];
    }
  }

  private extendAdd({ rows, cols, start }: Update, size: number): void {
    const { front, stack, rowPlace, colPlace } = this;
    for (let c = 0, p = start; c < cols.length; c++) {
      const column = colPlace[cols[c]] * size;
      for (let r = 0; r < rows.length; r++) front[column + rowPlace[rows[r]]] += stack[p++];
    }
  }
}
