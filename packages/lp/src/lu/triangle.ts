import { addLine } from '../line-kernels';
import type { Gustavson } from './gustavson';
import type { SparseVector } from './sparse-vector';

/** Results expected denser than this are found by a plain sweep, which costs less per entry but visits every pivot. */
const SWEEP_DENSITY = 0.1;
/** The weight of the latest solve in the running density. */
const DENSITY_WEIGHT = 0.1;

/** The order of the pivots: `pivotAt` lists them, and `placeOf` is its inverse. */
export interface PivotOrder {
  readonly pivotAt: Int32Array;
  readonly placeOf: Int32Array;
}

/**
 * A permuted triangular matrix, ready for substitution: once x[k] is known, line k holds what it takes from the
 * unknowns that come later. L and U by columns give FTRAN, and by rows BTRAN.
 */
export class Triangle {
  /** Entries visited so far. */
  work = 0;
  /** The places still to visit, one bit each, and one bit for each nonzero word of those. Empty between solves. */
  private readonly pending: Int32Array;
  private readonly pendingWords: Int32Array;
  /** Places are XORed with this, which turns a backward order into a forward one. */
  private readonly mirror: number;

  constructor(
    readonly lines: Gustavson,
    private readonly order: PivotOrder,
    private readonly diagonal: Float64Array | null,
    private readonly backward: boolean,
    private readonly identity: Int32Array,
    /** Entries up to this size count as zero. */
    private readonly drop: number,
  ) {
    const span = 2 ** Math.ceil(Math.log2(Math.max(order.pivotAt.length, 1)));
    this.mirror = backward ? (span - 1) | 0 : 0;
    this.pending = new Int32Array(Math.ceil(span / 32));
    this.pendingWords = new Int32Array(Math.ceil(span / 1024));
  }

  /** Whether a sweep is the faster solve for x, if `density` of the result's entries are expected to be nonzero. */
  static isDense(x: SparseVector, density: number): boolean {
    return density > SWEEP_DENSITY || x.count > SWEEP_DENSITY * x.values.length;
  }

  /** Solves in place. density[stage] predicts the result's density, and is updated. */
  solve(x: SparseVector, density: Float64Array, stage: number): void {
    if (Triangle.isDense(x, density[stage])) this.sweepInto(x, x, this.identity);
    else this.visitNonzeros(x);
    learn(density, stage, x);
  }

  /** Like `solve`, but moves entry k of the result to entry map[k] of the zero vector `target`. Leaves x zero. */
  solveInto(x: SparseVector, target: SparseVector, map: Int32Array, stage: number): void {
    if (Triangle.isDense(x, target.density[stage])) this.sweepInto(x, target, map);
    else {
      this.visitNonzeros(x);
      x.moveTo(target, map);
    }
    learn(target.density, stage, target);
  }

  /** For a unit triangle, applies only the first `count` of the lines `chosen`, and keeps no list of nonzeros. */
  applyLines(values: Float64Array, chosen: Int32Array, count: number): void {
    const { drop } = this;
    const { start, end, index, value } = this.lines;
    let work = 0;
    for (let t = 0; t < count; t++) {
      const k = chosen[t];
      const xk = values[k];
      if (Math.abs(xk) <= drop) continue;
      work = (work + end[k] - start[k]) | 0;
      addLine(values, -xk, index, value, start[k], end[k]);
    }
    this.work += work;
  }

  /** Reads no list of nonzeros, so x needs none. */
  private sweepInto(x: SparseVector, target: SparseVector, map: Int32Array): void {
    const { start, end, index, value } = this.lines;
    const { values } = x;
    const { values: result, index: listed } = target;
    const { diagonal, drop } = this;
    const { pivotAt } = this.order;
    const step = this.backward ? -1 : 1;
    const stop = this.backward ? -1 : values.length;
    let count = 0;
    let work = 0;
    for (let place = this.backward ? values.length - 1 : 0; place !== stop; place += step) {
      const k = pivotAt[place];
      let xk = values[k];
      if (xk === 0) continue;
      values[k] = 0;
      if (Math.abs(xk) <= drop) continue;
      if (diagonal !== null) xk /= diagonal[k];
      result[map[k]] = xk;
      listed[count++] = map[k];
      const from = start[k];
      const to = end[k];
      if (from === to) continue;
      work = (work + to - from) | 0;
      addLine(values, -xk, index, value, from, to);
    }
    x.count = 0;
    target.count = count;
    this.work += work;
  }

  /** The hyper-sparse solve: a two-level bit queue yields the nonzeros in pivot order, and nothing else is visited. */
  private visitNonzeros(x: SparseVector): void {
    const { start, end, index, value } = this.lines;
    const { values, index: listed } = x;
    const { diagonal, drop, pending, pendingWords, mirror } = this;
    const { pivotAt, placeOf } = this.order;
    for (let t = 0, total = x.count; t < total; t++) {
      const key = placeOf[listed[t]] ^ mirror;
      pending[key >> 5] |= 1 << key;
      pendingWords[key >> 10] |= 1 << (key >> 5);
    }
    let count = 0;
    let work = 0;
    for (let block = 0; block < pendingWords.length; block++) {
      for (let words = pendingWords[block]; words !== 0; words = pendingWords[block]) {
        const word = (block << 5) | lowestBit(words);
        for (let bits = pending[word]; bits !== 0; bits = pending[word]) {
          const bit = lowestBit(bits);
          pending[word] = bits ^ (1 << bit);
          const k = pivotAt[((word << 5) | bit) ^ mirror];
          let xk = values[k];
          if (Math.abs(xk) <= drop) {
            values[k] = 0;
            continue;
          }
          if (diagonal !== null) {
            xk /= diagonal[k];
            values[k] = xk;
          }
          listed[count++] = k;
          const last = end[k];
          let p = start[k];
          work = (work + last - p) | 0;
          for (; p < last; p++) {
            const i = index[p];
            const before = values[i];
            values[i] = before - xk * value[p];
            if (before !== 0) continue;
            const key = placeOf[i] ^ mirror;
            pending[key >> 5] |= 1 << key;
            pendingWords[key >> 10] |= 1 << (key >> 5);
          }
        }
        pendingWords[block] &= ~(1 << word);
      }
    }
    x.count = count;
    this.work += work;
  }
}

function learn(density: Float64Array, stage: number, result: SparseVector): void {
  if (result.count > 0) density[stage] += DENSITY_WEIGHT * (result.count / result.values.length - density[stage]);
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & ~((bits - 1) | 0));
}
