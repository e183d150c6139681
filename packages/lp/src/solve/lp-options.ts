import type { BasisLuOptions } from '../lu/basis-options';
import { BOOLEAN, checkFields, NOT_NEGATIVE, numberRule, OBJECT, oneOf, SIGNAL } from '../options';
import type { LpBasis } from '../problem/basis';

export type LpMethodName = 'simplex';

export interface LpOptions {
  method?: LpMethodName;
  /** The largest residual that 'optimal' allows. Default 1e-7. */
  tolerance?: number;
  /** Default true. A warm start skips it. */
  presolve?: boolean;
  /** Default true. */
  scale?: boolean;
  maxIterations?: number;
  /** In seconds. */
  timeLimit?: number;
  signal?: AbortSignal;
  onIteration?: (progress: LpProgress) => void;
  /** Simplex: the basis to start from. */
  basis?: LpBasis;
  /** Simplex: settings of the basis LU. */
  lu?: BasisLuOptions;
}

/** The state after an iteration. Infeasibilities are those of the presolved, scaled problem. */
export interface LpProgress {
  iteration: number;
  seconds: number;
  phase: 'dual-phase-1' | 'dual' | 'primal' | 'ipm';
  objective: number;
  primalInfeasibility: number;
  dualInfeasibility: number;
  /** Interior point only. */
  dualObjective?: number;
}

export function checkLpOptions(options: LpOptions, methods: string[]): void {
  checkFields('The options of solveLp', options, {
    method: oneOf(...methods),
    tolerance: numberRule('between 1e-14 and 1e-2', (value) => value >= 1e-14 && value <= 1e-2),
    presolve: BOOLEAN,
    scale: BOOLEAN,
    maxIterations: NOT_NEGATIVE,
    timeLimit: NOT_NEGATIVE,
    signal: SIGNAL,
    onIteration: ['a function', (value) => typeof value === 'function'],
    basis: OBJECT,
    lu: OBJECT,
  });
}
