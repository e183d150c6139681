import { type BackendChoice, MAX_WIDTH } from '@taskfront/dense';
import {
  ARRAY,
  BOOLEAN,
  CHECKED_LATER,
  checkFields,
  FUNCTION,
  invalid,
  numberRule,
  OBJECT,
  oneOf,
  type Rule,
  SIGNAL,
  STRING,
  TaskfrontError,
  warnOfExtraArguments,
  warnOfIgnored,
} from '@taskfront/errors';
import type { Policy, Runtime } from '@taskfront/runtime';
import type { OrderingMethod, SaveOptions } from '@taskfront/sparse';
import { HAS_DISK } from '#disk';

/** How a matrix was factorized. The last two are an LU with nothing to eliminate, which only 'auto' chooses. */
export type Kind = 'cholesky' | 'ldl' | 'lu' | 'triangular' | 'diagonal';

export interface Progress {
  phase: 'analyze' | 'factorize';
  /** Of the phase, from 0 to 1. */
  fraction: number;
}

/** For a quasi-definite LDLᵀ. A number serves every unknown; an array has one for each. */
export interface Regularization {
  /** Added to every diagonal entry, with its sign. Default 0. */
  static?: number;
  /** A pivot is replaced if, times its sign, it is at most this. Default: 1e-15 times its diagonal entry. */
  threshold?: number | ArrayLike<number>;
  /** The magnitude that it then gets. Default: 1e-8 times its diagonal entry, or the largest entry where that is 0. */
  replacement?: number | ArrayLike<number>;
}

export interface Abortable {
  signal?: AbortSignal;
}

/** These last for one call. */
export interface CallOptions extends Abortable {
  onProgress?: (progress: Progress) => void;
}

export interface RefactorizeOptions extends CallOptions {
  /** Record when and where each task runs, for `factor.trace()`. */
  trace?: boolean;
  regularization?: Regularization;
  /** @internal Measure each task's duration. */
  profile?: boolean;
}

/** @internal Switches for the benchmark's experiments. */
export interface Experiment {
  barriers?: boolean;
  subtreeCost?: number;
  policy?: Policy;
}

export interface OutOfCore {
  /** Where the factor's file goes. Default: the system's folder for temporary files. */
  directory?: string | URL;
}

export interface AnalyzeOptions extends CallOptions {
  /** A method, or a permutation whose entry k is the index to eliminate k-th. Default 'auto'. */
  ordering?: OrderingMethod | ArrayLike<number>;
  /** The most explicit zeros that a supernode may hold. */
  maxZeros?: number;
  /** How many factorizations the analysis will serve, which tells 'auto' how much time an ordering is worth. Default 10. */
  expectedFactorizations?: number;
  /** Indices to leave unfactorized, for their Schur complement. */
  schur?: ArrayLike<number>;
  /** Default 'cholesky'. 'auto' takes the cheapest that applies. */
  kind?: 'cholesky' | 'ldl' | 'lu' | 'auto';
  /** With 'ldl': +1 or -1 for each unknown of a quasi-definite matrix, which then needs no pivoting. */
  signs?: ArrayLike<number>;
  /** Default: the host's cores, or fewer for a problem too small for them. */
  threads?: number;
  backend?: BackendChoice;
  /** The same bits for any thread count. */
  deterministic?: boolean;
  /** The order of a tile. */
  blockSize?: number;
  /** Bytes. */
  maxMemory?: number;
  /** Keep L in a file, and in memory only what is at work. */
  outOfCore?: boolean | OutOfCore;
  /** Share this runtime's threads. */
  runtime?: Runtime;
  /** @internal */
  experiment?: Experiment;
}

export interface MethodOptions extends AnalyzeOptions, RefactorizeOptions {
  /** Columns computed left-looking before they update the rest of their tile. */
  panelWidth?: number;
  /** With 'ldl', 'lu' or 'auto': factorize a singular matrix, and report `stats.rank`. */
  allowSingular?: boolean;
  /**
   * @internal The first two are the options of `factorizeLu`. With `dropBelow`, a column of the scaled matrix that has no
   * larger entry left becomes a zero pivot, and the caller judges the factor.
   */
  pivoting?: { pivotThreshold?: number; singularTolerance?: number; dropBelow?: number };
}

export interface SolveOptions {
  /** Solve with one part of the factor alone, in the factor's numbering. Default 'A'. */
  system?: 'A' | 'L' | 'D' | 'Lt';
  /** Iterative refinement. By default it runs for all kinds but Cholesky, when the residual calls for it. */
  refine?: boolean;
  /** Solve Aᵀx = b. */
  transpose?: boolean;
  /** Where there are many solutions, return the one of least 2-norm. */
  leastNorm?: boolean;
  signal?: AbortSignal;
}

export interface NullSpaceOptions extends Abortable {
  /** That of Aᵀ. */
  transpose?: boolean;
}

const countUpTo = (most: number): Rule =>
  numberRule(`a whole number from 1 to ${most}`, (value) => Number.isInteger(value) && value >= 1 && value <= most);
const MOST_THREADS = 1024;

const DIRECTORY: Rule = [
  'a path or a file URL',
  (value) => (typeof value === 'string' && value !== '') || value instanceof URL,
];

