// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { chooseBackend } from '@taskfront/dense';
import {
  CHECKED_LATER,
  checkFields,
  FUNCTION,
  invalid,
  numberRule,
  OBJECT,
  type Rule,
  TaskfrontError,
  warnOfExtraArguments,
} from '@taskfront/errors';
import { checkFactorOptions, type FactorOptions, type Matrix, warnOfThreads } from '@taskfront/multifrontal';
import { beginCall, runAsync, runSync, type Steps } from '@taskfront/runtime';
import { type ComplexMatrix, type ComplexVector, largestMagnitude, type MathjsMatrix, square } from '@taskfront/sparse';
import { split } from '../complex/real-form';
import { type AnyMatrix, Pencil } from './pencil';
import { countMissing, rankOf, type Target } from './proof';
import { type Found, Search } from './search';
import { ShiftedFactor } from './shifted-factor';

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
  /** Positive semidefinite. Default: the identity. */
  M?: Mass;
  /** The eigenvalues nearest this are found. Without it, the smallest. */
  sigma?: number;
  ordering?: Extract<FactorOptions['ordering'], string>;
  onProgress?: (progress: EigsProgress) => void;
}

export interface Eigenpairs<Vector = Float64Array<ArrayBuffer>> {
  /** Ascending. */
  values: Float64Array<ArrayBuffer>;
  /** One for each value. They are orthonormal in the inner product of M. */
  vectors: Vector[];
}

const DEFAULT_COUNT = 6;
/** When round-off spoils a count, its margins grow by this factor, up to that one. */
const WIDENING = 30;
const MOST_WIDENING = square(square(WIDENING));

const RULES: Record<keyof EigsOptions, Rule> = {
  k: numberRule('a whole number, 0 or more', (value) => Number.isInteger(value) && value >= 0),
  M: OBJECT,
  sigma: numberRule('a finite number', Number.isFinite),
  onProgress: FUNCTION,
  ordering: ['the name of a method', (value) => typeof value === 'string'],
  threads: CHECKED_LATER,
  runtime: CHECKED_LATER,
  backend: CHECKED_LATER,
  deterministic: CHECKED_LATER,
  maxMemory: CHECKED_LATER,
  signal: CHECKED_LATER,
};

type Report = (phase: EigsProgress['phase'], fraction: number) => void;

/** Searches until the inertia confirms that the best `count` of the pairs found are the wanted ones, and returns those. */
function* findAndProve(
  search: Search,
  factor: ShiftedFactor,
  count: number,
  target: Target,
  report: Report,
): Steps<Found[]> {
  const { found } = search;
  const best = (): Found[] =>
    [...found].sort((a, b) => rankOf(target, a.value) - rankOf(target, b.value)).slice(0, count);
  yield* search.find(count);
  if (found.length < count) return found;
  for (let widening = 1; widening <= MOST_WIDENING; ) {
    report('iterate', 1);
    report('count', 0);
    const farthest = best()[count - 1].value;
    const missing = yield* countMissing(factor, found, farthest, target, widening);
    if (missing === 0) return best();
    const before = found.length;
    if (missing > 0) {
      yield* factor.factorizeNear(target.shift, target.count === 0);
      yield* search.find(Math.min(missing, count));
    }
    const isBetter = ({ value }: Found): boolean => rankOf(target, value) < rankOf(target, farthest);
    if (!found.slice(before).some(isBetter)) widening *= WIDENING;
  }
  const message =
    'The inertia of A − σM does not confirm the eigenvalues that were found. The problem is too ill conditioned: scale it, or lower its penalties.';
  throw new TaskfrontError('INACCURATE', message);
}

