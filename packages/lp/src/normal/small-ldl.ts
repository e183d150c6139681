/**
 * The unpivoted LDLᵀ of a small dense matrix whose first `positive` pivots are positive, and the rest negative or zero.
 * The unknown of a zero pivot is set to zero.
 */
export class SmallLdl {
  private readonly lower: Float64Array;
  private readonly inversePivots: Float64Array;

  /** `entry` is asked for the lower triangle. The negative part is G − I, whose pivots within `dependent` of 0 are 0. */
  constructor(order: number, positive: number, dependent: number, entry: (row: number, col: number) => number) {
    const lower = new Float64Array((order * (order - 1)) / 2);
    const inversePivots = new Float64Array(order);
    const scaledRow = new Float64Array(order);
    for (let i = 0, row = 0; i < order; row += i++) {
      const diagonal = entry(i, i);
      let pivot = diagonal;
      for (let j = 0, other = 0; j < i; other += j++) {
        let sum = entry(i, j);
        for (let k = 0; k < j; k++) sum -= scaledRow[k] * lower[other + k];
        scaledRow[j] = sum;
        lower[row + j] = sum * inversePivots[j];
        pivot -= sum * lower[row + j];
      }
      const isSound = i < positive ? pivot > Number.EPSILON * diagonal : pivot < -dependent;
      inversePivots[i] = isSound ? 1 / pivot : 0;
    }
    this.lower = lower;
    this.inversePivots = inversePivots;
  }

  solveInPlace(x: Float64Array): void {
    const { lower, inversePivots } = this;
    let p = 0;
    for (let i = 0; i < x.length; i++) for (let k = 0; k < i; k++) x[i] -= lower[p++] * x[k];
    for (let i = 0; i < x.length; i++) x[i] *= inversePivots[i];
    for (let i = x.length - 1; i > 0; i--) for (let k = i - 1; k >= 0; k--) x[k] -= lower[--p] * x[i];
  }
}
