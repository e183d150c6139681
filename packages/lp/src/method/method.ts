import type { LpModel, Outcome } from '../problem/model';
import type { LpOptions } from './lp-options';
import type { Monitor } from './monitor';

/**
 * A way to solve linear programs. The model is presolved and scaled unless the caller said otherwise, so it may have no
 * rows or no columns, and may still hold empty, free or fixed ones. No lower bound is above its upper bound.
 */
export type LpMethod = (model: LpModel, context: MethodContext) => Promise<Outcome>;

export interface MethodContext {
  readonly options: LpOptions;
  readonly monitor: Monitor;
  /** The largest `error` that solveLp accepts. Any other claim becomes 'numerical-failure'. */
  readonly tolerance: number;
  /** Whether the caller's data spread so wide that a small error says little of x. */
  readonly isWild: boolean;
  /** A basis of the model to start from. */
  readonly start?: Uint8Array;
  /**
   * How far a claim is from true on the caller's problem: the worst residual of an optimum, 0 for a valid proof of
   * infeasibility, the primal residual for a valid unbounded ray, and otherwise Infinity. It takes a few passes over A.
   */
  error(claim: Outcome): number;
  /** More than 1 if the claim's point is so far beyond the data that round-off could hide an error. */
  blur(claim: Outcome): number;
}

/** Errors that differ only by round-off do not tell which point is better. */
export function isClearlyLess(error: number, other: number): boolean {
  return error + 8 * Number.EPSILON < other / 2;
}
