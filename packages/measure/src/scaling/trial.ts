// The calls that are timed, for a matrix of any kind on one thread count. A trial holds one factor at most.
import { type ComplexFactor, factorize } from '@taskfront/linalg';
import { type Analysis, analyze, Factor, type FactorOptions, type FactorStats } from '@taskfront/multifrontal';
import { type ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import type { Errors, KnownSystem, Vector } from './known-system';
import type { Stopwatch } from './timer';

export class Trial {
  private analysis?: Analysis;
  private factor?: Factor | ComplexFactor;
  private x?: Vector;

  /** An `analysis` among the options serves every factor, in place of the one that is timed. */
  constructor(
    private readonly system: KnownSystem,
    private readonly options: FactorOptions,
  ) {}

  get stats(): FactorStats {
    return this.held().stats;
  }

  /** Only a real square matrix has an analysis of its own. For any other, `factorize` is stopped where that ends. */
  readonly analyze = async (watch: Stopwatch): Promise<void> => {
    const { A } = this.system;
    const { analysis: _, ...options } = this.options;
    if (A instanceof SparseMatrix && A.rows === A.cols) {
      this.analysis = await analyze(A, options);
      return;
    }
    const analyzed = new AbortController();
    const onProgress = whenFactorizing(() => {
      watch.stop();
      analyzed.abort();
    });
    try {
      (await factorize(A, { ...options, signal: analyzed.signal, onProgress })).dispose();
    } catch (error) {
      if (!analyzed.signal.aborted) throw error;
    }
  };

  /** Call `release` first. */
  readonly factorize = async (watch: Stopwatch): Promise<void> => {
    const { analysis = this.analysis, ordering, maxZeros, ...shared } = this.options;
    const start = analysis ? { analysis } : { ordering, maxZeros, onProgress: whenFactorizing(() => watch.restart()) };
    this.factor = await factorize(this.system.A, { ...shared, ...start });
  };

  readonly refactorize = (): Promise<void> => {
    const [factor, { A }, options] = [this.held(), this.system, { signal: this.options.signal }];
    if (factor instanceof Factor) return factor.refactorize(A as SparseMatrix, options);
    return factor.refactorize(A as ComplexMatrix, options);
  };

  readonly solve = async (): Promise<void> => {
    const [factor, { b }, options] = [this.held(), this.system, { signal: this.options.signal }];
    this.x = await (factor instanceof Factor ? factor.solve(b as Float64Array, options) : factor.solve(b, options));
  };

  /** Of the last solve. Throws if its answer is wrong. */
  check(): Errors {
    if (!this.x) throw new Error('Nothing has been solved with this factor.');
    return this.system.check(this.x, this.stats.rank);
  }

  release(): void {
    this.factor?.dispose();
    this.factor = undefined;
    this.x = undefined;
  }

  private held(): Factor | ComplexFactor {
    if (this.factor) return this.factor;
    throw new Error('The trial holds no factor.');
  }
}

/** An `onProgress` that acts once, when the analysis is over. */
function whenFactorizing(act: () => void): FactorOptions['onProgress'] {
  let hasActed = false;
  return ({ phase }) => {
    if (hasActed || phase !== 'factorize') return;
    hasActed = true;
    act();
  };
}
