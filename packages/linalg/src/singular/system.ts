// What stands behind the Factor of a square matrix under `allowSingular`.
import { invalid, TaskfrontError } from '@taskfront/errors';
import {
  checked,
  describeOptions,
  type FactorOptions,
  type FactorStats,
  type LoadOptions,
  type Matrix,
  meansOf,
  needsOwner,
  notFactorized,
  type Purpose,
  pairWithOutputs,
  type RefactorizeOptions,
  readOptions,
  type Scope,
  type SolveOptions,
  type Solver,
  type SquareSystem,
  type System,
  type Vector,
} from '@taskfront/multifrontal';
import { runSync, type Steps } from '@taskfront/runtime';
import { addMultiple, type Description, type Fields, lengthOf, SparseMatrix } from '@taskfront/sparse';
import { TallFactor } from '../least-squares/tall-factor';
import type { Inverse } from '../rank/inverse';
import type { Tall } from '../rank/tall';
import { ByLeastSquares, ByPivots, type Deficient } from './deficient';
import { judge, WORST_RESIDUAL } from './judge';
import { balancedOf, type Inverses, inversesOf, settleSquare, tallsOf } from './settle';
import { countOf, NO_LINES, SquareFactor } from './square-factor';

function copyOf(given: Matrix): SparseMatrix {
  const A = checked(given);
  const [colPtr, rowIdx, values] = [A.colPtr.slice(), A.rowIdx.slice(0, A.nnz), A.values.slice(0, A.nnz)];
  return SparseMatrix.wrap({ ...A, colPtr, rowIdx, values, groups: A.groups?.slice() });
}

const isRefusal = (error: unknown): error is TaskfrontError =>
  error instanceof TaskfrontError && (error.code === 'SINGULAR' || error.code === 'INACCURATE');

export class SingularSystem implements System {
  readonly stats = {} as FactorStats;
  private readonly square: SquareFactor;
  private readonly leastSquares: TallFactor;
  /** Those that project off large null spaces. */
  private readonly fits: TallFactor[] = [];
  /** Missing while the matrix is not singular. */
  private deficient: Deficient | undefined;
  private isFinished = false;
  /** Whether its factors are another system's, which has shared them. */
  private isReader = false;

  private constructor(
    A: SparseMatrix,
    private readonly options: FactorOptions,
    private readonly sync: boolean,
  ) {
    this.square = new SquareFactor(A, options, sync);
    this.leastSquares = this.newTallFactor();
  }

  static *start(A: Matrix, given: FactorOptions, sync: boolean): Steps<SingularSystem> {
    const { signal, onProgress, trace, ...options } = given;
    const system = new SingularSystem(copyOf(A), options, sync);
    try {
      yield* system.factorize({ signal, onProgress, trace });
    } catch (error) {
      system.release();
      throw error;
    }
    // The caller may change this array before the factor starts over, or is saved. Beside an analysis it is ignored.
    const { analysis, ordering } = options;
    if (typeof ordering === 'object') options.ordering = analysis ? undefined : Int32Array.from(ordering);
    return system;
  }

  /** From what `describe` gave. */
  static *restore(fields: Fields, given: LoadOptions): Steps<SingularSystem> {
    const A = fields.part('square').matrix('matrix');
    const options = { ...readOptions(fields.part('options'), A.cols), ...meansOf(given) };
    fields.check('square', A.rows === A.cols);
    fields.check(
      'options',
      options.allowSingular === true && !options.signs && (options.kind ?? 'cholesky') !== 'cholesky',
    );
    const system = new SingularSystem(A, options, fields.areShared);
    system.isReader = fields.areShared;
    try {
      yield* system.restore(fields, given);
    } catch (error) {
      system.release();
      throw error;
    }
    return system;
  }

  get equations(): number {
    return this.square.matrix.cols;
  }

  get solver(): Solver {
    const system = this.square.system ?? this.leastSquares.form.system;
    if (!system) throw notFactorized();
    return system.solver;
  }

  matrix(): SparseMatrix {
    return copyOf(this.square.matrix);
  }

  usable(scope: Scope): Solver {
    if (scope === 'partial') throw invalid('This needs a factor made with the option schur: [indices].');
    return runSync(this.pivots(scope === 'parts')).usable(scope);
  }

