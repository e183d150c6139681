import { type BackendChoice, MAX_WIDTH } from '@taskfront/dense';
import { invalid } from '@taskfront/errors';
import type { Policy, Runtime } from '@taskfront/runtime';
import type { OrderingMethod } from '@taskfront/sparse';
import type { Analysis } from './analysis';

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

/** These last for one call. */
export interface CallOptions {
  signal?: AbortSignal;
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

export interface AnalyzeOptions extends CallOptions {
  /** A method, or a permutation whose entry k is the index to eliminate k-th. Default 'auto'. */
  ordering?: OrderingMethod | ArrayLike<number>;
  /** The most explicit zeros that a supernode may hold. */
  maxZeros?: number;
  /** Indices to leave unfactorized, for their Schur complement. */
  schur?: ArrayLike<number>;
  kind?: 'cholesky' | 'ldl';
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
  /** Share this runtime's threads. */
  runtime?: Runtime;
  /** @internal */
  experiment?: Experiment;
}

export interface FactorOptions extends AnalyzeOptions, RefactorizeOptions {
  /** Of a matrix with this pattern. It fixes `ordering`, `maxZeros` and `schur`. */
  analysis?: Analysis;
  /** Columns computed left-looking before they update the rest of their tile. */
  panelWidth?: number;
  /** With 'ldl': factorize a singular matrix, and report its rank through `inertia()`. */
  allowSingular?: boolean;
}

export interface SolveOptions {
  /** Solve with one part of the factor alone, in the factor's numbering. Default 'A'. */
  system?: 'A' | 'L' | 'D' | 'Lt';
  /** Iterative refinement. By default it runs for LDLᵀ, when the residual calls for it. */
  refine?: boolean;
  signal?: AbortSignal;
}

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const oneOf = (...choices: string[]): Rule => [
  choices.map((choice) => `'${choice}'`).join(' or '),
  (value) => choices.includes(value as string),
];
const whole = (most: number): Rule => [
  `a whole number from 1 to ${most}`,
  (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= most,
];
const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const OBJECT: Rule = ['an object', isObject];
const ARRAY: Rule = ['an array', (value) => isObject(value) && Number.isInteger((value as unknown[]).length)];
const CHECKED_LATER: Rule = ['', () => true];
const SIGNAL: Rule = ['an AbortSignal', (value) => typeof (value as AbortSignal)?.throwIfAborted === 'function'];
const MOST_THREADS = 1024;

export const REFACTORIZE_RULES: Record<keyof RefactorizeOptions, Rule> = {
  signal: SIGNAL,
  onProgress: ['a function', (value) => typeof value === 'function'],
  trace: FLAG,
  regularization: OBJECT,
  profile: FLAG,
};

export const FACTOR_RULES: Record<keyof FactorOptions, Rule> = {
  ...REFACTORIZE_RULES,
  ordering: CHECKED_LATER,
  maxZeros: CHECKED_LATER,
  backend: CHECKED_LATER,
  analysis: CHECKED_LATER,
  schur: ARRAY,
  kind: oneOf('cholesky', 'ldl'),
  signs: ARRAY,
  threads: whole(MOST_THREADS),
  deterministic: FLAG,
  blockSize: whole(MAX_WIDTH),
  panelWidth: whole(2 ** 30),
  maxMemory: ['a positive number of bytes', (value) => typeof value === 'number' && value > 0],
  runtime: ['the result of createRuntime', (value) => Number.isInteger((value as Runtime)?.threads)],
  allowSingular: FLAG,
  experiment: OBJECT,
};

export const SOLVE_RULES: Record<keyof SolveOptions | 'out', Rule> = {
  system: oneOf('A', 'L', 'D', 'Lt'),
  refine: FLAG,
  signal: SIGNAL,
  out: ARRAY,
};

export const REGULARIZATION_RULES: Record<keyof Regularization, Rule> = {
  static: ['a number from 0 up', (value) => Number.isFinite(value) && (value as number) >= 0],
  threshold: CHECKED_LATER,
  replacement: CHECKED_LATER,
};

/** A misspelt option is refused, since it would silently have no effect. */
export function checkOptions(options: object, rules: Record<string, Rule>): void {
  if (!isObject(options)) throw invalid(`The options must be an object, not ${String(options)}.`);
  for (const name in options) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).filter((key) => key !== 'profile' && key !== 'experiment');
      throw invalid(`Unknown option "${name}". This call takes: ${known.sort().join(', ')}.`);
    }
    const [expected, accepts] = rules[name];
    if (!accepts(value)) throw invalid(`${name} must be ${expected}, not ${String(value)}.`);
  }
}

export function checkFactorOptions(options: FactorOptions): void {
  checkOptions(options, FACTOR_RULES);
  const { kind, signs, regularization, allowSingular } = options;
  if (kind !== 'ldl' && (signs || allowSingular)) {
    throw invalid(`${signs ? 'signs' : 'allowSingular'} needs kind: 'ldl'.`);
  }
  if (signs && allowSingular) throw invalid('allowSingular needs pivoting, so it cannot go with signs.');
  if (regularization && !signs) throw invalid("regularization needs kind: 'ldl' and signs.");
  options.signal?.throwIfAborted();
}
