import { checkFields, invalid, TaskfrontError } from '@taskfront/errors';
import { type ChromeTrace, type Steps, threadFailure, toChromeTrace } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import { checkVector, type Matrix, valuesOn, withValues } from './analysis/input';
import {
  checkRefactorizeOptions,
  type Kind,
  type MethodOptions,
  type RefactorizeOptions,
  SOLVE_RULES,
  type SolveOptions,
} from './analysis/options';
import type { AnalysisStats } from './analyze';
import { copyRegularization } from './methods/ldl/quasi-definite';
import type { Solver } from './methods/solver';
import { estimateCondition } from './results/condition';
import { type FactorParts, partsOf } from './results/parts';
import { determinantSignOf, type Inertia, inertiaOf, logDeterminantOf } from './results/pivots';
import { expand, reduce, schurComplementOf } from './results/schur';
import { invertSelected, type SelectedInverse } from './results/selected-inverse';
import { isSeveral, solveInPlace, takeRightHandSides, type Vector } from './solve/solve';
import { refactorizeSolver, withoutSymmetry } from './start';
import { Turns } from './turns';

export interface FactorStats extends AnalysisStats {
  /** The method that ran. */
  kind: Kind;
  /** Of an LU: the entries of U, diagonal included. */
  nnzU?: number;
  /** Less than the order only with `allowSingular`, or with `schur`, where it is that of the factorized part. */
  rank: number;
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

type Into<Out> = SolveOptions & { out?: Out };
type AnySolve = Into<unknown>;
type Scope = 'whole' | 'partial' | 'either';

/** A factorized matrix. Async calls on it take turns; a sync call is refused while one is in flight. */
export class Factor {
  readonly stats = {} as FactorStats;
  #solver: Solver | undefined;
  /** What another method would start from, under 'auto'. It holds nothing that lasts for one call. */
  readonly #options: MethodOptions;
  readonly #turns = new Turns(() => {
    this.#solver?.release();
    this.#solver = undefined;
  });

  /** @internal */
  constructor(solver: Solver, { kind, signs, allowSingular, panelWidth, maxZeros }: MethodOptions) {
    this.#solver = solver;
    this.#options = { kind, signs, allowSingular, panelWidth, maxZeros };
    this.#describe(solver);
  }

  /** @internal */
  get solver(): Solver {
    this.#turns.checkOpen();
    return this.#solver as Solver;
  }

  /** Solves A x = b, for one vector or an array of them. `out` takes the solution, and may be b itself. */
  solve(b: Vector, options?: Into<Float64Array<ArrayBuffer>>): Promise<Float64Array<ArrayBuffer>>;
  solve(b: readonly Vector[], options?: Into<Float64Array<ArrayBuffer>[]>): Promise<Float64Array<ArrayBuffer>[]>;
  solve(b: Vector, options?: Into<Float64Array>): Promise<Float64Array>;
  solve(b: readonly Vector[], options?: Into<Float64Array[]>): Promise<Float64Array[]>;
  async solve(b: Vector | readonly Vector[], options: AnySolve = {}): Promise<Float64Array | Float64Array[]> {
    return await this.#turns.inTurn(this.#beginSolve(b, options));
  }

  solveSync(b: Vector, options?: Into<Float64Array<ArrayBuffer>>): Float64Array<ArrayBuffer>;
  solveSync(b: readonly Vector[], options?: Into<Float64Array<ArrayBuffer>[]>): Float64Array<ArrayBuffer>[];
  solveSync(b: Vector, options?: Into<Float64Array>): Float64Array;
  solveSync(b: readonly Vector[], options?: Into<Float64Array[]>): Float64Array[];
  solveSync(b: Vector | readonly Vector[], options: AnySolve = {}): Float64Array | Float64Array[] {
    this.#turns.checkIdle();
    return this.#turns.now(this.#beginSolve(b, options));
  }

  /** Factorizes new values on the same pattern. An entry that is left out counts as zero. */
  async refactorize(A: Matrix, options: RefactorizeOptions = {}): Promise<void> {
    await this.#turns.inTurn(this.#beginRefactorize(A, options));
  }

  refactorizeSync(A: Matrix, options: RefactorizeOptions = {}): void {
    this.#turns.now(this.#beginRefactorize(A, options));
  }

  inertia(): Inertia {
    return inertiaOf(this.#atRest('either'));
  }

  /** 1 or -1; 0 for a singular matrix. */
  determinantSign(): number {
    return determinantSignOf(this.#atRest('either'));
  }

  /** log |det A|. */
  logDeterminant(): number {
    return logDeterminantOf(this.#atRest('either'));
  }

  /** Copies of the factors, the permutations and the scalings. */
  parts(): FactorParts {
    return partsOf(this.#atRest('whole'));
  }

  /** What regularization added to each diagonal entry: the factor is that of A + diag(shifts). */
  shifts(): Float64Array<ArrayBuffer> {
    return this.#atRest('either').shifts();
  }

  /** An estimate from below of ‖A‖₁ ‖A⁻¹‖₁. */
  async conditionEstimate(): Promise<number> {
    return await this.#turns.inTurn(this.#using('whole', estimateCondition));
  }

  conditionEstimateSync(): number {
    return this.#turns.now(this.#using('whole', estimateCondition));
  }

  /** The entries of A⁻¹ on the pattern of L, its diagonal among them. */
  async selectedInverse(): Promise<SelectedInverse> {
    return await this.#turns.inTurn(this.#using('whole', invertSelected));
  }

  selectedInverseSync(): SelectedInverse {
    return this.#turns.now(this.#using('whole', invertSelected));
  }

  /** The Schur complement S on the indices of the `schur` option, in their order: dense, row after row. */
  schurComplement(): Float64Array<ArrayBuffer> {
    return schurComplementOf(this.#atRest('partial'));
  }

  /** The right-hand side c of S y = c, whose solution y is x at the `schur` indices. */
  async reduce(b: Vector): Promise<Float64Array<ArrayBuffer>> {
    return await this.#turns.inTurn(this.#beginReduce(b));
  }

  reduceSync(b: Vector): Float64Array<ArrayBuffer> {
    return this.#turns.now(this.#beginReduce(b));
  }

  /** The whole solution x of A x = b, from its part y at the `schur` indices. */
  async expand(b: Vector, y: Vector): Promise<Float64Array<ArrayBuffer>> {
    return await this.#turns.inTurn(this.#beginExpand(b, y));
  }

  expandSync(b: Vector, y: Vector): Float64Array<ArrayBuffer> {
    return this.#turns.now(this.#beginExpand(b, y));
  }

  /** The last factorization in Chrome's trace-event format, if it ran with `trace: true`. */
  trace(): ChromeTrace {
    const { run } = this.solver;
    if (!run?.trace) throw invalid('The last factorization was not traced. Pass { trace: true } to it.');
    return toChromeTrace(run);
  }

  /** Frees the memory. A call in flight finishes first; those that wait behind it are refused. */
  dispose(): void {
    this.#turns.close();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #describe(solver: Solver): void {
    const { stats } = this;
    const { analysis, storage, setup } = solver;
    const { nnzL, nnzU, flops, peakBytes, delayed, regularized } = solver.outcome();
    stats.kind = solver.kind;
    stats.nnzL = nnzL;
    if (nnzU !== undefined) stats.nnzU = nnzU;
    stats.flops = flops;
    stats.supernodes = analysis.tree.supernodes;
    stats.peakBytes = peakBytes;
    stats.ordering = analysis.tree.ordering;
    stats.backend = setup.backend.name;
    stats.backendNote = setup.backend.note;
    stats.threads = storage?.plan.threads ?? 1;
    stats.tasks = storage?.graphs.factorization.tasks ?? 0;
    stats.delayed = delayed;
    stats.regularized = regularized;
    stats.rank = solver.factorized - solver.zeros(0).length;
    const failure = threadFailure(setup.runtime);
    if (failure) stats.threadsNote = failure.note;
    else delete stats.threadsNote;
    if (failure?.isAlone) stats.threads = 1;
  }

  #usable(scope: Scope): Solver {
    const { solver } = this;
    const partial = solver.analysis.tree.schur >= 0;
    if (scope === 'whole' && partial) {
      throw invalid('This factor stops at a Schur complement. Use reduce and expand, or factorize without schur.');
    }
    if (scope === 'partial' && !partial) throw invalid('This needs a factor made with the option schur: [indices].');
    if (solver.finished) return solver;
    throw new TaskfrontError('NOT_FACTORIZED', 'The last refactorization did not finish. Call refactorize again.');
  }

  #atRest(scope: Scope): Solver {
    this.#turns.checkIdle();
    return this.#usable(scope);
  }

  /** The factor's state is looked at when the steps' turn comes, not before. */
  *#using<Result>(scope: Scope, steps: (solver: Solver) => Steps<Result>): Steps<Result> {
    return yield* steps(this.#usable(scope));
  }

  #beginSolve(b: Vector | readonly Vector[], options: AnySolve): Steps<Float64Array | Float64Array[]> {
    checkFields<object>('The options of solve', options, SOLVE_RULES);
    options.signal?.throwIfAborted();
    // Before `out`, which may be b, is written.
    if (this.#turns.idle) this.#usable('whole');
    return this.#solve(takeRightHandSides(b, this.solver.matrix.cols, options.out), isSeveral(b), { ...options });
  }

  *#solve(vectors: Float64Array[], several: boolean, options: SolveOptions): Steps<Float64Array | Float64Array[]> {
    const solver = this.#usable('whole');
    const { factorizations } = solver;
    const refined = yield* solveInPlace(solver, vectors, options);
    // A solve that does not converge factorizes again, more carefully.
    if (solver.factorizations > factorizations) this.#describe(solver);
    this.stats.backwardError = refined?.backwardError;
    this.stats.refinementSteps = refined?.steps;
    return several ? vectors : vectors[0];
  }

  #beginRefactorize(A: Matrix, given: RefactorizeOptions): Steps<void> {
    const { solver } = this;
    checkRefactorizeOptions(given);
    if (given.regularization && !this.#options.signs)
      throw invalid("regularization needs a factor made with kind: 'ldl' and signs.");
    const regularization = given.regularization && copyRegularization(given.regularization, solver.matrix.cols);
    const options = { ...given, regularization };
    const unsymmetric = this.#options.kind === 'auto' && withoutSymmetry(solver, A);
    if (unsymmetric) return this.#refactorize(unsymmetric, options);
    const { pattern } = solver.analysis;
    const values = valuesOn(pattern, A, solver.setup.request.threads);
    return this.#refactorize(withValues(pattern, this.#turns.idle ? values : values.slice()), options);
  }

  *#refactorize(A: SparseMatrix, options: RefactorizeOptions): Steps<void> {
    const solver = this.#solver as Solver;
    // Under 'auto', this call or one that it waited for may have changed the storage.
    const values =
      A.symmetric === solver.matrix.symmetric ? A.values : A.symmetric && valuesOn(solver.analysis.pattern, A);
    if (values) solver.load(values);
    solver.finished = false;
    options.signal?.throwIfAborted();
    options.onProgress?.({ phase: 'factorize', fraction: 0 });
    const settled = yield* refactorizeSolver(solver, values ? undefined : A, { ...this.#options, ...options });
    this.#solver = settled;
    this.#describe(settled);
    options.onProgress?.({ phase: 'factorize', fraction: 1 });
  }

  #beginReduce(b: Vector): Steps<Float64Array<ArrayBuffer>> {
    const [copy] = takeRightHandSides([b], this.solver.matrix.cols);
    return this.#using('partial', (solver) => reduce(solver, copy));
  }

  #beginExpand(b: Vector, y: Vector): Steps<Float64Array<ArrayBuffer>> {
    const { matrix, factorized } = this.solver;
    const [copy] = takeRightHandSides([b], matrix.cols) as Float64Array<ArrayBuffer>[];
    if (factorized < matrix.cols) checkVector(y, matrix.cols - factorized, 'y');
    const known = Float64Array.from(y ?? []);
    return this.#using('partial', (solver) => expand(solver, copy, known));
  }
}
