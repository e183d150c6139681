import type { AnalysisStats } from '@taskfront/multifrontal';
import { runAsync } from '@taskfront/runtime';
import { type Columns, transpose } from '../columns';
import { analyzeFor } from './analysis';
import { BorderedInverse } from './bordered';
import { findDenseColumns } from './dense-columns';
import { GuardedFactor, type Guards, signsOf } from './guarded-factor';
import type { Inverse } from './inverse';
import type { DenseMethod, NormalOptions, NormalSettings } from './options';
import { Product, type Split } from './product';
import { SchurInverse } from './schur';

/** The rows of each column of A must ascend. */
export function splitFor({ denseMethod, denseColumns }: NormalOptions, A: Columns, byRows = transpose(A)): Split {
  return {
    A,
    byRows,
    dense: Int32Array.from(denseMethod === 'none' ? [] : (denseColumns ?? findDenseColumns(A))).sort(),
  };
}

/** A Θ Aᵀ for one A and any Θ. It trusts its arguments, and takes one call at a time. */
export class NormalSystem {
  readonly theta: Float64Array;
  private readonly inverse: Inverse;

  private constructor(
    readonly split: Split,
    readonly method: DenseMethod,
    readonly guarded: GuardedFactor,
    readonly ordering: AnalysisStats['ordering'],
  ) {
    this.theta = new Float64Array(split.A.cols);
    if (method === 'bordered') this.inverse = new BorderedInverse(guarded);
    else if (method === 'schur') this.inverse = new SchurInverse(guarded, split);
    else this.inverse = { update: async () => {}, apply: (b, out) => guarded.factor.solve(b, { refine: false, out }) };
  }

  static async analyze(
    split: Split,
    options: NormalSettings & { signal?: AbortSignal },
    guards: Guards,
  ): Promise<NormalSystem> {
    const { denseMethod = 'bordered', ordering, signal, ...solver } = options;
    const { A, dense } = split;
    const method = dense.length > 0 && A.rows > 0 ? denseMethod : 'none';
    const analyzed = (of: Product, order: typeof ordering | Int32Array) =>
      analyzeFor(of.matrix, {
        ...solver,
        signal,
        ordering: order,
        kind: 'ldl',
        signs: signsOf(of),
      });
    let product = await runAsync(Product.of(split, false, signal));
    let analysis = await analyzed(product, ordering);
    const chosen = analysis.stats.ordering;
    if (method === 'bordered') {
      const { perm } = analysis.tree;
      product = await runAsync(Product.of(split, true, signal));
      const denseLast = new Int32Array(product.matrix.cols).map((_, k) => (k < A.rows ? perm[k] : k));
      analysis = await analyzed(product, denseLast);
    }
    const guarded = new GuardedFactor(product, analysis, dense.length, solver, guards);
    return new NormalSystem(split, method, guarded, chosen);
  }

  /** Factorizes for the weights that are now in `theta`. */
  async factorize(signal?: AbortSignal): Promise<void> {
    await this.guarded.factorize(this.theta, signal);
    await this.inverse.update(this.theta);
  }

  /** Solves with the factor as it is. `out` may be `b`. */
  solve(b: Float64Array, out: Float64Array): Promise<unknown> {
    return this.inverse.apply(b, out);
  }

  /** out = A Θ Aᵀ y, from A itself. */
  multiply(y: Float64Array, out: Float64Array): void {
    const { theta } = this;
    const { cols, colPtr, rowIdx, values } = this.split.A;
    out.fill(0);
    for (let j = 0; j < cols; j++) {
      const end = colPtr[j + 1];
      let sum = 0;
      for (let p = colPtr[j]; p < end; p++) sum += values[p] * y[rowIdx[p]];
      sum *= theta[j];
      for (let p = colPtr[j]; p < end; p++) out[rowIdx[p]] += values[p] * sum;
    }
  }

  dispose(): void {
    this.guarded.dispose();
  }
}
