import type { FactorOptions } from '@taskfront/multifrontal';
import type { OrderingMethod } from '@taskfront/sparse';
import { oneOf, type Rule } from '../options';

/** 'schur' finds the Schur complement by forward solves; 'bordered' makes one LDLᵀ with the dense columns last. */
export type DenseMethod = 'bordered' | 'schur' | 'none';

type SolverOption = 'maxZeros' | 'threads' | 'backend' | 'deterministic' | 'blockSize' | 'panelWidth';
export type SolverOptions = Pick<FactorOptions, SolverOption | 'maxMemory' | 'runtime'>;

/** How A Θ Aᵀ is factorized. All but `denseMethod` are passed to `factorize`. */
export interface NormalSettings extends SolverOptions {
  /** Default 'bordered'. */
  denseMethod?: DenseMethod;
  ordering?: OrderingMethod;
}

export interface NormalOptions extends NormalSettings {
  /** The columns of A to keep out of the sparse factor. By default they are found from their lengths. */
  denseColumns?: ArrayLike<number>;
  signal?: AbortSignal;
}

const CHECKED_BY_SOLVER: Rule = ['', () => true];

export const SETTING_RULES: Record<keyof NormalSettings, Rule> = {
  denseMethod: oneOf('bordered', 'schur', 'none'),
  ordering: oneOf('auto', 'amd', 'nd', 'rcm', 'natural'),
  maxZeros: CHECKED_BY_SOLVER,
  threads: CHECKED_BY_SOLVER,
  backend: CHECKED_BY_SOLVER,
  deterministic: CHECKED_BY_SOLVER,
  blockSize: CHECKED_BY_SOLVER,
  panelWidth: CHECKED_BY_SOLVER,
  maxMemory: CHECKED_BY_SOLVER,
  runtime: CHECKED_BY_SOLVER,
};