const REFACTORIZE_RULES = { signal: SIGNAL, onProgress: FUNCTION, trace: BOOLEAN, regularization: OBJECT };
const FACTOR_RULES: Record<Exclude<keyof MethodOptions, keyof typeof INTERNAL_RULES> | 'analysis', Rule> = {
  ...REFACTORIZE_RULES,
  kind: oneOf('cholesky', 'ldl', 'lu', 'auto'),
  ordering: CHECKED_LATER,
  maxZeros: CHECKED_LATER,
  expectedFactorizations: numberRule('a number from 1 up', (value) => value >= 1),
  backend: CHECKED_LATER,
  analysis: CHECKED_LATER,
  schur: ARRAY,
  signs: ARRAY,
  threads: countUpTo(MOST_THREADS),
  deterministic: BOOLEAN,
  blockSize: countUpTo(MAX_WIDTH),
  panelWidth: countUpTo(2 ** 30),
  maxMemory: numberRule('a positive number of bytes', (value) => value > 0),
  runtime: ['the result of createRuntime', (value) => Number.isInteger((value as Runtime)?.threads)],
  allowSingular: BOOLEAN,
  outOfCore: [
    'true, false or { directory }',
    (value) => BOOLEAN[1](value) || (OBJECT[1](value) && !(value instanceof URL)),
  ],
};
const INTERNAL_RULES = { profile: BOOLEAN, experiment: OBJECT, pivoting: OBJECT };

export const SOLVE_RULES: Record<keyof SolveOptions | 'out', Rule> = {
  system: oneOf('A', 'L', 'D', 'Lt'),
  refine: BOOLEAN,
  transpose: BOOLEAN,
  leastNorm: BOOLEAN,
  signal: SIGNAL,
  out: ARRAY,
};

export function checkRefactorizeOptions(options: RefactorizeOptions): void {
  checkFields<object>('The options of refactorize', options, REFACTORIZE_RULES, { profile: BOOLEAN });
}

/** `more` are the rules of a call that takes further options. */
export function checkFactorOptions(options: MethodOptions, more?: Record<string, Rule>): void {
  checkFields<object>('The options', options, more ? { ...FACTOR_RULES, ...more } : FACTOR_RULES, INTERNAL_RULES);
  const { kind, signs, regularization, allowSingular, schur } = options;
  if (signs && kind !== 'ldl') throw invalid("signs needs kind: 'ldl'.");
  if (allowSingular && (kind ?? 'cholesky') === 'cholesky')
    throw invalid("allowSingular needs kind: 'ldl', kind: 'lu' or kind: 'auto'.");
  if (signs && allowSingular) throw invalid('allowSingular needs pivoting, so it cannot go with signs.');
  if (regularization && !signs) throw invalid("regularization needs kind: 'ldl' and signs.");
  if (schur?.length && kind === 'lu') throw invalid("schur needs a symmetric matrix, and kind: 'cholesky' or 'ldl'.");
  if (options.panelWidth !== undefined && !signs && (kind === 'ldl' || kind === 'lu'))
    warnOfIgnored(`kind: '${kind}'`, "'panelWidth'", 'a factorization that pivots chooses its own blocks');
  checkOutOfCore(options);
  options.signal?.throwIfAborted();
}

function checkOutOfCore({ outOfCore }: AnalyzeOptions): void {
  if (typeof outOfCore === 'object') checkFields('The option outOfCore', outOfCore, { directory: DIRECTORY });
  if (outOfCore && !HAS_DISK)
    throw new TaskfrontError('BACKEND_UNAVAILABLE', 'outOfCore needs files, and a browser has none.');
}

/** Of a factor that is loaded: how it is to run. The file says what it is. */
export interface LoadOptions
  extends Pick<
      AnalyzeOptions,
      'threads' | 'backend' | 'deterministic' | 'blockSize' | 'maxMemory' | 'outOfCore' | 'runtime'
    >,
    SaveOptions {
  /** What messages call the input. By default, its path. */
  name?: string;
}

/** Those that outlast the call. */
export function meansOf({ signal, onProgress, name, ...means }: LoadOptions): AnalyzeOptions {
  return means;
}

export function checkLoadOptions(options: LoadOptions): void {
  const { threads, backend, deterministic, blockSize, maxMemory, outOfCore, runtime, signal, onProgress } =
    FACTOR_RULES;
  const rules = {
    threads,
    backend,
    deterministic,
    blockSize,
    maxMemory,
    outOfCore,
    runtime,
    signal,
    onProgress,
    name: STRING,
  };
  checkFields('The options of loadFactor', options, rules);
  checkOutOfCore({ outOfCore: options.outOfCore });
  options.signal?.throwIfAborted();
}

/** For a sync call. If it returns a factor, that keeps its runtime for the async calls on it. */
export function warnOfThreads(options: AnalyzeOptions, returnsFactor = false): void {
  const reason = 'it works on the calling thread alone';
  if ((options?.threads ?? 1) > 1) warnOfIgnored('A sync call', "'threads'", reason);
  if (options?.runtime && !returnsFactor) warnOfIgnored('A sync call', "'runtime'", reason);
}

/** The signal among the arguments of a call that has always let any pass. Its options follow the `taken` ones. */
export function signalAmong(call: string, given: ArrayLike<unknown>, taken: number): AbortSignal | undefined {
  warnOfExtraArguments(call, given, taken, ['signal']);
  const signal = (given[taken] as Abortable | undefined)?.signal;
  if (signal === undefined || SIGNAL[1](signal)) return signal;
  warnOfIgnored(call, "'signal'", `it is not ${SIGNAL[0]}`);
  return undefined;
}
