// What `eigs` takes and gives.
import {
  BOOLEAN,
  CHECKED_LATER,
  checkFields,
  FUNCTION,
  invalid,
  numberRule,
  OBJECT,
  oneOf,
  type Rule,
} from '@taskfront/errors';
import type { FactorOptions, Matrix } from '@taskfront/multifrontal';
import type { MathjsMatrix } from '@taskfront/sparse';

export interface EigsProgress {
  /** 'count' is the proof. If that finds a pair missing, 'iterate' and 'count' come again. */
  phase: 'analyze' | 'factorize' | 'iterate' | 'count';
  /** Of the phase, from 0 to 1. */
  fraction: number;
}

export interface EigsOptions<Mass = Matrix | MathjsMatrix>
  extends Pick<FactorOptions, 'threads' | 'runtime' | 'backend' | 'deterministic' | 'maxMemory' | 'signal'> {
  /** How many pairs. Default 6, or all if there are fewer. */
  k?: number;
  /** Positive semidefinite; or indefinite if A is positive definite, as in buckling. Default: the identity. */
  M?: Mass;
  /** Which end of the spectrum. Default 'smallest', which in buckling means the least positive values. */
  which?: 'smallest' | 'largest';
  /** In place of `which`: the eigenvalues nearest this are found. */
  sigma?: number;
  /** In place of `k`, `which` and `sigma`: all the eigenvalues from the first number to the second are found. */
  interval?: readonly [low: number, high: number];
  /** Whether the inertia must confirm that no eigenvalue is missing, which needs a factor. Default: true unless k is 1. */
  count?: boolean;
  ordering?: Extract<FactorOptions['ordering'], string>;
  onProgress?: (progress: EigsProgress) => void;
}

export interface Eigenpairs<Vector = Float64Array<ArrayBuffer>> {
  /** Ascending. */
  values: Float64Array<ArrayBuffer>;
  /** One for each value. They are orthonormal in the inner product of M, or of A if M is indefinite. */
  vectors: Vector[];
  /** Whether the inertia has confirmed that no eigenvalue is missing. */
  counted: boolean;
}

function isInterval(value: unknown): boolean {
  const ends = value as ArrayLike<unknown> | null;
  return ends?.length === 2 && typeof ends[0] === 'number' && typeof ends[1] === 'number' && ends[0] <= ends[1];
}

const RULES: Record<keyof EigsOptions, Rule> = {
  k: numberRule('a whole number, 0 or more', (value) => Number.isInteger(value) && value >= 0),
  M: OBJECT,
  which: oneOf('smallest', 'largest'),
  sigma: numberRule('a finite number', Number.isFinite),
  interval: ['two numbers, [low, high], with low ≤ high', isInterval],
  count: BOOLEAN,
  onProgress: FUNCTION,
  ordering: ['the name of a method', (value) => typeof value === 'string'],
  threads: CHECKED_LATER,
  runtime: CHECKED_LATER,
  backend: CHECKED_LATER,
  deterministic: CHECKED_LATER,
  maxMemory: CHECKED_LATER,
  signal: CHECKED_LATER,
};

export function checkEigsOptions(options: EigsOptions<unknown>): void {
  checkFields<object>('The options of eigs', options, RULES);
  const [first, second] = (['which', 'sigma', 'interval'] as const).filter((name) => options[name] !== undefined);
  if (second) throw invalid(`'${first}' and '${second}' each say which eigenvalues to find. Give one of them.`);
  if (options.interval && options.k !== undefined)
    throw invalid(
      "'interval' finds all the eigenvalues that lie there, so it takes no 'k'. For k near a point, give 'sigma'.",
    );
}
