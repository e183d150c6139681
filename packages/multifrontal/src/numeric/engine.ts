// The one interface between the driver and whatever holds a factor and computes it.

import type { TaskfrontError } from '@taskfront/errors';
import type { real } from '@taskfront/loops';
import type { RunStats, Steps } from '@taskfront/runtime';
import type { Description, Scaling } from '@taskfront/sparse';
import type { RefactorizeOptions, Regularization } from '../analysis/options';
import type { Store } from '../store/store';

/** The passes of a solve: with L, with D, with U. DIAGONAL also zeroes the rows of a Schur complement. */
export const FORWARD = 1;
export const DIAGONAL = 2;
export const BACKWARD = 4;
export const ALL_PASSES = FORWARD | DIAGONAL | BACKWARD;

/** For Cholesky, and with `signs` for a quasi-definite LDLᵀ. */
export interface FixedSettings {
  panelWidth: number;
  signs?: ArrayLike<number>;
  regularization?: Regularization;
}

export interface FixedFindings {
  /** The caller's index of a Cholesky pivot that may be all round-off; or -1. */
  doubtful: number;
  /** With signs: element 2k is what was added to pivot k when it was replaced. It may be empty if none was. */
  replacements: Float64Array;
}

export interface PivotSettings {
  /** A pivot is delayed if it makes an entry of L or U larger than 1 / threshold. */
  threshold: real;
  /** A candidate with no entry above this is a zero pivot. */
  zero: real;
  /** Whether the last factorization's pivots are tried first. */
  replays: boolean;
}

/** For an LDLᵀ or LU that pivots. It finds the Extremes of its pivots. */
export interface PivotedSettings extends PivotSettings {
  scaling: Scaling;
}

/** Of one factorization: see FactorStats. */
export interface Figures {
  nnzL: number;
  nnzU?: number;
  flops: number;
  peakBytes: number;
  threads: number;
  tasks: number;
  delayed: number;
  regularized: number;
  /** Unless no task graph ran. */
  run?: RunStats;
}

export type Ending<Findings> =
  | { is: 'finished'; findings: Findings; figures: Figures }
  /** No pivot could be found for this index of the caller's. */
  | { is: 'failed'; index: number }
  /** Fewer threads would leave it more. */
  | { is: 'lackOfRoom'; threads: number; refusal: TaskfrontError };

export interface SolveCall {
  transposed?: boolean;
  /** Whether the vectors are some of several that the caller gave. */
  isPart?: boolean;
  /** Whether they are numbered in the order of elimination, and are not to be scaled. */
  inFactorOrder?: boolean;
  /** Only for an engine that `stages`: the one right-hand side, unchecked. Its vector is written only if all is finite. */
  from?: Float64Array;
  signal?: AbortSignal;
}

/** L·D·U of one pattern. Side 0 is L and the rows; side 1 is Uᵀ and the columns. It takes one call at a time. */
export interface Engine<Settings = never, Findings = unknown> {
  /** The entries of A, which the driver writes. A factorization may move them. */
  readonly values: Float64Array;
  /** Set once it is shared, or if it was loaded. Other values, or another try, then need another engine. */
  readonly isReadOnly: boolean;
  /** Whether a whole solve for one vector begins by copying it, so that no one else need do so. */
  readonly stages?: boolean;
  /** How many right-hand sides are refined at once. */
  readonly batch: number;
  /** Its fronts, if it has any. */
  readonly store?: Store;
  factorize(settings: Settings, options: RefactorizeOptions): Steps<Ending<Findings>>;
  /**
   * Runs the passes on each vector, in place, and returns whether all results are finite. FORWARD first applies the
   * factor's scaling, and BACKWARD ends with it.
   */
  substitute(vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean>;
  /** The block that is left unfactorized, which is the Schur complement: dense, row after row, and not scaled. */
  contribution(): Float64Array<ArrayBuffer>;
  /** For each position in the order of elimination, the caller's index. */
  order(side: number): Int32Array<ArrayBuffer>;
  /** D, as the kernels keep it, until the next call. For Cholesky, the squares of L's diagonal. */
  diagonal(): Float64Array;
  /** By their positions. */
  forEachEntry(side: number, visit: (row: number, column: number, value: number) => void): void;
  /** Its numbers, for a file: see docs/factor-file.md. The streams read the factor as they are written. */
  describe(): Description;
  /** Plain data, from which another thread makes an engine that reads this one's memory. */
  share(): unknown;
  release(): void;
}