  beginSolve(
    b: Vector | readonly Vector[],
    options: SolveOptions & { out?: unknown },
    isIdle: boolean,
  ): Steps<Float64Array[]> {
    const [given, targets] = pairWithOutputs(b, this.equations, options.out);
    // One that is its own `out` may be written by a call ahead of this one.
    const sides = given.map((vector, c) => (isIdle || vector === targets[c] ? vector : new Float64Array(vector)));
    return this.solve(sides, targets, options);
  }

  beginRefactorize(A: Matrix, options: RefactorizeOptions): Steps<void> {
    if (options.regularization) throw invalid("regularization needs a factor made with kind: 'ldl' and signs.");
    return this.refactorize(copyOf(A), options);
  }

  *nullSpace(transpose: boolean, signal?: AbortSignal): Steps<Float64Array<ArrayBuffer>[]> {
    if (!this.isFinished) throw notFactorized();
    return this.deficient ? yield* this.deficient.nullSpace(transpose ? 1 : 0).vectors(signal) : [];
  }

  describe(purpose: Purpose): Description {
    const { options, square, leastSquares, deficient } = this;
    if (!this.isFinished) throw notFactorized();
    // An analysis for an LU has settled the kind.
    const kind = options.analysis?.method.symmetric === false ? 'lu' : options.kind;
    return {
      system: 'singular',
      options: describeOptions({ ...options, kind }),
      byPivots: deficient instanceof ByPivots,
      square: square.describe(purpose),
      leastSquares: deficient instanceof ByLeastSquares ? leastSquares.describe(purpose, deficient.inverse) : undefined,
    };
  }

  invalidate(): void {
    this.isFinished = false;
  }

  release(): void {
    this.square.release();
    this.leastSquares.release();
    this.releaseFits();
  }

  private *restore(fields: Fields, options: LoadOptions): Steps<void> {
    const { square, equations: n } = this;
    yield* square.restore(fields.part('square'), options);
    if (fields.has('leastSquares')) {
      const [inverse, weighted] = yield* this.leastSquares.restore(fields.part('leastSquares'), options);
      fields.check('leastSquares', inverse.tall.B.rows === n && inverse.tall.B.cols === n && !weighted);
      return this.finish(new ByLeastSquares(inverse, this.options.maxMemory));
    }
    fields.check('square.factor', square.system !== undefined);
    this.finish(fields.flag('byPivots') ? this.byPivots(inversesOf(this.solver, tallsOf(square))) : undefined);
  }

  private byPivots(inverses: Inverses): ByPivots {
    const { rows, cols } = this.square.without;
    return new ByPivots(this.solver, inverses, [rows, cols], this.options.maxMemory, this.fit.bind(this));
  }

  private newTallFactor(): TallFactor {
    const { threads, backend, deterministic, maxMemory, runtime, blockSize, outOfCore } = this.options;
    return new TallFactor({ threads, backend, deterministic, maxMemory, runtime, blockSize, outOfCore }, this.sync);
  }

  private *fit(tall: Tall, signal: AbortSignal | undefined): Steps<Inverse | undefined> {
    const factor = this.newTallFactor();
    this.fits.push(factor);
    try {
      return (yield* factor.factorize(tall, { signal })).asGiven;
    } catch (error) {
      factor.release();
      if (isRefusal(error) || (error instanceof TaskfrontError && error.code === 'TOO_LARGE')) return undefined;
      throw error;
    }
  }

  private releaseFits(): void {
    for (const factor of this.fits.splice(0)) factor.release();
  }

  private *refactorize(A: SparseMatrix, call: RefactorizeOptions): Steps<void> {
    this.square.load(A, call);
    yield* this.factorize(call);
  }

  private *factorize(call: RefactorizeOptions): Steps<void> {
    this.isFinished = false;
    yield* this.square.factorize(this.square.withUnmatched(NO_LINES), call);
    yield* this.settle(call, false);
  }

  private *settle(call: RefactorizeOptions, isFixed: boolean): Steps<void> {
    const { square } = this;
    this.isFinished = false;
    const found = yield* settleSquare(square, call, isFixed);
    if (found === 'unclear') return yield* this.turnToLeastSquares(call.signal);
    this.leastSquares.release();
    this.finish(found === 'regular' ? undefined : this.byPivots(found));
  }

