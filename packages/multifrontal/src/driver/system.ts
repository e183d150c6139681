// What stands behind a Factor: the equations that it solves. These are a square matrix's here; least squares brings others.

import { invalid } from '@taskfront/errors';
import { perform, type Steps, threadFailure } from '@taskfront/runtime';
import type { Description, Fields, SparseMatrix } from '@taskfront/sparse';
import { type Matrix, valuesOn, withValues } from '../analysis/input';
import type { Kind, LoadOptions, MethodOptions, RefactorizeOptions, SolveOptions } from '../analysis/options';
import { setUp } from '../plan/setup';
import { checkApart } from '../solve/overlap';
import { moveSides, outputsFor, pairWithOutputs, type Vector } from '../solve/sides';
import type { AnalysisStats } from './analyze';
import { notFactorized } from './methods/diagnosis';
import { copyRegularization } from './methods/quasi-definite';
import type { Solver } from './methods/solver';
import { describeSolver, type Purpose, restoreSolver } from './saved';
import { isDirect, solveDirectly, solveInPlace } from './solve';
import type { Demands } from './stand-in';
import { type FactorOptions, refactorizeSolver, startSolver, withoutSymmetry } from './start';

export interface FactorStats extends AnalysisStats {
  /** The method that ran. */
  kind: Kind;
  /** Of an LU: the entries of U, diagonal included. */
  nnzU?: number;
  /** Less than the order only with `allowSingular`, or with `schur`, where it is that of the factorized part. */
  rank: number;
  /** Of a matrix that is not square: the equations that were factorized, which the other figures describe. */
  leastSquares?: 'normal' | 'augmented';
  backend: 'native' | 'wasm';
  /** The instruction set, or why WebAssembly serves. */
  backendNote: string;
  threads: number;
  /** Why threads cannot be used here, if they cannot. */
  threadsNote?: string;
  tasks: number;
  /** With pivoting: how often a pivot was moved up the tree. `nnzL` and `flops` include what that added. */
  delayed: number;
  /** With signs: the pivots that the last factorization replaced. */
  regularized: number;
  /** Of the last solve, if it was refined or checked; the worst of its right-hand sides. */
  backwardError?: number;
  refinementSteps?: number;
}

/** Whether a call needs a whole factor, or one that stops at a Schur complement. 'parts' is a whole one that holds every entry of L. */
export type Scope = 'whole' | 'parts' | 'partial' | 'either';

/**
 * A method named begin… reads and checks its arguments at once. The steps that it returns run in their turn, which is at
 * once if `isIdle`.
 */
export interface System {
  readonly stats: FactorStats;
  /** The rows of the matrix. */
  readonly equations: number;
  /** What ran last. */
  readonly solver: Solver;
  /** The caller's matrix, with values of its own. A symmetric one may come back as its triangle. */
  matrix(): SparseMatrix;
  /** The solver, if it holds a finished factor of the caller's matrix. */
  usable(scope: Scope): Solver;
  beginSolve(
    b: Vector | readonly Vector[],
    options: SolveOptions & { out?: unknown },
    isIdle: boolean,
  ): Steps<Float64Array[]>;
  beginRefactorize(A: Matrix, options: RefactorizeOptions, isIdle: boolean): Steps<void>;
  nullSpace(transpose: boolean, signal?: AbortSignal): Steps<Float64Array<ArrayBuffer>[]>;
  /** What a StandIn must see to, if it may take this one's place. */
  demands?(): Demands | undefined;
  /** All that `loadFactor` needs to make another like it. */
  describe(purpose: Purpose): Description;
  /** For a refactorization that was aborted before its turn: the old values must not pass for the new. */
  invalidate(): void;
  release(): void;
}

export class SquareSystem implements System {
  readonly stats = {} as FactorStats;
  /** What another method would start from, under 'auto'. It holds nothing that lasts for one call. */
  private readonly options: MethodOptions;
  /** What else its first method started from. */
  private readonly firstOptions: MethodOptions;

  private constructor(
    public solver: Solver,
    { kind, signs, allowSingular, panelWidth, maxZeros, ordering, expectedFactorizations, pivoting }: MethodOptions,
  ) {
    this.options = { kind, signs, allowSingular, panelWidth, maxZeros };
    // An order that was given is in the tree.
    this.firstOptions = {
      ordering: typeof ordering === 'string' ? ordering : undefined,
      expectedFactorizations,
      pivoting,
    };
    this.fillStats();
  }

  /** The options have been checked. A `sync` one is planned for one thread. */
  static *start(A: Matrix, options: FactorOptions, sync: boolean): Steps<SquareSystem> {
    return new SquareSystem(yield* startSolver(A, options, setUp(options, sync), sync), options);
  }

  /** From what `describe` gave. */
  static *restore(fields: Fields, options: LoadOptions): Steps<SquareSystem> {
    return new SquareSystem(...(yield* restoreSolver(fields, options)));
  }

  get equations(): number {
    return this.solver.matrix.cols;
  }

  matrix(): SparseMatrix {
    const { analysis, matrix } = this.solver;
    return withValues(analysis.pattern, matrix.values.slice());
  }

  usable(scope: Scope): Solver {
    const { solver } = this;
    const partial = solver.analysis.tree.schur >= 0;
    if ((scope === 'whole' || scope === 'parts') && partial) {
      throw invalid('This factor stops at a Schur complement. Use reduce and expand, or factorize without schur.');
    }
    if (scope === 'partial' && !partial) throw invalid('This needs a factor made with the option schur: [indices].');
    if (solver.finished) return solver;
    throw notFactorized();
  }

