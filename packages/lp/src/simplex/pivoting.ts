/** What a call of `step` did. 'blocked' means that no trustworthy pivot was found, which on fresh factors suggests a ray. */
export type StepResult = 'iterated' | 'optimal' | 'blocked';

/** The dual or the primal simplex method. */
export interface Pivoting {
  /** Recomputes values and reduced costs from fresh factors, and restores the feasibility that the method keeps. */
  rebuild(): void;
  step(): StepResult;
  /** Whether `step` would find nothing to do. */
  isOptimal(): boolean;
  /** After 'blocked': the ray, in the model's terms. */
  ray(): Float64Array;
  /** After 'blocked': goes on without that row or column. */
  setAside(): void;
  /** Doubles the infeasibility that counts as none. */
  loosenTolerance(): void;
}

/** Iterations in a row without progress that count as stalling, and start a perturbation. */
export const STALL_LIMIT = 100;

/** The smallest entry that a ratio test considers. Old factors are less exact, so they get less benefit of the doubt. */
export function leastPivot(updates: number): number {
  return updates < 10 ? 1e-9 : updates < 20 ? 3e-8 : 1e-6;
}