  private *turnToLeastSquares(signal: AbortSignal | undefined): Steps<void> {
    this.isFinished = false;
    const inverse = yield* this.leastSquares.findRank(balancedOf(this.square), { signal });
    this.finish(new ByLeastSquares(inverse, this.options.maxMemory));
  }

  private finish(deficient: Deficient | undefined): void {
    const { stats, leastSquares, square } = this;
    this.releaseFits();
    this.deficient = deficient;
    this.isFinished = true;
    Object.assign(stats, (square.system ?? leastSquares.form.system)?.stats, {
      rank: deficient?.rank ?? this.equations,
      regularized: 0,
    });
    if (deficient instanceof ByLeastSquares) stats.leastSquares = leastSquares.form.name;
    else delete stats.leastSquares;
  }

  /** The square factor, if its pivots agree with the rank. With `inFull`, it is one that leaves no line out. */
  private *pivots(inFull: boolean, signal?: AbortSignal): Steps<SquareSystem> {
    const { square, stats } = this;
    if (!this.isFinished) throw notFactorized();
    if (countOf(square.without) > 0 && (inFull || this.deficient instanceof ByLeastSquares)) {
      this.isFinished = false;
      yield* square.factorize(NO_LINES, { signal });
      yield* this.settle({ signal }, true);
    }
    if (square.system?.stats.rank === stats.rank) return square.system;
    const message = `The pivots do not show this matrix's rank of ${stats.rank}. Its factor has solve, nullSpace and stats.`;
    throw new TaskfrontError('SINGULAR', message, { cause: square.refusal });
  }

  private *solve(sides: Vector[], targets: Float64Array[], options: SolveOptions): Steps<Float64Array[]> {
    const { stats } = this;
    const { system = 'A', refine, leastNorm, signal } = options;
    if (!this.isFinished) throw notFactorized();
    const given = sides.map((vector) => new Float64Array(vector));
    const isUnchecked = refine === false && !(leastNorm && this.deficient) && !stats.leastSquares;
    let solutions: Float64Array[] | undefined;
    if (system !== 'A' || isUnchecked)
      solutions = yield* (yield* this.pivots(system !== 'A', signal)).solve(given, options);
    else if (!this.deficient) solutions = yield* this.solveRegular(given, options);
    if (solutions) {
      const { backwardError, refinementSteps } = (this.square.system as SquareSystem).stats;
      Object.assign(stats, { backwardError, refinementSteps });
    } else {
      const solved = yield* (this.deficient as Deficient).solve(given, options);
      stats.backwardError = solved.reduce((most, { backwardError }) => Math.max(most, backwardError), 0);
      stats.refinementSteps = solved.reduce((most, { steps }) => Math.max(most, steps), 0);
      solutions = solved.map(({ x }) => x);
    }
    for (const [c, x] of solutions.entries()) targets[c].set(x);
    return targets;
  }

  /** Gives nothing if the matrix has turned out to be singular after all. */
  private *solveRegular(given: Float64Array[], options: SolveOptions): Steps<Float64Array[] | undefined> {
    const system = this.square.system as SquareSystem;
    const { factorizations } = system.solver;
    const { signal, transpose } = options;
    let solutions: Float64Array[] | undefined;
    try {
      solutions = yield* system.solve(
        given.map((b) => b.slice()),
        options,
      );
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (!system.solver.finished) this.square.refuse(error);
    }
    if (system.solver.factorizations > factorizations) yield* this.settle({ signal }, false);
    if (this.deficient) return undefined;
    if (solutions?.every((x, c) => this.meets(x, given[c], transpose))) return solutions;
    if (this.isReader) throw needsOwner();
    yield* this.turnToLeastSquares(signal);
    return undefined;
  }

  /** Whether the residual is small beside b, in the caller's units or the balanced ones. */
  private meets(x: Float64Array, b: Float64Array, transpose?: boolean): boolean {
    const { matrix } = this.square;
    const r = transpose ? matrix.multiplyTransposed(x) : matrix.multiply(x);
    addMultiple(r, -1, b);
    if (lengthOf(r) <= WORST_RESIDUAL * lengthOf(b)) return true;
    const tall = balancedOf(this.square);
    return judge(transpose ? tall.transposed() : tall, x, b, 0).share <= WORST_RESIDUAL;
  }
}
