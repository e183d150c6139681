// What stands behind the Factor of a matrix that is not square.
import { invalid, TaskfrontError, warnOfIgnored } from '@taskfront/errors';
import {
  checked,
  checkValues,
  describeOptions,
  type FactorOptions,
  type FactorStats,
  type LoadOptions,
  listRightHandSides,
  type Matrix,
  meansOf,
  mismatch,
  notFactorized,
  offPattern,
  outputsFor,
  type Purpose,
  type RefactorizeOptions,
  readOptions,
  type SolveOptions,
  type Solver,
  type SquareSystem,
  type System,
  type Vector,
} from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { type Description, type Fields, isSeveral, SparseMatrix, spread } from '@taskfront/sparse';
import type { Call } from '../rank/forms';
import type { Inverse } from '../rank/inverse';
import { dependentColumns } from '../rank/settle';
import { Tall } from '../rank/tall';
import { Pseudoinverse, type Request } from './pseudoinverse';
import { TallFactor } from './tall-factor';

/** Right-hand sides that share the passes over the factor. Each holds three vectors of the augmented system. */
const BATCH = 16;

export const needsSquare = (rows: number, cols: number): TaskfrontError =>
  invalid(
    `This needs a square matrix. The factor of a ${rows} × ${cols} one has solve, nullSpace, refactorize, save, share and stats.`,
  );

export class LeastSquaresSystem implements System {
  readonly stats = {} as FactorStats;
  /** A copy of the caller's pattern. */
  private readonly pattern: SparseMatrix;
  private readonly allowsSingular: boolean;
  private readonly factor: TallFactor;
  /** Of the last factorization, if it finished. */
  private settled: Pseudoinverse | undefined;

  private constructor(A: SparseMatrix, { signal, onProgress, trace, ...options }: FactorOptions, sync: boolean) {
    const [colPtr, rowIdx] = [A.colPtr.slice(), A.rowIdx.slice(0, A.nnz)];
    this.pattern = SparseMatrix.wrap({ rows: A.rows, cols: A.cols, colPtr, rowIdx, values: new Float64Array(0) });
    this.allowsSingular = options.allowSingular ?? false;
    this.factor = new TallFactor(options, sync);
  }

  static *start(given: Matrix, options: FactorOptions, sync: boolean): Steps<LeastSquaresSystem> {
    const A = checked(given);
    for (const name of ['schur', 'signs', 'analysis'] as const) {
      if (options[name]) throw invalid(`${name} needs a square matrix, but this one is ${A.rows} × ${A.cols}.`);
    }
    if (typeof (options.ordering ?? '') !== 'string')
      throw invalid('For a matrix that is not square, ordering must be the name of a method.');
    const system = new LeastSquaresSystem(A, options, sync);
    const { signal, onProgress, trace } = options;
    try {
      yield* system.factorize(system.tallOf(A, A.values.slice(0, A.nnz)), { signal, onProgress, trace });
    } catch (error) {
      system.release();
      throw error;
    }
    return system;
  }

  /** From what `describe` gave. */
  static *restore(fields: Fields, given: LoadOptions): Steps<LeastSquaresSystem> {
    const B = fields.part('first').part('tall').matrix('matrix');
    const options = { ...readOptions(fields.part('options'), 0), ...meansOf(given) };
    fields.check('options', options.kind === 'auto' && !options.signs && typeof options.ordering !== 'object');
    fields.check('first', B.rows > B.cols && !B.symmetric);
    const system = new LeastSquaresSystem(fields.flag('wide') ? B.transpose() : B, options, fields.areShared);
    try {
      const [inverse, weighted] = yield* system.factor.restore(fields, given);
      fields.check('options.allowSingular', system.allowsSingular || inverse.rank === B.cols);
      system.accept(new Pseudoinverse(inverse, weighted, options.maxMemory));
    } catch (error) {
      system.release();
      throw error;
    }
    return system;
  }

  get unknowns(): number {
    return this.pattern.cols;
  }

  get equations(): number {
    return this.pattern.rows;
  }

  private get isWide(): boolean {
    return this.pattern.rows < this.pattern.cols;
  }

  get solver(): Solver {
    const { system } = this.factor.form;
    if (!system) throw notFactorized();
    return system.solver;
  }

