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
  packedOffset,
  roundUp,
  type SharedHeap,
} from '@taskfront/dense';
import { type Kernel, keysOf } from '@taskfront/runtime';
import { search } from '../analysis/tree';
import { type Fronts, panelsSize } from '../plan/layout';
import { Front, NO_RECORDS, panelsOf } from '../store/front';

/** Addresses in the inverse's own heap. */
export interface InverseMemory {
  heap: SharedHeap;
  fronts: Fronts;
  /** For each pivot, its front. */
  frontOf: Int32Array;
  /** D, or NONE for Cholesky. */
  pivots: number;
  /** The table of the segments that hold Z. */
  segments: Float64Array;
  /** For each worker: its kernels' scratch, then room for the largest front. */
  scratch: number;
  scratchSize: number;
}

export const frontOfInverse = ({ fronts, segments, pivots }: InverseMemory): Front =>
  new Front(fronts, segments, pivots, NO_RECORDS);

/** Holds Z on one front as a full square, so that plain GEMM multiplies by it. */
class Inversion {
  private readonly squareView: Float64Array;
  private local = new Int32Array(0);
  private readonly front: Front;
  private readonly ancestor: Front;

  constructor(
    private readonly memory: InverseMemory,
    private readonly view: HeapView,
    private readonly square: number,
  ) {
    this.squareView = view.doubles.subarray(square, square + memory.scratchSize - KERNEL_SCRATCH);
    this.front = frontOfInverse(memory);
    this.ancestor = frontOfInverse(memory);
  }

  invert(from: number, to: number): void {
    for (let s = to - 1; s >= from; s--) {
      const { pivots, step } = this.front.open(s);
      if (pivots === 0) continue;
      this.gather();
      for (let top = pivots - 1 - ((pivots - 1) % step); top >= 0; top -= step) this.invertPanel(top);
    }
  }

  /** Within the square. */
  private offset(i: number, j: number): number {
    return packedOffset(i, j, this.front.height, this.front.strip);
  }

  /** Fills the square's update rows and columns from the ancestors, and zeroes its padding. */
  private gather(): void {
    const { fronts, frontOf } = this.memory;
    const { rowPtr, rows, strip } = fronts;
    const { front, ancestor, squareView: square } = this;
    const { doubles } = this.view;
    const { height, padded, pivots: k, updates: m } = front;
    if (this.local.length < m) this.local = new Int32Array(2 * m);
    const { local } = this;
    square.fill(0, (height - strip) * height, height * height);
    if (k > front.step) {
      square.fill(0, (padded - strip) * height, padded * height);
      for (let row = 0; row < height; row += strip)
        square.fill(0, this.offset(row, k), this.offset(row, 0) + padded * strip);
    }
    for (let c = 0, own = rowPtr[front.index]; c < m; ) {
      const t = frontOf[rows[own + c]];
      const { pivots, step, first } = ancestor.open(t);
      for (let r = c, p = rowPtr[t]; r < m; r++) {
        local[r] = rows[own + r] - first;
        if (local[r] < pivots) continue;
        p = search(rows, p, rowPtr[t + 1], rows[own + r]);
        local[r] = ancestor.padded + p++ - rowPtr[t];
      }
      for (; c < m && local[c] < pivots; c++) {
        const top = local[c] - (local[c] % step);
        const width = ancestor.widthAt(top);
        const source = ancestor.panel(0, top) + packedOffset(-top, local[c] - top, width, strip);
        const column = this.offset(padded, padded + c);
        const row = this.offset(padded + c, padded);
        for (let r = c; r < m; r++) {
          const value = doubles[source + packedOffset(local[r], 0, width, strip)];
          square[column + packedOffset(r, 0, height, strip)] = value;
          square[row + r * strip] = value;
        }
      }
    }
  }

  private invertPanel(top: number): void {
    const { kernels, doubles } = this.view;
    const { front, square } = this;
    const { strip, height } = front;
    const n = front.widthAt(top);
    const rest = top + roundUp(n, strip);
    const m = front.padded + front.updates - rest;
    const panel = front.panel(0, top);
    const y = panel + packedOffset(rest - top, 0, n, strip);
    const [ps, ss] = [n * strip, height * strip];
    const at = (row: number, col: number): number => square + this.offset(row, col);

    const corner = at(top, top);
    for (let row = top; row < rest; row += strip) doubles.fill(0, at(row, top), at(row, top + n));
    for (let c = top; c < top + n; c++) doubles[at(c, c)] = 1;
    kernels.trsm(corner, ss, n, panel, ps, n);
    if (this.memory.pivots !== NONE) kernels.divide(corner, ss, n, n, front.diagonal + 2 * top);
    kernels.trsmPlain(corner, ss, n, panel, ps, n);
    if (m > 0) {
      kernels.trsmPlain(y, ps, m, panel, ps, n);
      kernels.gemm(at(rest, top), ss, at(rest, rest), ss, y, ps, m, n, m, PLAIN | OVERWRITE, NONE, 0);
      this.mirror(top, n, rest, rest + m);
      kernels.gemm(corner, ss, at(top, rest), ss, y, ps, n, n, m, PLAIN, NONE, 0);
    }
    kernels.copy(panel, ps, corner, ss, rest + m - top, n);
  }

  /** Copies the rows [from, to) of the n columns at `left` across the diagonal. */
  private mirror(left: number, n: number, from: number, to: number): void {
    const { squareView: square } = this;
    const { strip, height } = this.front;
    for (let c = left, end = left + roundUp(n, strip); c < end; c++) {
      const row = this.offset(c, 0);
      if (c >= left + n) for (let i = from; i < to; i++) square[row + i * strip] = 0;
      else for (let i = from; i < to; i++) square[row + i * strip] = square[packedOffset(i, c, height, strip)];
    }
  }
}

interface InverseContext {
  memory: InverseMemory;
  /** Where L lies, unless it has been copied already. */
  factor: { heap: SharedHeap; segments: Float64Array } | undefined;
}

/** Runs on the graph of a solve: the way up copies L, and the way down inverts. */
export function inverseProgram(
  { memory, factor }: InverseContext,
  worker: number,
  own?: HeapView,
): Record<string, Kernel> {
  const { fronts, segments } = memory;
  const scratch = memory.scratch + worker * memory.scratchSize;
  const view = own ?? openHeap(memory.heap, scratch);
  const inversion = new Inversion(memory, view, scratch + KERNEL_SCRATCH);
  const source = factor && new Float64Array(bufferOf(factor.heap));
  return {
    forward(a, at) {
      for (let s = a[at]; source && s < a[at + 1]; s++) {
        const from = panelsOf(fronts, factor.segments, s);
        view.doubles.set(source.subarray(from, from + panelsSize(fronts, s, s + 1)), panelsOf(fronts, segments, s));
      }
    },
    backward: (a, at) => inversion.invert(a[at] | 0, a[at + 1] | 0),
  };
}

export const INVERSE_PROGRAM = keysOf({ inverseProgram }).inverseProgram;
