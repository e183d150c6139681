// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { chooseBackend } from '@taskfront/dense';
import { invalid, warnOfExtraArguments } from '@taskfront/errors';
import {
  type Analysis,
  beginAnalysis,
  checkFactorOptions,
  type FactorOptions,
  type Matrix,
  warnOfThreads,
} from '@taskfront/multifrontal';
import { beginCall, runAsync, runSync, type Steps } from '@taskfront/runtime';
import { type ComplexMatrix, type ComplexVector, largestMagnitude, type MathjsMatrix } from '@taskfront/sparse';
import { split } from '../complex/real-form';
import { kindOf } from './definite';
import { checkEigsOptions, type Eigenpairs, type EigsOptions, type EigsProgress } from './options';
import { NEAR, type Pair, Pencil } from './pencil';
import { type AnyMatrix, type Problem, problemOf } from './problem';
import { ProductSearch, suitsProducts } from './products';
import { fits, type Setting } from './round';
import { Search } from './search';
import { findBest, findWithin, type Listener } from './selection';
import { hasCode, ShiftedFactor } from './shifted-factor';
import { factorizeBelowAll } from './shifts';

const DEFAULT_COUNT = 6;
/** What an ordering is worth: two or three factorizations, and the solves. */
const EXPECTED_FACTORIZATIONS = 8;

type Result = Eigenpairs<Float64Array<ArrayBuffer> | ComplexVector>;

/** In the caller's units, with the largest element positive. */
function resultOf({ valueUnit, vectorUnit, copies }: Pencil, found: Pair[], counted: boolean): Result {
  const pairs = found.filter(({ isCopy }) => !isCopy).sort((a, b) => Math.sign(valueUnit) * (a.value - b.value));
  const vectors = pairs.map(({ vector }) => {
    const unit = vector.includes(largestMagnitude(vector)) ? vectorUnit : -vectorUnit;
    for (let i = 0; i < vector.length; i++) vector[i] *= unit;
    return copies === 2 ? split(vector, 1) : vector;
  });
  return { values: Float64Array.from(pairs, ({ value }) => value * valueUnit + 0), vectors, counted };
}

/** For pairs that do not converge. It names only what the call has, or could have. */
function adviceFor({ M, sigma, interval }: EigsOptions<AnyMatrix>, k: number, isBuckling: boolean): string {
  if (interval) return 'The inertia counts more in the interval. Split it, or move its ends away from any cluster.';
  const change = sigma === undefined ? 'Give a sigma near them' : 'Move sigma nearer to them';
  const mayBeAll = M !== undefined && !isBuckling ? ' If M is singular, there may be no more.' : '';
  return `${change}${k > 1 ? ', or ask for fewer' : ''}.${mayBeAll}`;
}

/** One call. The largest eigenvalues are the smallest of a pencil whose spectrum is turned round. */
class Call {
  private readonly problem: Problem;

  private readonly k: number;
  private readonly options: FactorOptions;
  private readonly setting: Setting;
  private pencil: Pencil;
  private analysis: Analysis | undefined;
  /** For the progress: the pairs that are searched for, and the largest share of them that had converged. */
  private wanted = 1;
  private most = 0;

  constructor(
    A: AnyMatrix,
    private readonly given: EigsOptions<AnyMatrix>,
    private readonly sync: boolean,
  ) {
    const {
      k,
      M,
      which,
      sigma: _sigma,
      interval: _interval,
      count: _count,
      onProgress: _onProgress,
      ...options
    } = given;
    checkFactorOptions(options);
    if (sync) warnOfThreads(options);
    const { signal, maxMemory = Number.POSITIVE_INFINITY } = options;
    const report = (pairs: number): void => {
      this.most = Math.max(this.most, Math.min(1, pairs / this.wanted));
      this.report('iterate', this.most);
    };
    this.options = { ...options, outOfCore: false };
    this.setting = { backend: chooseBackend(options.backend, options.deterministic), maxMemory, signal, report };
    this.problem = problemOf(A, M);
    this.pencil = new Pencil(this.problem, which === 'largest' ? -1 : 1);
    const order = this.pencil.n / this.pencil.copies;
    this.k = k ?? Math.min(DEFAULT_COUNT, order);
    if (this.k > order) throw invalid(`k is ${k}, but a matrix of order ${order} has no more eigenvalues than that.`);
  }

