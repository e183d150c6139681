import {
  BOOLEAN,
  checkFields,
  FUNCTION,
  NOT_NEGATIVE,
  numberRule,
  OBJECT,
  oneOf,
  type Rule,
  SIGNAL,
  warn,
} from '@taskfront/errors';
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

const RULES: Record<keyof LpOptions, Rule> = {
  method: oneOf('simplex', 'ipm'),
  tolerance: numberRule('between 1e-14 and 1e-2', (value) => value >= 1e-14 && value <= 1e-2),
  presolve: BOOLEAN,
  scale: BOOLEAN,
  maxIterations: NOT_NEGATIVE,
  timeLimit: NOT_NEGATIVE,
  signal: SIGNAL,
  onIteration: FUNCTION,
  basis: OBJECT,
  lu: OBJECT,
  system: oneOf('auto', ...SYSTEMS),
  normal: OBJECT,
};

/** Checks the options, and copies them: the caller may change its own while the solver runs. */
export function takeLpOptions(call: string, given: LpOptions): LpOptions {
  checkFields(`The options of ${call}`, given, RULES);
  const options = definedFields(given, Object.keys(RULES));
  const { normal, lu } = options;
  if (normal) checkFields('The option normal', normal, SETTING_RULES);
  return { ...options, normal: normal && definedFields(normal), lu: lu && definedFields(lu) };
}

/** A field that is undefined would hide a default that it is spread over. */
function definedFields<T extends object>(fields: T, names = Object.keys(fields)): Partial<T> {
  const copy: Partial<T> = {};
  for (const name of names as (keyof T)[]) if (fields[name] !== undefined) copy[name] = fields[name];
  return copy;
}

/** Changing the method to suit such an option would change what the result holds. */
export function warnOfIdleOptions(options: LpOptions, method: LpMethodName): void {
  const { lu = {}, system = 'auto', normal = {}, presolve, basis } = options;
  const ignore = (name: string, reason: string): void => warn(`The option ${name} is ignored: ${reason}.`);
  if (presolve && basis) ignore('presolve', 'a start from a basis skips it');
  if (method === 'simplex') {
    const names = Object.keys(normal).map((name) => `normal.${name}`);
    for (const name of system === 'auto' ? names : ['system', ...names]) {
      ignore(name, "it is for method: 'ipm', and the simplex method runs");
    }
    return;
  }
  for (const name of Object.keys(lu)) ignore(`lu.${name}`, 'it is for the simplex method, and the interior point runs');
  if ((system === 'augmented' || system === 'pivoted') && (normal.denseMethod ?? 'none') !== 'none') {
    ignore('normal.denseMethod', `system: '${system}' keeps no columns apart`);
  }
}
