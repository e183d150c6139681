import { TaskfrontError } from '@taskfront/errors';
import { type Analysis, type Factor, factorize } from '@taskfront/multifrontal';
import type { SolverOptions } from './options';
import type { Product } from './product';

/** Both are shares of a row's diagonal entry in A Θ Aᵀ. */
export interface Guards {
  /** Added to the diagonal, so that round-off seldom makes a pivot negative. */
  lift: number;
  /** A pivot under this marks a row that depends on those before it. */
  dependent: number;
}

/** A dependent row's pivot becomes this multiple of the diagonal entry, which sets its unknown to zero. */
export const DROPPED = 1e30;
export const HUGE = 1e300;
/** With dense columns, a pivot under this share gets a column of F. More is more stable, and each costs a solve. */
const WEAK = 1e-10;
/** The most columns of F beyond one for each dense column. The weak pivots past them are left to refinement. */
const SPARE_REPAIRS = 100;

/** The column of F whose one entry, `size`, is in this row. */
export interface Repair {
  row: number;
  size: number;
}

/** The LDLᵀ of a product plus F Fᵀ, a diagonal that is zero except where a pivot would be too small. */
export class GuardedFactor {
  private made: Factor | undefined;
  private readonly signs: Int8Array;
  private readonly threshold: Float64Array;
  private readonly replacement: Float64Array;

  constructor(
    readonly product: Product,
    readonly analysis: Analysis,
    private readonly denseCount: number,
    private readonly options: SolverOptions,
    readonly guards: Guards,
  ) {
    const order = product.matrix.cols;
    this.signs = signsOf(product);
    // The border's pivots are at most −1.
    this.threshold = new Float64Array(order).fill(0.5);
    this.replacement = new Float64Array(order).fill(1);
  }

  get factor(): Factor {
    return this.made as Factor;
  }

  async factorize(theta: Float64Array, signal: AbortSignal | undefined): Promise<void> {
    const { product, analysis, signs, threshold, replacement, guards } = this;
    const { matrix, diagonal } = product;
    const [least, raised] = this.denseCount > 0 ? [WEAK, 1] : [guards.dependent, DROPPED];
    product.form(theta);
    for (let i = 0; i < diagonal.length; i++) {
      if (!(diagonal[i] < Infinity)) throw overflow(i);
      matrix.values[matrix.colPtr[i]] *= 1 + guards.lift;
      threshold[i] = least * diagonal[i];
      replacement[i] = Math.min(raised * (diagonal[i] > 1 / HUGE ? diagonal[i] : 1), HUGE);
    }
    const call = { regularization: { threshold, replacement }, signal };
    if (this.made) await this.made.refactorize(matrix, call);
    else
      this.made = await factorize(matrix, { ...this.options, ...call, analysis, kind: 'ldl', signs, outOfCore: false });
  }

  /** The columns of F, in the order of elimination. An empty row needs none. */
  repairs(): Repair[] {
    if (this.denseCount === 0 || this.factor.stats.regularized === 0) return [];
    const { diagonal } = this.product;
    const shifts = this.factor.shifts();
    const repairs: Repair[] = [];
    for (const row of this.analysis.tree.perm) {
      if (shifts[row] > 0 && diagonal[row] > 0) repairs.push({ row, size: Math.sqrt(shifts[row]) });
    }
    return repairs.slice(0, this.denseCount + SPARE_REPAIRS);
  }

  dispose(): void {
    this.made?.dispose();
  }
}

function overflow(index: number): TaskfrontError {
  const message = `Row ${index} of A Θ Aᵀ, counting from 0, overflows a double. Scale A or theta down.`;
  return new TaskfrontError('INVALID_INPUT', message, { index });
}

export function signsOf({ matrix, diagonal }: Product): Int8Array {
  return new Int8Array(matrix.cols).fill(1).fill(-1, diagonal.length);
}