  matrix(): SparseMatrix {
    if (!this.settled) throw notFactorized();
    const A = this.settled.inverse.tall.unscaled();
    return this.isWide ? A.transpose() : A;
  }

  usable(): never {
    throw needsSquare(this.pattern.rows, this.pattern.cols);
  }

  beginSolve(b: Vector | readonly Vector[], options: SolveOptions & { out?: unknown }): Steps<Float64Array[]> {
    const { system = 'A', transpose = false, leastNorm, signal, out } = options;
    if (system !== 'A') this.usable();
    if (options.refine === false) warnOfIgnored('solve', 'refine: false', 'a least-squares solve needs its refinement');
    const { rows, cols } = this.pattern;
    const [m, n] = transpose ? [cols, rows] : [rows, cols];
    const given = listRightHandSides(b, m).map((vector) => new Float64Array(vector));
    return this.solve(given, outputsFor(given.length, n, isSeveral(b, m), out), {
      isShortest: m < n,
      leastNorm,
      signal,
    });
  }

  *nullSpace(transpose: boolean, signal?: AbortSignal): Steps<Float64Array<ArrayBuffer>[]> {
    if (!this.settled) throw notFactorized();
    return yield* this.settled.nullSpace(transpose === this.isWide ? 'right' : 'left').vectors(signal);
  }

  beginRefactorize(given: Matrix, options: RefactorizeOptions): Steps<void> {
    const { pattern } = this;
    const A = checked(given);
    if (options.regularization) throw invalid("regularization needs a factor made with kind: 'ldl' and signs.");
    if (A.rows !== pattern.rows || A.cols !== pattern.cols) {
      throw mismatch(`The matrix is ${A.rows} × ${A.cols}, but the one analyzed is ${pattern.rows} × ${pattern.cols}.`);
    }
    return this.factorize(this.tallOf(A, spread(A, pattern, offPattern)), options);
  }

  describe(purpose: Purpose): Description {
    const { settled, factor, isWide } = this;
    if (!settled) throw notFactorized();
    const forms = factor.describe(purpose, settled.inverse, settled.weighted);
    return { system: 'least-squares', options: describeOptions(factor.options), wide: isWide, ...forms };
  }

  invalidate(): void {
    this.settled = undefined;
  }

  release(): void {
    this.factor.release();
  }

  /** `values` are a copy of those of A, on the pattern. */
  private tallOf(A: SparseMatrix, values: Float64Array): Tall {
    checkValues(A);
    const own = SparseMatrix.wrap({ ...this.pattern, values });
    return Tall.of(this.isWide ? own.transpose() : own);
  }

  private *factorize(tall: Tall, call: Call): Steps<void> {
    this.settled = undefined;
    this.accept(yield* this.factor.factorize(tall, call));
  }

  private accept(settled: Pseudoinverse): void {
    const { factor } = this;
    const { inverse } = settled;
    if (inverse.rank < inverse.tall.B.cols && !this.allowsSingular)
      throw this.deficiency(inverse, dependentColumns(inverse)[0]);
    this.settled = settled;
    const { stats } = factor.form.system as SquareSystem;
    Object.assign(this.stats, stats, { leastSquares: factor.form.name, rank: inverse.rank, regularized: 0 });
  }

  private deficiency({ rank, tall }: Inverse, index: number): TaskfrontError {
    const line = this.isWide ? 'row' : 'column';
    const cause = `The matrix is singular: its ${tall.B.cols} ${line}s have rank ${rank}, and ${line} ${index}, counting from 0, is zero or depends on others.`;
    return new TaskfrontError('SINGULAR', `${cause} allowSingular: true gives a least-squares solution.`, { index });
  }

  private *solve(given: Float64Array[], out: Float64Array[], request: Request): Steps<Float64Array[]> {
    const { stats, settled } = this;
    if (!settled) throw notFactorized();
    let [backwardError, refinementSteps] = [0, 0];
    for (let done = 0; done < given.length; done += BATCH) {
      for (const [c, solved] of (yield* settled.solve(given.slice(done, done + BATCH), request)).entries()) {
        out[done + c].set(solved.x);
        backwardError = Math.max(backwardError, solved.backwardError);
        refinementSteps = Math.max(refinementSteps, solved.steps);
      }
    }
    Object.assign(stats, { backwardError, refinementSteps });
    return out;
  }
}
