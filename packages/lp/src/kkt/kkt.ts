import type { AnalysisStats } from '@taskfront/multifrontal';
import type { Columns } from '../columns';
import type { NormalSettings } from '../normal/options';
import type { Size } from '../normal/product';

/** The matrices of Newton's equations. The rows of each column ascend. */
export interface Blocks {
  readonly A: Columns;
  readonly byRows: Columns;
  /** Q without its diagonal, which is part of D. Absent if that leaves nothing. */
  readonly coupling: Columns | undefined;
}

export type KktOptions = NormalSettings & { signal?: AbortSignal };

export const SYSTEMS = ['normal', 'dual-normal', 'augmented', 'pivoted'] as const;
export type LpSystemName = (typeof SYSTEMS)[number];

/**
 * A factorization of Newton's equations, for a positive diagonal D that changes with each iteration:
 *
 *     (Q + D) Δx − Aᵀ Δy = g        A Δx = r
 *
 * A vector holds its part for the columns and then that for the rows.
 */
export interface Kkt {
  readonly name: LpSystemName;
  readonly cost: Cost;
  /** The rows that are eliminated before one of their columns. Their pivots could be zero, so they need a shift. */
  readonly earlyRows: Int32Array;
  /** The factor is that of A Δx + shift · Δy = r. */
  factorize(D: Float64Array, shift: Float64Array, signal: AbortSignal | undefined): Promise<void>;
  /** With the factor as it is. `out` is not `rhs`. */
  solve(rhs: Float64Array, out: Float64Array): Promise<void>;
  dispose(): void;
}

/** Predicted nanoseconds. They come from counts alone, so that runs repeat. */
export interface Cost {
  factorization: number;
  solve: number;
}

/** The rates were fitted on a 3 GHz core with AVX2. Only their ratios matter. */
export function costOf(
  { order, entries, products }: Size,
  { nnzL, flops }: Pick<AnalysisStats, 'nnzL' | 'flops'>,
): Cost {
  return {
    factorization: 1.5 * products + 8 * entries + 100 * order + 4 * nnzL + flops / 40,
    solve: 30 * order + 1.5 * nnzL,
  };
}
