// Takahashi's recurrences on supernodes, from the root down. For a panel with diagonal block L₁ and rows R below it,
// with Y = L_R L₁⁻¹:   Z_R1 = −Z_RR Y   and   Z_11 = L₁⁻ᵀ D⁻¹ L₁⁻¹ − Z_1R Y.
// Z_RR lies in the pattern of L, and is known from the ancestors. Z overwrites a copy of L.
import {
  bufferOf,
  type HeapView,
  KERNEL_SCRATCH,
  NONE,
  OVERWRITE,
  openHeap,
  PLAIN,
  roundUp,
  type SharedHeap,
} from '@taskfront/dense';
import type { Kernel } from '@taskfront/runtime';
import { heightOf, search } from '../plan/addresses';
import { type Fronts, inFixedShape, panelOffset, panelWidthOf } from '../plan/fronts';
import { extended, pivotCount, updateCount } from '../plan/tree';

/** Addresses in the inverse's own heap. */
export interface InverseMemory {
  heap: SharedHeap;
  fronts: Fronts;
  /** For each pivot, its front. */
  frontOf: Int32Array;
  /** See finalOrder. Without pivoting there is none. */
  order: Int32Array | undefined;
  /** D, or NONE for Cholesky. */
  pivots: number;
  entries: number;
  /** For each worker: its kernels' scratch, then room for the largest front and one more row. */
  scratch: number;
  scratchSize: number;
}

/** Holds Z on one front as a full square, so that plain GEMM multiplies by it. */
class Inversion {
  private readonly squareView: Float64Array;
  private local = new Int32Array(0);
  private height = 0;

  constructor(
    private readonly memory: InverseMemory,
    private readonly view: HeapView,
    private readonly square: number,
  ) {
    this.squareView = view.doubles.subarray(square, square + memory.scratchSize - KERNEL_SCRATCH);
  }

  invert(from: number, to: number): void {
    const { fronts } = this.memory;
    for (let s = to - 1; s >= from; s--) {
      const k = pivotCount(fronts, s);
      if (k === 0) continue;
      this.height = heightOf(fronts, s);
      this.gather(s);
      for (let step = panelWidthOf(fronts, s), j = Math.floor((k - 1) / step); j >= 0; j--)
        this.invertPanel(s, j, step);
    }
  }

  /** Fills the square's update rows and columns from the ancestors, and zeroes its padding. */
  private gather(s: number): void {
    const { fronts, frontOf, entries } = this.memory;
    const { first, rowPtr, rows, strip } = fronts;
    const { height, squareView: square } = this;
    const { doubles } = this.view;
    const m = updateCount(fronts, s);
    const k = pivotCount(fronts, s);
    const padded = roundUp(k, strip);
    const mask = strip - 1;
    if (this.local.length < m) this.local = new Int32Array(2 * m);
    const { local } = this;
    square.fill(0, (height - strip) * height, height * height);
    if (k > panelWidthOf(fronts, s)) {
      square.fill(0, (padded - strip) * height, padded * height);
      for (let at = 0; at < height * height; at += strip * height) square.fill(0, at + k * strip, at + padded * strip);
    }
    for (let c = 0, own = rowPtr[s]; c < m; ) {
      const t = frontOf[rows[own + c]];
      const pivots = pivotCount(fronts, t);
      const below = roundUp(pivots, strip) - rowPtr[t];
      for (let r = c, p = rowPtr[t]; r < m; r++) {
        local[r] = rows[own + r] - first[t];
        if (local[r] < pivots) continue;
        p = search(rows, p, rowPtr[t + 1], rows[own + r]);
        local[r] = below + p++;
      }
      for (const step = panelWidthOf(fronts, t); c < m && local[c] < pivots; c++) {
        const j = Math.floor(local[c] / step);
        const width = Math.min(step, pivots - j * step);
        const panel = entries + fronts.factorAt[t] + panelOffset(heightOf(fronts, t), step, j);
        const source = panel + (local[c] - j * step) * strip - j * step * width;
        const column = (padded + c) * strip + padded * height;
        const row = (padded + c - (c & mask)) * height + (c & mask) + padded * strip;
        for (let r = c; r < m; r++) {
          const value = doubles[source + (local[r] & ~mask) * width + (local[r] & mask)];
          square[column + (r & ~mask) * height + (r & mask)] = value;
          square[row + r * strip] = value;
        }
      }
    }
  }

