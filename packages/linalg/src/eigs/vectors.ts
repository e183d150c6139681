// Long vectors as the rows of a packed matrix, so that the dense kernels do all the work on them. With a mass matrix, a
// row holds v and then M v, and any combination of rows keeps both.

import {
  type Backend,
  type Lease,
  lease,
  NONE,
  OVERWRITE,
  PLAIN,
  packedOffset,
  release,
  roundUp,
} from '@taskfront/dense';
import { WORK_A_CHECK } from '@taskfront/errors';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';

/** Columns for one call of a kernel. A combination of all rows passes through that many, which should stay in cache. */
const STRETCH = 512;
/** Terms of an inner product for one call of a kernel. It sets the order of the sum, so it may not vary with the rows. */
const SUMMED_COLUMNS = 2 ** 14;
/** Rows that one pass over M serves. A strip has one or two such groups. */
const LANES = 4;
/** A massless unknown counts this little in a vector's size, which is enough to stop it short of overflow. */
const LEAST_WEIGHT = 1e-100;

/** Rows `first` to `first + count`. Both are whole strips. */
export interface Rows {
  first: number;
  count: number;
}

export class Vectors {
  private readonly memory: Lease;
  private readonly strip: number;
  /** In columns: where M v starts, and the length of a row. */
  private readonly massAt: number;
  private readonly width: number;
  /** Addresses: the rows, a small matrix of factors, and room for one stretch. */
  private readonly rowsAt: number;
  private readonly smallAt: number;
  private readonly stretchAt: number;

  static doublesFor(n: number, hasMass: boolean, capacity: number): number {
    return capacity * ((hasMass ? 2 : 1) * roundUp(n, 8) + capacity + STRETCH);
  }

  constructor(
    backend: Backend,
    private readonly n: number,
    private readonly M: SparseMatrix | undefined,
    capacity: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.strip = backend.strip;
    this.massAt = M ? roundUp(n, 8) : 0;
    this.width = this.massAt + roundUp(n, 8);
    this.memory = lease(backend, Vectors.doublesFor(n, Boolean(M), capacity));
    this.smallAt = this.memory.start;
    this.stretchAt = this.smallAt + capacity * capacity;
    this.rowsAt = this.stretchAt + capacity * STRETCH;
  }

  release(): void {
    release(this.memory);
  }

  /** Rows past the last vector become zero. M v is left to `multiplyByMass`. */
  put({ first, count }: Rows, vectors: readonly Float64Array[]): void {
    const { strip, n, width, massAt } = this;
    const { doubles } = this.memory.heap;
    for (let row = 0; row < count; row += strip) {
      const at = this.addressOf(first + row, 0);
      const isWhole = row + strip <= vectors.length;
      doubles.fill(0, isWhole ? at + n * strip : at, at + (width - massAt) * strip);
      for (let from = 0; from < n; from += STRETCH) {
        for (let lane = 0; lane < strip && row + lane < vectors.length; lane++) {
          const vector = vectors[row + lane];
          for (let i = from, to = Math.min(n, from + STRETCH); i < to; i++) doubles[at + i * strip + lane] = vector[i];
        }
      }
    }
  }

  /** Copies v, or M v, of the rows from `first` on. */
  take(first: number, vectors: Float64Array[], part: 'plain' | 'mass'): Float64Array[] {
    const { strip, n } = this;
    const { doubles } = this.memory.heap;
    for (let from = 0; from < n; from += STRETCH) {
      for (let row = 0; row < vectors.length; row++) {
        const vector = vectors[row];
        const at = this.addressOf(first + row, part === 'mass' ? this.massAt : 0);
        for (let i = from, to = Math.min(n, from + STRETCH); i < to; i++) vector[i] = doubles[at + i * strip];
      }
    }
    return vectors;
  }

  /** Computes M v. Returns Σ mᵢᵢ vᵢ² for each row, which is what the round-off in vᵀM v goes by. */
  *multiplyByMass({ first, count }: Rows): Steps<Float64Array> {
    const sizes = new Float64Array(count);
    for (let row = 0; this.M && row < count; row += LANES) {
      const [from, to] = [this.addressOf(first + row, 0), this.addressOf(first + row, this.massAt)];
      const { doubles } = this.memory.heap;
      const length = this.n * this.strip;
      if (row % this.strip === 0) doubles.fill(0, to, to + this.massAt * this.strip);
      sizes.set(
        multiplyLanes(this.M, doubles.subarray(from, from + length), doubles.subarray(to, to + length), this.strip),
        row,
      );
      yield* yieldToEventLoop(this.signal);
    }
    return sizes;
  }

