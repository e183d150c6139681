// Moves right-hand sides between the caller's vectors and X.
import type { Storage } from '../fronts/storage';

/** Element i of a vector is row `rows[i]` of X, and is multiplied by `scale[i]` on its way. */
export interface Placement {
  rows: Int32Array;
  scale: Float64Array | undefined;
}

/** Rows moved for four vectors before the next four take their turn, so that those rows of X stay in cache. */
const ROWS_A_TURN = 128;

/** X, and how one call moves vectors to or from it. Taking returns NaN if it met a number that is not finite. */
class Mover {
  private readonly x: Float64Array;
  private readonly rows: Int32Array;
  private readonly scale: Float64Array | undefined;
  private readonly width: number;

  constructor({ view, fronts }: Storage, at: number, width: number, { rows, scale }: Placement) {
    this.x = view.doubles.subarray(at, at + fronts.n * width);
    this.rows = rows;
    this.scale = scale;
    this.width = width | 0;
  }

  move(vectors: Float64Array[], puts: boolean): number {
    const n = this.rows.length;
    if (puts && vectors.length < this.width) this.x.fill(0);
    let poison = 0;
    for (let from = 0; from < n; from += ROWS_A_TURN) {
      const to = Math.min(n, from + ROWS_A_TURN);
      let c = 0;
      if (!puts && vectors.length > 1) poison += this.fetch(from, to, vectors.length);
      for (; c + 4 <= vectors.length; c += 4)
        poison += puts ? this.putFour(vectors, c, from, to) : this.takeFour(vectors, c, from, to);
      for (; c < vectors.length; c++)
        poison += puts ? this.put(vectors[c], c, from, to) : this.take(vectors[c], c, from, to);
    }
    return poison;
  }

  /** A loop this tight has many cache misses in flight at once. */
  private fetch(from: number, to: number, columns: number): number {
    const { x, rows, width } = this;
    let poison = 0;
    for (let c = 0; c < columns; c += 8) for (let i = from; i < to; i++) poison += 0 * x[rows[i] * width + c];
    return poison;
  }

  private put(vector: Float64Array, c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    for (let i = from; i < to; i++) x[rows[i] * width + c] = scale === undefined ? vector[i] : vector[i] * scale[i];
    return 0;
  }

  private take(vector: Float64Array, c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    let poison = 0;
    for (let i = from; i < to; i++) {
      const value = x[rows[i] * width + c] * (scale === undefined ? 1 : scale[i]);
      poison += 0 * value;
      vector[i] = value;
    }
    return poison;
  }

  private putFour(vectors: Float64Array[], c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    const [first, second, third, fourth] = vectors.slice(c, c + 4);
    for (let i = from; i < to; i++) {
      const at = rows[i] * width + c;
      const factor = scale === undefined ? 1 : scale[i];
      x[at] = first[i] * factor;
      x[at + 1] = second[i] * factor;
      x[at + 2] = third[i] * factor;
      x[at + 3] = fourth[i] * factor;
    }
    return 0;
  }

  private takeFour(vectors: Float64Array[], c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    const [first, second, third, fourth] = vectors.slice(c, c + 4);
    let poison = 0;
    for (let i = from; i < to; i++) {
      const at = rows[i] * width + c;
      const factor = scale === undefined ? 1 : scale[i];
      const p = x[at] * factor;
      const q = x[at + 1] * factor;
      const r = x[at + 2] * factor;
      const s = x[at + 3] * factor;
      poison += 0 * p + 0 * q + (0 * r + 0 * s);
      first[i] = p;
      second[i] = q;
      third[i] = r;
      fourth[i] = s;
    }
    return poison;
  }
}

export function putVectors(storage: Storage, vectors: Float64Array[], width: number, placement: Placement): void {
  new Mover(storage, storage.arena.work, width, placement).move(vectors, true);
}

/** Returns whether all that it took is finite. */
export function takeVectors(storage: Storage, vectors: Float64Array[], width: number, placement: Placement): boolean {
  return new Mover(storage, solutionAt(storage, width), width, placement).move(vectors, false) === 0;
}

/** The address of X for the way down. */
export function solutionAt({ arena, fronts, plan }: Storage, width: number): number {
  return arena.work + (fronts.sides - 1) * plan.solve.height * width;
}