  private invertPanel(s: number, j: number, step: number): void {
    const { fronts, pivots, entries } = this.memory;
    const { kernels, doubles } = this.view;
    const { strip } = fronts;
    const { height, square } = this;
    const top = j * step;
    const k = pivotCount(fronts, s);
    const n = Math.min(step, k - top);
    const rest = top + roundUp(n, strip);
    const m = roundUp(k, strip) + updateCount(fronts, s) - rest;
    const panel = entries + fronts.factorAt[s] + panelOffset(height, step, j);
    const y = panel + (rest - top) * n;
    const [ps, ss] = [n * strip, height * strip];
    const at = (row: number, col: number): number => square + row * height + col * strip;

    const corner = at(top, top);
    for (let row = top; row < rest; row += strip) doubles.fill(0, at(row, top), at(row, top + n));
    for (let c = 0; c < n; c++) doubles[at(top + c - (c % strip), top + c) + (c % strip)] = 1;
    kernels.trsm(corner, ss, n, panel, ps, n);
    if (pivots !== NONE) kernels.divide(corner, ss, n, n, pivots + 2 * (fronts.first[s] + top));
    kernels.trsmPlain(corner, ss, n, panel, ps, n);
    if (m > 0) {
      kernels.trsmPlain(y, ps, m, panel, ps, n);
      kernels.gemm(at(rest, top), ss, at(rest, rest), ss, y, ps, m, n, m, PLAIN | OVERWRITE, NONE, 0);
      this.mirror(top, n, rest, rest + m);
      kernels.gemm(corner, ss, at(top, rest), ss, y, ps, n, n, m, PLAIN, NONE, 0);
    }
    if (this.memory.order) this.undoInterchanges(this.memory.order, fronts.first[s] + top, top, n, rest + m);
    kernels.copy(panel, ps, corner, ss, rest + m - top, n);
  }

  /** Copies the rows [from, to) of the n columns at `left` across the diagonal. */
  private mirror(left: number, n: number, from: number, to: number): void {
    const { height, squareView: square } = this;
    const { strip } = this.memory.fronts;
    for (let c = left, end = left + roundUp(n, strip); c < end; c++) {
      const lane = c & (strip - 1);
      const row = (c - lane) * height + lane;
      if (c >= left + n) for (let i = from; i < to; i++) square[row + i * strip] = 0;
      else
        for (let i = from; i < to; i++)
          square[row + i * strip] = square[(i & -strip) * height + c * strip + (i & (strip - 1))];
    }
  }

  /** Earlier panels, and the descendants, know these rows and columns in their planned order. */
  private undoInterchanges(order: Int32Array, pivot: number, top: number, n: number, end: number): void {
    const { height, squareView: square } = this;
    const { strip } = this.memory.fronts;
    let moved = false;
    for (let c = 0; c < n; c++) moved ||= order[pivot + c] !== pivot + c;
    if (!moved) return;
    const at = (i: number, j: number): number => (i & -strip) * height + j * strip + (i & (strip - 1));
    const spare = height * height;
    for (let i = top; i < end; i++) {
      for (let c = 0; c < n; c++) square[spare + order[pivot + c] - pivot] = square[at(i, top + c)];
      for (let c = 0; c < n; c++) square[at(i, top + c)] = square[spare + c];
    }
    for (let j = top; j < end; j++) {
      for (let c = 0; c < n; c++) square[spare + order[pivot + c] - pivot] = square[at(top + c, j)];
      for (let c = 0; c < n; c++) square[at(top + c, j)] = square[spare + c];
    }
  }
}

export interface InverseContext {
  memory: InverseMemory;
  /** Where L lies. */
  factor: { heap: SharedHeap; at: number };
}

/** Runs on the graph of a solve: the way up copies L, and the way down inverts. */
export function inverseProgram(
  { memory, factor }: InverseContext,
  worker: number,
  own?: HeapView,
): Record<string, Kernel> {
  const { factorAt } = memory.fronts;
  const scratch = memory.scratch + worker * memory.scratchSize;
  const view = own ?? openHeap(memory.heap, scratch);
  const inversion = new Inversion(
    extended(memory, { fronts: inFixedShape(memory.fronts) }),
    view,
    scratch + KERNEL_SCRATCH,
  );
  const source = new Float64Array(bufferOf(factor.heap), 8 * factor.at);
  return {
    forward: (a, at) =>
      view.doubles.set(source.subarray(factorAt[a[at]], factorAt[a[at + 1]]), memory.entries + factorAt[a[at]]),
    backward: (a, at) => inversion.invert(a[at] | 0, a[at + 1] | 0),
  };
}
