import { CHECKED_LATER, oneOf, type Rule } from '@taskfront/errors';
import type { FactorOptions } from '@taskfront/multifrontal';
import type { OrderingMethod } from '@taskfront/sparse';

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

export const SETTING_RULES: Record<keyof NormalSettings, Rule> = {
  denseMethod: oneOf('bordered', 'schur', 'none'),
  ordering: oneOf('auto', 'amd', 'nd', 'rcm', 'natural'),
  maxZeros: CHECKED_LATER,
  threads: CHECKED_LATER,
  backend: CHECKED_LATER,
  deterministic: CHECKED_LATER,
  blockSize: CHECKED_LATER,
  panelWidth: CHECKED_LATER,
  maxMemory: CHECKED_LATER,
  runtime: CHECKED_LATER,
};
