import { checkFields, invalid } from '@taskfront/errors';
import { type ChromeTrace, runAsync, runSync, type Steps, toChromeTrace } from '@taskfront/runtime';
import { checkVector, type Matrix, ownMatrix } from './analysis/input';
import { checkRefactorizeOptions, type RefactorizeOptions, SOLVE_RULES, type SolveOptions } from './analysis/options';
import type { Solver } from './methods/solver';
import { estimateCondition } from './results/condition';
import { type FactorParts, partsOf } from './results/parts';
import { determinantSignOf, type Inertia, inertiaOf, logDeterminantOf } from './results/pivots';
import { expand, reduce, schurComplementOf } from './results/schur';
import { invertSelected, type SelectedInverse } from './results/selected-inverse';
import { isSeveral, takeRightHandSides, type Vector } from './solve/solve';
import { asSymmetric } from './start';
import type { FactorStats, Scope, System } from './system';
import { type TurnOptions, Turns } from './turns';

type Into<Out> = SolveOptions & { out?: Out };
type AnySolve = Into<unknown>;

const DISPOSED = 'This factor was disposed. Factorize the matrix again.';

/** A factorized matrix. Async calls on it take turns; a sync call is refused while one is in flight. */
export class Factor {
  readonly stats: FactorStats;
  #system: System | undefined;
  readonly #turns: Turns;

  /** @internal */
  constructor(system: System) {
    this.#system = system;
    this.stats = system.stats;
    const release = (): void => {
      this.#system?.release();
      this.#system = undefined;
    };
    this.#turns = new Turns(release, DISPOSED, system.solver.setup.runtime);
  }

  /** @internal */
  get solver(): Solver {
    return this.#open().solver;
  }

  /** Solves A x = b, for one vector or an array of them. `out` takes the solution, and may be b itself. */
  solve(b: Vector, options?: Into<Float64Array<ArrayBuffer>>): Promise<Float64Array<ArrayBuffer>>;
  solve(b: readonly Vector[], options?: Into<Float64Array<ArrayBuffer>[]>): Promise<Float64Array<ArrayBuffer>[]>;
  solve(b: Vector, options?: Into<Float64Array>): Promise<Float64Array>;
  solve(b: readonly Vector[], options?: Into<Float64Array[]>): Promise<Float64Array[]>;
  async solve(b: Vector | readonly Vector[], options: AnySolve = {}): Promise<Float64Array | Float64Array[]> {
    return await this.#inTurn(this.#beginSolve(b, options), { signal: options.signal });
  }

  solveSync(b: Vector, options?: Into<Float64Array<ArrayBuffer>>): Float64Array<ArrayBuffer>;
  solveSync(b: readonly Vector[], options?: Into<Float64Array<ArrayBuffer>[]>): Float64Array<ArrayBuffer>[];
  solveSync(b: Vector, options?: Into<Float64Array>): Float64Array;
  solveSync(b: readonly Vector[], options?: Into<Float64Array[]>): Float64Array[];
  solveSync(b: Vector | readonly Vector[], options: AnySolve = {}): Float64Array | Float64Array[] {
    this.#turns.checkIdle();
    return this.#now(this.#beginSolve(b, options));
  }

  /** Factorizes new values on the same pattern. An entry that is left out counts as zero. */
  async refactorize(A: Matrix, options: RefactorizeOptions = {}): Promise<void> {
    const steps = this.#beginRefactorize(A, options);
    await this.#inTurn(steps, { signal: options.signal, ifSkipped: () => this.#open().invalidate() });
  }

  refactorizeSync(A: Matrix, options: RefactorizeOptions = {}): void {
    this.#now(this.#beginRefactorize(A, options));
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
    return await this.#inTurn(this.#using('whole', estimateCondition));
  }

  conditionEstimateSync(): number {
    return this.#now(this.#using('whole', estimateCondition));
  }

  /** The entries of A⁻¹ on the pattern of L, its diagonal among them. */
  async selectedInverse(): Promise<SelectedInverse> {
    return await this.#inTurn(this.#using('whole', invert));
  }

  selectedInverseSync(): SelectedInverse {
    return this.#now(this.#using('whole', invert));
  }

  /** The Schur complement S on the indices of the `schur` option, in their order: dense, row after row. */
  schurComplement(): Float64Array<ArrayBuffer> {
    return schurComplementOf(this.#atRest('partial'));
  }

  /** The right-hand side c of S y = c, whose solution y is x at the `schur` indices. */
  async reduce(b: Vector): Promise<Float64Array<ArrayBuffer>> {
    return await this.#inTurn(this.#beginReduce(b));
  }

  reduceSync(b: Vector): Float64Array<ArrayBuffer> {
    return this.#now(this.#beginReduce(b));
  }

  /** The whole solution x of A x = b, from its part y at the `schur` indices. */
  async expand(b: Vector, y: Vector): Promise<Float64Array<ArrayBuffer>> {
    return await this.#inTurn(this.#beginExpand(b, y));
  }

  expandSync(b: Vector, y: Vector): Float64Array<ArrayBuffer> {
    return this.#now(this.#beginExpand(b, y));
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

  #open(): System {
    this.#turns.checkOpen();
    return this.#system as System;
  }

  #inTurn<Result>(steps: Steps<Result>, options?: TurnOptions): Promise<Result> {
    return this.#turns.inTurn(() => runAsync(steps), options);
  }

  #now<Result>(steps: Steps<Result>): Result {
    return this.#turns.now(() => runSync(steps));
  }

  #atRest(scope: Scope): Solver {
    this.#turns.checkIdle();
    return this.#open().usable(scope);
  }

  /** The factor's state is looked at when the steps' turn comes, not before. */
  *#using<Result>(scope: Scope, steps: (solver: Solver) => Steps<Result>): Steps<Result> {
    return yield* steps(this.#open().usable(scope));
  }

  #beginSolve(b: Vector | readonly Vector[], options: AnySolve): Steps<Float64Array | Float64Array[]> {
    checkFields<object>('The options of solve', options, SOLVE_RULES);
    options.signal?.throwIfAborted();
    const system = this.#open();
    return oneOrSeveral(system.beginSolve(b, { ...options }, this.#turns.idle), isSeveral(b, system.equations));
  }

  #beginRefactorize(A: Matrix, options: RefactorizeOptions): Steps<void> {
    const system = this.#open();
    checkRefactorizeOptions(options);
    return system.beginRefactorize(ownMatrix(A), { ...options }, this.#turns.idle);
  }

  #beginReduce(b: Vector): Steps<Float64Array<ArrayBuffer>> {
    const [copy] = takeRightHandSides([b], this.#open().equations);
    return this.#using('partial', (solver) => reduce(solver, copy));
  }

  #beginExpand(b: Vector, y: Vector): Steps<Float64Array<ArrayBuffer>> {
    const { matrix, factorized } = this.solver;
    const [copy] = takeRightHandSides([b], this.#open().equations) as Float64Array<ArrayBuffer>[];
    if (factorized < matrix.cols) checkVector(y, matrix.cols - factorized, 'y');
    const known = Float64Array.from(y ?? []);
    return this.#using('partial', (solver) => expand(solver, copy, known));
  }
}

const invert = (solver: Solver): Steps<SelectedInverse> => asSymmetric(solver, invertSelected);

function* oneOrSeveral(solve: Steps<Float64Array[]>, several: boolean): Steps<Float64Array | Float64Array[]> {
  const vectors = yield* solve;
  return several ? vectors : vectors[0];
}