/** In the caller's units, with the largest element positive. */
function resultOf(
  { valueUnit, vectorUnit, copies }: Pencil,
  found: Found[],
): Eigenpairs<Float64Array<ArrayBuffer> | ComplexVector> {
  const pairs = found.filter(({ isCopy }) => !isCopy).sort((a, b) => a.value - b.value);
  const vectors = pairs.map(({ vector }) => {
    const unit = vector.includes(largestMagnitude(vector)) ? vectorUnit : -vectorUnit;
    for (let i = 0; i < vector.length; i++) vector[i] *= unit;
    return copies === 2 ? split(vector, 1) : vector;
  });
  return { values: Float64Array.from(pairs, ({ value }) => value * valueUnit), vectors };
}

function* eigsSteps(A: AnyMatrix, given: EigsOptions<AnyMatrix>, sync: boolean): Steps<Eigenpairs<unknown>> {
  checkFields<object>('The options of eigs', given, RULES);
  const { k: asked, M, sigma: point, onProgress, ...options } = given;
  checkFactorOptions(options);
  if (sync) warnOfThreads(options);
  const backend = chooseBackend(options.backend, options.deterministic);
  const pencil = new Pencil(A, M);
  const { copies } = pencil;
  const order = pencil.n / copies;
  const k = asked ?? Math.min(DEFAULT_COUNT, order);
  if (k > order) throw invalid(`k is ${k}, but a matrix of order ${order} has no more eigenvalues than that.`);
  if (k === 0) return resultOf(pencil, []);

  const sigma = point === undefined ? undefined : point / pencil.valueUnit;
  const report: Report = (phase, fraction) => onProgress?.({ phase, fraction });
  let most = 0;
  const search = { backend, maxMemory: options.maxMemory ?? Number.POSITIVE_INFINITY, signal: options.signal };
  const onPairs = (pairs: number): void => {
    most = Math.max(most, Math.min(1, pairs / (k * copies)));
    report('iterate', most);
  };
  const factor = new ShiftedFactor(pencil, options, sync);
  try {
    yield* factor.analyze(sigma ?? 0, onProgress);
    report('factorize', 0);
    yield* factor.checkMass();
    yield* sigma === undefined ? factor.factorizeBelowAll() : factor.factorizeNear(sigma, true);
    report('factorize', 1);
    report('iterate', 0);
    const target = { sigma, shift: factor.shift, count: factor.count };
    const found = yield* findAndProve(
      new Search(pencil, factor, { ...search, report: onPairs }),
      factor,
      k * copies,
      target,
      report,
    );
    if (asked !== undefined && found.length < k * copies)
      throw invalid(`k is ${k}, but M is singular, and only ${found.length / copies} eigenvalues are finite.`);
    report('count', 1);
    return resultOf(pencil, found);
  } finally {
    factor.release();
  }
}

/**
 * k eigenpairs of A x = λ M x, for symmetric or Hermitian matrices: the smallest, or those nearest `sigma`. A count by
 * inertia proves that none is missing.
 */
export function eigs(A: Matrix | MathjsMatrix, options?: EigsOptions): Promise<Eigenpairs>;
export function eigs(A: AnyMatrix, options?: EigsOptions<Matrix | ComplexMatrix>): Promise<Eigenpairs<ComplexVector>>;
export async function eigs(A: AnyMatrix, options: EigsOptions<AnyMatrix> = {}): Promise<Eigenpairs<unknown>> {
  warnOfExtraArguments('eigs', arguments, 2);
  return await beginCall(options?.runtime, () => runAsync(eigsSteps(A, options, false)));
}

/** `eigs` on the calling thread. It starts no thread. */
export function eigsSync(A: Matrix | MathjsMatrix, options?: EigsOptions): Eigenpairs;
export function eigsSync(A: AnyMatrix, options?: EigsOptions<Matrix | ComplexMatrix>): Eigenpairs<ComplexVector>;
export function eigsSync(A: AnyMatrix, options: EigsOptions<AnyMatrix> = {}): Eigenpairs<unknown> {
  warnOfExtraArguments('eigsSync', arguments, 2);
  return runSync(eigsSteps(A, options, true));
}
