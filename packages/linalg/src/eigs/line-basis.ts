// An orthonormal basis that grows by one vector at a time: Gram–Schmidt, repeated until a pass changes little.

import { type Backend, type Lease, lease, release, roundUp } from '@taskfront/dense';
import { WORK_A_CHECK } from '@taskfront/errors';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { dot } from '@taskfront/sparse';
import type { Appending, Krylov } from './lanczos';

/** A pass that leaves this share of a vector's length has made it orthogonal to round-off. */
const SETTLED = 0.5;
const MOST_PASSES = 8;
/** Elements of each vector that a combination takes at a time, which should stay in cache. */
const STRETCH = 512;

/** Whole strips, and a gap that keeps the rows out of each other's cache sets. */
const strideFor = (n: number): number => roundUp(n, 64) + 8;

export class LineBasis implements Krylov {
  readonly block = 1;
  alive: boolean[] = [];
  /** A vector that is written here is appended without a copy. */
  readonly next: Float64Array;
  private readonly memory: Lease;
  private readonly stride: number;
  /** Addresses: the factors of one combination, a stretch of each of several, the new vector, and the rows. */
  private readonly smallAt: number;
  private readonly stretchAt: number;
  private readonly newAt: number;
  private readonly rowsAt: number;

  static doublesFor(n: number, capacity: number): number {
    return (capacity + 1) * strideFor(n) + roundUp(capacity, 8) * (1 + STRETCH);
  }

  constructor(
    backend: Backend,
    private readonly n: number,
    capacity: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.stride = strideFor(n);
    this.memory = lease(backend, LineBasis.doublesFor(n, capacity));
    this.smallAt = this.memory.start;
    this.stretchAt = this.smallAt + roundUp(capacity, 8);
    this.newAt = this.stretchAt + capacity * STRETCH;
    this.rowsAt = this.newAt + this.stride;
    this.next = this.memory.heap.doubles.fill(0, this.newAt + n, this.rowsAt).subarray(this.newAt, this.newAt + n);
  }

  release(): void {
    release(this.memory);
  }

  /** A view, which holds even after the row is given up, until the next is added. */
  row(index: number): Float64Array {
    const at = this.rowsAt + index * this.stride;
    return this.memory.heap.doubles.subarray(at, at + this.n);
  }

  *append([given]: Float64Array[], { floor, recent = 0 }: Appending): Steps<Float64Array[]> {
    const { smallAt, newAt, stride } = this;
    const { kernels, doubles } = this.memory.heap;
    const size = this.alive.length;
    const coordinates = new Float64Array(size + 1);
    if (given !== this.next) this.next.set(given);
    const taken = this.project(Math.max(0, size - recent), coordinates);
    let length = this.newLength();
    const least = floor * Math.sqrt(length * length + taken);
    for (let pass = 0, isSettled = size === 0; !isSettled && length > least; pass++) {
      // Pythagoras serves while little was taken.
      const left = length * length - this.project(0, coordinates);
      isSettled = left >= SETTLED * SETTLED * length * length;
      length = isSettled ? Math.sqrt(left) : pass < MOST_PASSES ? this.newLength() : 0;
    }
    const at = this.rowsAt + size * stride;
    this.alive.push(length > least);
    doubles.fill(0, at, at + stride);
    if (length > least) {
      coordinates[size] = length;
      doubles[smallAt] = 1 / length;
      kernels.mix(at, smallAt, newAt, stride, stride, 1);
    }
    yield* yieldToEventLoop(this.signal);
    return [coordinates];
  }

  *compress(first: number, factors: Float64Array[]): Steps<void> {
    const { smallAt, stretchAt, stride } = this;
    const { kernels, doubles } = this.memory.heap;
    const period = STRETCH * Math.ceil(WORK_A_CHECK / (STRETCH * factors.length * (this.alive.length - first)));
    for (let from = 0; from < stride; from += STRETCH) {
      const [at, length] = [this.rowsAt + first * stride + from, Math.min(STRETCH, stride - from)];
      doubles.fill(0, stretchAt, stretchAt + factors.length * STRETCH);
      for (let a = 0; a < factors.length; a++) {
        doubles.set(factors[a], smallAt);
        kernels.mix(stretchAt + a * STRETCH, smallAt, at, stride, length, factors[a].length);
      }
      for (let a = 0; a < factors.length; a++)
        doubles.copyWithin(at + a * stride, stretchAt + a * STRETCH, stretchAt + a * STRETCH + length);
      if (from % period === 0) yield* yieldToEventLoop(this.signal);
    }
    this.alive = [...this.alive.slice(0, first), ...factors.map((row) => row.length > 0)];
  }

  private newLength(): number {
    const { smallAt, newAt, stride } = this;
    const { kernels, doubles } = this.memory.heap;
    kernels.dots(smallAt, newAt, newAt, stride, stride, 1);
    return Math.sqrt(doubles[smallAt]);
  }

  /** Moves the new vector's parts along the rows from `first` on into its coordinates. Returns the sum of their squares. */
  private project(first: number, coordinates: Float64Array): number {
    const { smallAt, newAt, stride } = this;
    const { kernels, doubles } = this.memory.heap;
    const [at, count] = [this.rowsAt + first * stride, this.alive.length - first];
    const along = doubles.subarray(smallAt, smallAt + count);
    kernels.dots(smallAt, newAt, at, stride, stride, count);
    for (let b = 0; b < count; b++) {
      coordinates[first + b] += along[b];
      along[b] *= -1;
    }
    kernels.mix(newAt, smallAt, at, stride, stride, count);
    return dot(along, along);
  }
}