  /** Entry [a][b] is the M-inner product of row a of `left` and row b of `right`. */
  *innerProducts(left: Rows, right: Rows): Steps<Float64Array[]> {
    const { strip, smallAt, massAt } = this;
    const { kernels, doubles } = this.memory.heap;
    const stride = this.width * strip;
    const columns = this.width - massAt;
    for (let from = 0; right.count > 0 && from < columns; from += SUMMED_COLUMNS) {
      const [a, b] = [this.addressOf(left.first, from), this.addressOf(right.first, massAt + from)];
      const [depth, flags] = [Math.min(SUMMED_COLUMNS, columns - from), from === 0 ? OVERWRITE : 0];
      kernels.gemm(smallAt, right.count * strip, a, stride, b, stride, left.count, right.count, depth, flags, NONE, 0);
      yield* yieldToEventLoop(this.signal);
    }
    return Array.from({ length: left.count }, (_, a) =>
      new Float64Array(right.count).map((_, b) => -doubles[smallAt + packedOffset(a, b, right.count, strip)]),
    );
  }

  /** Row a of `target` loses Σ factors[a][b] · row b of `source`; in M v only if `withMass`. */
  subtract(target: Rows, factors: Float64Array[], source: Rows, withMass: boolean): Steps<void> {
    return this.multiply(target, factors, source, withMass ? this.width : this.width - this.massAt, false);
  }

  /** Row a of `target` becomes that sum, or zero if it has no factors. The two may overlap. */
  combine(target: Rows, factors: Float64Array[], source: Rows): Steps<void> {
    return this.multiply(target, factors, source, this.width, true);
  }

  private *multiply(
    target: Rows,
    factors: Float64Array[],
    source: Rows,
    columns: number,
    replaces: boolean,
  ): Steps<void> {
    const { strip, width, smallAt, stretchAt } = this;
    const { kernels, doubles } = this.memory.heap;
    const stride = width * strip;
    doubles.fill(0, smallAt, smallAt + target.count * source.count);
    for (const [a, row] of factors.entries()) {
      for (let b = 0; b < row.length; b++)
        doubles[smallAt + packedOffset(a, b, source.count, strip)] = replaces ? -row[b] : row[b];
    }
    const period = STRETCH * Math.ceil(WORK_A_CHECK / (STRETCH * target.count * source.count));
    for (let from = 0; from < columns; from += STRETCH) {
      const length = Math.min(STRETCH, columns - from);
      const [own, other] = [this.addressOf(target.first, from), this.addressOf(source.first, from)];
      const [c, cs, flags] = replaces ? [stretchAt, STRETCH * strip, PLAIN | OVERWRITE] : [own, stride, PLAIN];
      kernels.gemm(
        c,
        cs,
        smallAt,
        source.count * strip,
        other,
        stride,
        target.count,
        length,
        source.count,
        flags,
        NONE,
        0,
      );
      if (replaces) kernels.copy(own, stride, c, cs, target.count, length);
      if (from % period === 0) yield* yieldToEventLoop(this.signal);
    }
  }

  private addressOf(row: number, column: number): number {
    return this.rowsAt + packedOffset(row, column, this.width, this.strip);
  }
}

/** y += M x for four vectors, whose elements lie side by side, `step` apart. Returns Σ mᵢᵢ xᵢ² of each. */
function multiplyLanes(
  { cols, colPtr, rowIdx, values }: SparseMatrix,
  x: Float64Array,
  y: Float64Array,
  step: number,
): Float64Array {
  const sizes = new Float64Array(LANES);
  for (let j = 0, own = 0; j < cols; j++, own += step) {
    const end = colPtr[j + 1];
    let p = colPtr[j];
    const mass = p < end && rowIdx[p] === j ? values[p++] : 0;
    const x0 = x[own];
    const x1 = x[own + 1];
    const x2 = x[own + 2];
    const x3 = x[own + 3];
    let y0 = mass * x0;
    let y1 = mass * x1;
    let y2 = mass * x2;
    let y3 = mass * x3;
    for (; p < end; p++) {
      const other = rowIdx[p] * step;
      const value = values[p];
      y0 += value * x[other];
      y1 += value * x[other + 1];
      y2 += value * x[other + 2];
      y3 += value * x[other + 3];
      y[other] += value * x0;
      y[other + 1] += value * x1;
      y[other + 2] += value * x2;
      y[other + 3] += value * x3;
    }
    y[own] += y0;
    y[own + 1] += y1;
    y[own + 2] += y2;
    y[own + 3] += y3;
    for (let lane = 0; lane < LANES; lane++) sizes[lane] += (mass + LEAST_WEIGHT) * x[own + lane] * x[own + lane];
  }
  return sizes;
}
