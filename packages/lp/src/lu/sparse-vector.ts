// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { TaskfrontError, warnOfExtraArguments } from '@taskfront/errors';

/** Stands for an entry that cancelled, so that "is listed" stays the same as "is not zero". Solves drop it. */
export const CANCELLED = 1e-280;

/** Above this share of nonzeros, one fill clears faster than a walk over the list. */
const FILL_DENSITY = 0.05;

/** A full-length vector with the list of its nonzeros. FTRAN and BTRAN work on it in place. */
export class SparseVector {
  /** All entries. Read freely; write through `add` and `assign`, which keep the list true. */
  readonly values: Float64Array<ArrayBuffer>;
  /** The first `count` elements are the positions of the nonzeros, in no particular order. */
  readonly index: Int32Array<ArrayBuffer>;
  count = 0;
  /** @internal Running means of the density after the L and U stages of solves on this vector; they pick the loop. */
  readonly density = new Float64Array(2);

  constructor(size: number) {
    warnOfExtraArguments('SparseVector', arguments, 1);
    if (!Number.isInteger(size) || size < 0) {
      throw new TaskfrontError('INVALID_INPUT', `A vector's size must be a whole number, not ${size}.`);
    }
    this.values = new Float64Array(size);
    this.index = new Int32Array(size);
  }

  /** Sets every entry to zero. */
  clear(): this {
    warnOfExtraArguments('SparseVector.clear', arguments, 0);
    const { values, index, count } = this;
    if (count > FILL_DENSITY * values.length) values.fill(0);
    else for (let t = 0; t < count; t++) values[index[t]] = 0;
    this.count = 0;
    return this;
  }

  /** Adds `value` to entry i. */
  add(i: number, value: number): this {
    warnOfExtraArguments('SparseVector.add', arguments, 2);
    if (this.values[i] === undefined || !Number.isFinite(value)) {
      const message = `Cannot add ${value} at ${i}: give a finite number and a position below ${this.values.length}.`;
      throw new TaskfrontError('INVALID_INPUT', message, { index: i });
    }
    if (value !== 0) this.accumulate(i, value);
    return this;
  }

  /** Copies a dense vector. */
  assign(dense: ArrayLike<number>): this {
    warnOfExtraArguments('SparseVector.assign', arguments, 1);
    if (dense?.length !== this.values.length) {
      throw new TaskfrontError('INVALID_INPUT', `Expected ${this.values.length} entries, but got ${dense?.length}.`);
    }
    const source = dense === this.values ? this.values.slice() : dense;
    this.values.fill(0);
    this.count = 0;
    for (let i = 0; i < source.length; i++) this.add(i, source[i]);
    return this;
  }

  /** @internal `add` without its checks. */
  accumulate(i: number, value: number): void {
    const before = this.values[i];
    if (before === 0) this.index[this.count++] = i;
    const after = before + value;
    this.values[i] = after === 0 ? CANCELLED : after;
  }

  /** @internal Becomes a copy of `source`, less the entries up to `drop`. */
  copy(source: SparseVector, drop: number): void {
    this.clear();
    const { values, index } = this;
    const { values: from, index: listed, count: total } = source;
    let count = 0;
    for (let t = 0; t < total; t++) {
      const i = listed[t];
      if (Math.abs(from[i]) <= drop) continue;
      values[i] = from[i];
      index[count++] = i;
    }
    this.count = count;
  }

  /** @internal Copies entry i to entry map[i] of `target`, which must be zero. */
  copyTo(target: SparseVector, map: Int32Array): void {
    const { values, index, count } = this;
    const { values: to, index: listed } = target;
    for (let t = 0; t < count; t++) {
      const k = map[index[t]];
      to[k] = values[index[t]];
      listed[t] = k;
    }
    target.count = count;
  }

  /** @internal `copyTo`, and then this vector is zero. */
  moveTo(target: SparseVector, map: Int32Array): void {
    this.copyTo(target, map);
    this.clear();
  }

  /** @internal Writes the nonzeros into two arrays from `at` on, becomes zero, and returns where they end. */
  drain(positions: Int32Array, entries: Float64Array, at: number): number {
    const { values, index, count } = this;
    let end = at;
    for (let t = 0; t < count; t++) {
      const i = index[t];
      if (values[i] !== CANCELLED) {
        positions[end] = i;
        entries[end++] = values[i];
      }
      values[i] = 0;
    }
    this.count = 0;
    return end;
  }

  /** @internal The size of the largest entry. */
  largest(): number {
    const { values, index, count } = this;
    let largest = 0;
    for (let t = 0; t < count; t++) largest = Math.max(largest, Math.abs(values[index[t]]));
    return largest;
  }

  /** @internal */
  squaredNorm(): number {
    const { values, index, count } = this;
    let sum = 0;
    for (let t = 0; t < count; t++) sum += values[index[t]] * values[index[t]];
    return sum;
  }
}
