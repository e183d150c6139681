import { BOOLEAN, checkFields, NOT_NEGATIVE, numberRule, OBJECT, oneOf, SIGNAL } from '@taskfront/errors';
import { type LpSystemName, SYSTEMS } from '../kkt/kkt';
import type { BasisLuOptions } from '../lu/basis-options';
import { type NormalSettings, SETTING_RULES } from '../normal/options';
import type { LpBasis } from '../problem/basis';

export type LpMethodName = 'simplex' | 'ipm';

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
  /** Interior point: the form of Newton's equations to start with. Default 'auto', or 'normal' with a `denseMethod`. */
  system?: LpSystemName | 'auto';
  /** Interior point: how they are factorized. */
  normal?: NormalSettings;
}

/** The state after an iteration. Infeasibilities are those of the presolved, scaled problem. */
export interface LpProgress {
  iteration: number;
  seconds: number;
  phase: 'dual-phase-1' | 'dual' | 'primal' | 'ipm' | 'ipm-feasibility' | 'ipm-ray';
  objective: number;
  primalInfeasibility: number;
  dualInfeasibility: number;
  /** Interior point only. */
  dualObjective?: number;
  system?: LpSystemName;
}

export function checkLpOptions(call: string, options: LpOptions): void {
  checkFields(`The options of ${call}`, options, {
    method: oneOf('simplex', 'ipm'),
    tolerance: numberRule('between 1e-14 and 1e-2', (value) => value >= 1e-14 && value <= 1e-2),
    presolve: BOOLEAN,
    scale: BOOLEAN,
    maxIterations: NOT_NEGATIVE,
    timeLimit: NOT_NEGATIVE,
    signal: SIGNAL,
    onIteration: ['a function', (value) => typeof value === 'function'],
    basis: OBJECT,
    lu: OBJECT,
    system: oneOf('auto', ...SYSTEMS),
    normal: OBJECT,
  });
  if (options.normal) checkFields('The option normal', options.normal, SETTING_RULES);
}