  beginSolve(
    b: Vector | readonly Vector[],
    options: SolveOptions & { out?: unknown },
    isIdle: boolean,
  ): Steps<Float64Array[]> {
    // Before `out`, which may be b, is written.
    if (isIdle && isDirect(this.usable('whole'), b, options)) {
      const x = outputsFor(1, b.length, false, options.out);
      if (options.out) checkApart([b], x);
      return this.solve(x, options, b);
    }
    const [given, targets] = pairWithOutputs(b, this.equations, options.out);
    if (isIdle || !options.out) return this.solve(moveSides(given, targets), options);
    const copies = given.map((vector, c) => (vector === targets[c] ? vector : new Float64Array(vector)));
    return this.solveInTurn(copies, targets, options);
  }

  /** In place, unless there is a `direct` right-hand side. */
  *solve(vectors: Float64Array[], options: SolveOptions, direct?: Float64Array): Steps<Float64Array[]> {
    const solver = this.usable('whole');
    const { factorizations } = solver;
    const refined = yield* direct
      ? solveDirectly(solver, direct, vectors[0], options)
      : solveInPlace(solver, vectors, options);
    // A solve that does not converge factorizes again, more carefully.
    if (solver.factorizations > factorizations) this.fillStats();
    this.stats.backwardError = refined?.backwardError;
    this.stats.refinementSteps = refined?.steps;
    return vectors;
  }

  beginRefactorize(A: Matrix, given: RefactorizeOptions, isIdle: boolean): Steps<void> {
    const { solver } = this;
    if (given.regularization && !this.options.signs)
      throw invalid("regularization needs a factor made with kind: 'ldl' and signs.");
    const regularization = given.regularization && copyRegularization(given.regularization, solver.matrix.cols);
    const options = { ...given, regularization };
    const unsymmetric = this.options.kind === 'auto' && withoutSymmetry(solver, A);
    if (unsymmetric) return this.refactorize(unsymmetric, options);
    const { pattern } = solver.analysis;
    const values = valuesOn(pattern, A, solver.setup.request.threads);
    return this.refactorize(withValues(pattern, isIdle ? values : values.slice()), options);
  }

  /** A factor that may have one stands behind another system. */
  *nullSpace(): Steps<Float64Array<ArrayBuffer>[]> {
    this.usable('whole');
    if (this.options.signs)
      throw invalid(
        'A factor with signs is that of a regularized matrix. For a null space, use allowSingular: true instead.',
      );
    return yield* perform({ here: () => [] });
  }

  demands(): Demands | undefined {
    const { solver, options } = this;
    const { request, outOfCore } = solver.setup;
    const isPlain = solver.exempt.length === 0 && !options.allowSingular && !this.firstOptions.pivoting;
    if (!isPlain || request.deterministic || outOfCore || !solver.isExact) return undefined;
    const signs = solver.kind === 'cholesky' ? new Int8Array(this.equations).fill(1) : options.signs;
    return { needsSymmetry: solver.matrix.symmetric, signs, refines: solver.refines, backend: solver.setup.backend };
  }

  describe(purpose: Purpose): Description {
    return {
      system: 'square',
      ...describeSolver(this.usable('either'), { ...this.firstOptions, ...this.options }, purpose),
    };
  }

  invalidate(): void {
    this.solver.finished = false;
  }

  release(): void {
    this.solver.release();
  }

  /** A call ahead of this one may have the same `out`, so that is not written before. */
  private *solveInTurn(given: Vector[], targets: Float64Array[], options: SolveOptions): Steps<Float64Array[]> {
    this.usable('whole');
    return yield* this.solve(moveSides(given, targets), options);
  }

  private *refactorize(A: SparseMatrix, options: RefactorizeOptions): Steps<void> {
    const { solver } = this;
    // Under 'auto', this call or one that it waited for may have changed the storage.
    const values =
      A.symmetric === solver.matrix.symmetric ? A.values : A.symmetric && valuesOn(solver.analysis.pattern, A);
    if (values) solver.load(values);
    solver.finished = false;
    options.signal?.throwIfAborted();
    options.onProgress?.({ phase: 'factorize', fraction: 0 });
    this.solver = yield* refactorizeSolver(solver, values ? undefined : A, { ...this.options, ...options });
    this.fillStats();
    options.onProgress?.({ phase: 'factorize', fraction: 1 });
  }

  private fillStats(): void {
    const { stats, solver } = this;
    const { analysis, setup } = solver;
    const { nnzL, nnzU, flops, peakBytes, threads, tasks, delayed, regularized } = solver.figures;
    stats.kind = solver.kind;
    stats.nnzL = nnzL;
    if (nnzU !== undefined) stats.nnzU = nnzU;
    stats.flops = flops;
    stats.supernodes = analysis.tree.supernodes - (analysis.collectors ?? 0);
    stats.peakBytes = peakBytes;
    stats.ordering = analysis.tree.ordering;
    stats.backend = setup.backend.name;
    stats.backendNote = setup.backend.note;
    stats.threads = threads;
    stats.tasks = tasks;
    stats.delayed = delayed;
    stats.regularized = regularized;
    stats.rank = solver.factorized - solver.zeros(0).length;
    const failure = threadFailure(setup.runtime);
    if (failure) stats.threadsNote = failure.note;
    else delete stats.threadsNote;
    if (failure?.isAlone) stats.threads = 1;
  }
}
