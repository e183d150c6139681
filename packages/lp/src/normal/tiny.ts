import type { Columns } from '../columns';
import type { Guards } from './guarded-factor';
import type { Split } from './product';
import { SmallLdl } from './small-ldl';

/** Up to this many rows and entries, a whole solve with a dense A Θ Aᵀ is over sooner than a sparse factor is set up. */
const MOST_ROWS = 32;
const MOST_ENTRIES = 2000;

export function isTiny({ rows, cols, colPtr }: Columns): boolean {
  return rows <= MOST_ROWS && colPtr[cols] <= MOST_ENTRIES;
}

/** The normal equations of a few rows, without an analysis. */
export class TinyNormal {
  readonly theta: Float64Array;
  private readonly product: Float64Array;
  private factor: SmallLdl | undefined;

  constructor(
    readonly split: Omit<Split, 'dense'>,
    private readonly guards: Guards,
  ) {
    this.theta = new Float64Array(split.A.cols);
    this.product = new Float64Array(split.A.rows ** 2);
  }

  async factorize(): Promise<void> {
    const { theta, product, guards } = this;
    const { rows, cols, colPtr, rowIdx, values } = this.split.A;
    product.fill(0);
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
        for (let q = colPtr[j]; q <= p; q++) product[rowIdx[p] * rows + rowIdx[q]] += theta[j] * values[p] * values[q];
      }
    }
    this.factor = new SmallLdl(
      rows,
      rows,
      guards.dependent,
      (i, j) => product[i * rows + j] * (i === j ? 1 + guards.lift : 1),
    );
  }

  async solve(b: Float64Array, out: Float64Array): Promise<void> {
    out.set(b);
    this.factor?.solveInPlace(out);
  }

  dispose(): void {}
}