  *run(): Steps<Result> {
    const { k, pencil } = this;
    const { sigma, interval, count = k !== 1 } = this.given;
    if (k === 0) return resultOf(pencil, [], true);
    this.report('analyze', 0);
    const mayMultiply = !count && sigma === undefined && !interval && suitsProducts(pencil, k);
    this.wanted = k * pencil.copies;
    const uncounted =
      mayMultiply && (yield* new ProductSearch(pencil, k, () => this.factorSize(), this.setting).find());
    if (uncounted) {
      this.report('iterate', 1);
      return resultOf(pencil, uncounted, false);
    }
    const found = yield* this.findWithFactor();
    this.report('count', 1);
    return resultOf(this.pencil, found, true);
  }

  private *findWithFactor(): Steps<Pair[]> {
    const { problem, sync } = this;
    const { sigma, interval, which } = this.given;
    const options = { ...this.options, analysis: yield* this.analyze() };
    this.report('factorize', 0);
    const { isBuckling, swamped } = yield* kindOf(problem, options, sync);
    if (isBuckling) this.pencil = new Pencil(problem, which === 'largest' ? -1 : 1, true);
    let factor = new ShiftedFactor(this.pencil, options, sync);
    const search = (): Search => new Search(factor, swamped, this.setting, adviceFor(this.given, this.k, isBuckling));
    try {
      const unit = this.pencil.valueUnit;
      if (interval) return yield* findWithin(search(), interval[0] / unit, interval[1] / unit, this.listener());
      if (sigma !== undefined && (yield* factor.finite(sigma / unit)) === sigma / unit) {
        yield* factor.factorizeNear(sigma / unit, true);
        return yield* this.findBest(search(), sigma / unit, false);
      }
      // The eigenvalues nearest a sigma that lies past them all are the smallest, or the largest.
      if (sigma !== undefined && sigma > 0) {
        factor.release();
        this.pencil = new Pencil(problem, -1, isBuckling);
        factor = new ShiftedFactor(this.pencil, options, sync);
      }
      const isPositive = isBuckling && sigma === undefined && which !== 'largest';
      yield* isPositive ? factor.returnTo({ shift: 0, count: 0 }) : factorizeBelowAll(factor);
      return yield* this.findBest(search(), undefined, isPositive);
    } finally {
      factor.release();
    }
  }

  private *findBest(search: Search, sigma: number | undefined, isPositive: boolean): Steps<Pair[]> {
    const [{ k }, { copies }] = [this, this.pencil];
    const found = yield* findBest(search, k * copies, sigma, this.listener());
    if (this.given.k === undefined || found.length === k * copies) return found;
    const only = `only ${found.length / copies} eigenvalues are`;
    const cause = isPositive
      ? `${only} positive. 'sigma' or 'interval' finds the negative ones`
      : `M is singular, and ${only} finite`;
    throw invalid(`k is ${k}, but ${cause}.`);
  }

  /** One analysis serves every shift. A zero on the diagonal needs an ordering that pairs it. */
  private *analyze(): Steps<Analysis> {
    if (this.analysis) return this.analysis;
    const { pencil } = this;
    const matrix = pencil.shifted(
      Math.max(-pencil.radius, Math.min(pencil.radius, (this.given.sigma ?? 0) / pencil.valueUnit)) - NEAR,
    );
    const kind = matrix.diagonal().includes(0) ? 'ldl' : 'cholesky';
    const options = { ...this.options, kind, expectedFactorizations: EXPECTED_FACTORIZATIONS } as const;
    this.analysis = yield* beginAnalysis(matrix, options, this.sync);
    this.report('analyze', 1);
    return this.analysis;
  }

  private *factorSize(): Steps<Analysis['stats'] | undefined> {
    try {
      const { stats } = yield* this.analyze();
      return fits(stats.peakBytes / 8, this.setting) ? stats : undefined;
    } catch (error) {
      if (hasCode(error, 'TOO_LARGE')) return undefined;
      throw error;
    }
  }

  private listener(): Listener {
    this.most = 0;
    return (phase, wanted) => {
      this.wanted = wanted;
      this.report(phase === 'iterate' ? 'factorize' : 'iterate', 1);
      this.report(phase, 0);
    };
  }

  private report(phase: EigsProgress['phase'], fraction: number): void {
    this.given.onProgress?.({ phase, fraction });
  }
}

function* eigsSteps(A: AnyMatrix, given: EigsOptions<AnyMatrix>, sync: boolean): Steps<Eigenpairs<unknown>> {
  checkEigsOptions(given);
  const interval = given.interval && ([given.interval[0], given.interval[1]] as const);
  return yield* new Call(A, { ...given, interval }, sync).run();
}

/**
 * Eigenpairs of A x = λ M x, for symmetric or Hermitian matrices: the smallest, the largest, those nearest `sigma`, or all in
 * an interval. A count by inertia proves that none is missing, unless the result says otherwise.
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
