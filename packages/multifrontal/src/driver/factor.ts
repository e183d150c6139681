// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public

import { BOOLEAN, checkFields, FUNCTION, invalid, SIGNAL, sweepUp, warnOfExtraArguments } from '@taskfront/errors';
import { type ChromeTrace, nextTurn, perform, runAsync, runSync, type Steps, toChromeTrace } from '@taskfront/runtime';
import {
  type Description,
  type Destination,
  isSeveral,
  ownMatrix,
  type SaveOptions,
  type SparseMatrix,
  writeFactorFile,
} from '@taskfront/sparse';
import { checkVector, type Matrix } from '../analysis/input';
import {
  type Abortable,
  checkRefactorizeOptions,
  type NullSpaceOptions,
  type RefactorizeOptions,
  SOLVE_RULES,
  type SolveOptions,
  signalAmong,
} from '../analysis/options';
import { estimateCondition } from '../results/condition';
import { type FactorParts, partsOf } from '../results/parts';
import { determinantSignOf, type Inertia, inertiaOf, logDeterminantOf } from '../results/pivots';
import { expand, reduce, schurComplementOf } from '../results/schur';
import { invertSelected, type SelectedInverse } from '../results/selected-inverse';
import { takeRightHandSides, type Vector } from '../solve/sides';
import type { Solver } from './methods/solver';
import type { Purpose } from './saved';
import { checkCanShare, type SharedFactor, toSharedFactor } from './shared-factor';
import { Shortcut } from './shortcut';
import { asSymmetric } from './start';
import type { FactorStats, Scope, System } from './system';
import { type TurnOptions, Turns } from './turns';

type Into<Out> = SolveOptions & { out?: Out };
type AnySolve = Into<unknown>;

/** What a factor has beside its equations. */
interface Origin {
  /** Whether it reads another factor's memory; and whether it does that, or has readers of its own. */
  isReader?: boolean;
  isShared?: boolean;
}

/** In bytes. */
const WORTH_COLLECTING = 2 ** 25;

const DISPOSED = 'This factor was disposed. Factorize the matrix again.';

/** A factorized matrix. Async calls on it take turns; a sync call is refused while one is in flight. */
export class Factor {
  readonly stats: FactorStats;
  #system: System | undefined;
  readonly #turns: Turns;
  #shortcut: Shortcut | undefined;
  readonly #origin: Origin;

  /** @internal */
  constructor(system: System, origin: Origin = {}) {
    this.#system = system;
    this.#origin = origin;
    this.stats = system.stats;
    const release = (): void => {
      this.#shortcut?.drop();
      this.#system?.release();
      this.#system = this.#shortcut = undefined;
      // Shared memory goes back only once each thread has collected it.
      if (this.#origin.isShared && this.stats.peakBytes > WORTH_COLLECTING) sweepUp();
    };
    this.#turns = new Turns(release, DISPOSED, system.solver.setup.runtime);
  }

  /** @internal */
  get solver(): Solver {
    return this.#open().solver;
  }

  /** @internal For the command, which measures the solutions of a loaded factor. */
  matrix(): SparseMatrix {
    return this.#open().matrix();
  }

  /** Solves A x = b, for one vector or an array of them. `out` takes the solution, and may be b itself. */
  solve(b: Vector, options?: Into<Float64Array<ArrayBuffer>>): Promise<Float64Array<ArrayBuffer>>;
  solve(b: readonly Vector[], options?: Into<Float64Array<ArrayBuffer>[]>): Promise<Float64Array<ArrayBuffer>[]>;
  solve(b: Vector, options?: Into<Float64Array>): Promise<Float64Array>;
  solve(b: readonly Vector[], options?: Into<Float64Array[]>): Promise<Float64Array[]>;
  async solve(b: Vector | readonly Vector[], options: AnySolve = {}): Promise<Float64Array | Float64Array[]> {
    warnOfExtraArguments('Factor.solve', arguments, 2);
    return await this.#inTurn(this.#beginSolve(b, options), { signal: options.signal });
  }

  solveSync(b: Vector, options?: Into<Float64Array<ArrayBuffer>>): Float64Array<ArrayBuffer>;
  solveSync(b: readonly Vector[], options?: Into<Float64Array<ArrayBuffer>[]>): Float64Array<ArrayBuffer>[];
  solveSync(b: Vector, options?: Into<Float64Array>): Float64Array;
  solveSync(b: readonly Vector[], options?: Into<Float64Array[]>): Float64Array[];
  solveSync(b: Vector | readonly Vector[], options: AnySolve = {}): Float64Array | Float64Array[] {
    warnOfExtraArguments('Factor.solveSync', arguments, 2);
    this.#turns.checkIdle();
    return this.#shortcut?.solve(b, options) ?? this.#now(this.#beginSolve(b, options));
  }

  /** Factorizes new values on the same pattern. An entry that is left out counts as zero. */
  async refactorize(A: Matrix, options: RefactorizeOptions = {}): Promise<void> {
    warnOfExtraArguments('Factor.refactorize', arguments, 2);
    const steps = this.#beginRefactorize(A, options);
    await this.#inTurn(steps, { signal: options.signal, ifSkipped: () => this.#open().invalidate() });
  }

  refactorizeSync(A: Matrix, options: RefactorizeOptions = {}): void {
    warnOfExtraArguments('Factor.refactorizeSync', arguments, 2);
    this.#turns.checkOpen();
    if (this.#turns.idle && this.#shortcut?.refactorize(A, options)) return;
    this.#now(this.#beginRefactorize(A, options));
    // A callback may have disposed of it.
    if (this.#system) this.#shortcut ??= new Shortcut(this.#system);
    this.#shortcut?.consider(ownMatrix(A));
  }

  /** An orthonormal basis of the vectors z with A z = 0. A square matrix has some only under `allowSingular`. */
  async nullSpace(options: NullSpaceOptions = {}): Promise<Float64Array<ArrayBuffer>[]> {
    warnOfExtraArguments('Factor.nullSpace', arguments, 1);
    return await this.#inTurn(this.#beginNullSpace(options), { signal: options.signal });
  }

  nullSpaceSync(options: NullSpaceOptions = {}): Float64Array<ArrayBuffer>[] {
    warnOfExtraArguments('Factor.nullSpaceSync', arguments, 1);
    return this.#now(this.#beginNullSpace(options));
  }

  inertia(): Inertia {
    warnOfExtraArguments('Factor.inertia', arguments, 0);
    return inertiaOf(this.#atRest('either'));
  }

  /** 1 or -1; 0 for a singular matrix. */
  determinantSign(): number {
    warnOfExtraArguments('Factor.determinantSign', arguments, 0);
    return determinantSignOf(this.#atRest('either'));
  }

  /** log |det A|. */
  logDeterminant(): number {
    warnOfExtraArguments('Factor.logDeterminant', arguments, 0);
    return logDeterminantOf(this.#atRest('either'));
  }

  /** Copies of the factors, the permutations and the scalings. */
  parts(): FactorParts {
    warnOfExtraArguments('Factor.parts', arguments, 0);
    const solver = this.#atRest('parts');
    return this.#now(perform({ here: () => partsOf(solver) }));
  }

  /** What regularization added to each diagonal entry: the factor is that of A + diag(shifts). */
  shifts(): Float64Array<ArrayBuffer> {
    warnOfExtraArguments('Factor.shifts', arguments, 0);
    return this.#atRest('either').shifts();
  }

  /** An estimate from below of ‖A‖₁ ‖A⁻¹‖₁. */
  conditionEstimate(options?: Abortable): Promise<number>;
  async conditionEstimate(): Promise<number> {
    const signal = signalAmong('Factor.conditionEstimate', arguments, 0);
    return await this.#inTurn(this.#using('whole', estimateCondition, signal), { signal });
  }

  conditionEstimateSync(options?: Abortable): number;
  conditionEstimateSync(): number {
    const signal = signalAmong('Factor.conditionEstimateSync', arguments, 0);
    return this.#now(this.#using('whole', estimateCondition, signal));
  }

  /** The entries of A⁻¹ on the pattern of L, its diagonal among them. */
  selectedInverse(options?: Abortable): Promise<SelectedInverse>;
  async selectedInverse(): Promise<SelectedInverse> {
    const signal = signalAmong('Factor.selectedInverse', arguments, 0);
    return await this.#inTurn(this.#using('whole', invert, signal), { signal });
  }

  selectedInverseSync(options?: Abortable): SelectedInverse;
  selectedInverseSync(): SelectedInverse {
    const signal = signalAmong('Factor.selectedInverseSync', arguments, 0);
    return this.#now(this.#using('whole', invert, signal));
  }

  /** The Schur complement S on the indices of the `schur` option, in their order: dense, row after row. */
  schurComplement(): Float64Array<ArrayBuffer> {
    warnOfExtraArguments('Factor.schurComplement', arguments, 0);
    return schurComplementOf(this.#atRest('partial'));
  }

  /** The right-hand side c of S y = c, whose solution y is x at the `schur` indices. */
  reduce(b: Vector, options?: Abortable): Promise<Float64Array<ArrayBuffer>>;
  async reduce(b: Vector): Promise<Float64Array<ArrayBuffer>> {
    const signal = signalAmong('Factor.reduce', arguments, 1);
    return await this.#inTurn(this.#beginReduce(b, signal), { signal });
  }

  reduceSync(b: Vector, options?: Abortable): Float64Array<ArrayBuffer>;
  reduceSync(b: Vector): Float64Array<ArrayBuffer> {
    const signal = signalAmong('Factor.reduceSync', arguments, 1);
    return this.#now(this.#beginReduce(b, signal));
  }

  /** The whole solution x of A x = b, from its part y at the `schur` indices. */
  expand(b: Vector, y: Vector, options?: Abortable): Promise<Float64Array<ArrayBuffer>>;
  async expand(b: Vector, y: Vector): Promise<Float64Array<ArrayBuffer>> {
    const signal = signalAmong('Factor.expand', arguments, 2);
    return await this.#inTurn(this.#beginExpand(b, y, signal), { signal });
  }

  expandSync(b: Vector, y: Vector, options?: Abortable): Float64Array<ArrayBuffer>;
  expandSync(b: Vector, y: Vector): Float64Array<ArrayBuffer> {
    const signal = signalAmong('Factor.expandSync', arguments, 2);
    return this.#now(this.#beginExpand(b, y, signal));
  }

  /** The last factorization in Chrome's trace-event format, if it ran with `trace: true`. */
  trace(): ChromeTrace {
    warnOfExtraArguments('Factor.trace', arguments, 0);
    const { run } = this.solver.figures;
    if (!run?.trace) throw invalid('The last factorization was not traced. Pass { trace: true } to it.');
    return toChromeTrace(run);
  }

  /** Writes the factor for `loadFactor`. A file is replaced whole, or left as it was. */
  async save(destination: Destination, options: SaveOptions = {}): Promise<void> {
    warnOfExtraArguments('Factor.save', arguments, 2);
    await this.saveWith({}, destination, options);
  }

  /** A value for `postMessage`, which `loadFactor` opens in any thread of this process with no copy of the factor. */
  share(): SharedFactor {
    warnOfExtraArguments('Factor.share', arguments, 0);
    return this.shareWith({});
  }

  /** @internal `more` describes what stands on this factor. */
  async saveWith(more: Description, destination: Destination, given: SaveOptions): Promise<void> {
    checkFields('The options of save', given, { signal: SIGNAL, onProgress: FUNCTION });
    const options = { ...given };
    const write = (): Promise<void> => writeFactorFile(destination, { ...more, ...this.#describe('save') }, options);
    await this.#turns.inTurn(write, { signal: options.signal });
  }

  /** @internal */
  shareWith(more: Description): SharedFactor {
    this.#turns.checkIdle();
    checkCanShare();
    const shared = toSharedFactor({ ...more, ...this.#describe('share') });
    this.#origin.isShared = true;
    return shared;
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
    this.#shortcut?.catchUp();
    return this.#system as System;
  }

  #describe(purpose: Purpose): Description {
    const system = this.#open();
    return { ...system.describe(purpose), deterministic: system.solver.setup.request.deterministic };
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
  *#using<Result>(
    scope: Scope,
    steps: (solver: Solver, signal?: AbortSignal) => Steps<Result>,
    signal?: AbortSignal,
  ): Steps<Result> {
    signal?.throwIfAborted();
    return yield* steps(this.#open().usable(scope), signal);
  }

  #beginSolve(b: Vector | readonly Vector[], options: AnySolve): Steps<Float64Array | Float64Array[]> {
    checkFields<object>('The options of solve', options, SOLVE_RULES);
    options.signal?.throwIfAborted();
    const system = this.#open();
    const { idle } = this.#turns;
    const solve = oneOrSeveral(system.beginSolve(b, { ...options }, idle), isSeveral(b, system.equations));
    return idle || !options.out ? solve : afterReaders(solve);
  }

  #beginNullSpace(options: NullSpaceOptions): Steps<Float64Array<ArrayBuffer>[]> {
    checkFields('The options of nullSpace', options, { transpose: BOOLEAN, signal: SIGNAL });
    options.signal?.throwIfAborted();
    return this.#open().nullSpace(options.transpose ?? false, options.signal);
  }

  #beginRefactorize(A: Matrix, options: RefactorizeOptions): Steps<void> {
    const system = this.#open();
    this.#shortcut?.drop();
    checkRefactorizeOptions(options);
    if (this.#origin.isReader)
      throw invalid(
        'A factor that was opened from share() cannot be refactorized. Refactorize its owner, and share that again.',
      );
    return system.beginRefactorize(ownMatrix(A), { ...options }, this.#turns.idle);
  }

  #beginReduce(b: Vector, signal?: AbortSignal): Steps<Float64Array<ArrayBuffer>> {
    const [copy] = takeRightHandSides([b], this.#open().equations);
    return this.#using('partial', (solver) => reduce(solver, copy, signal), signal);
  }

  #beginExpand(b: Vector, y: Vector, signal?: AbortSignal): Steps<Float64Array<ArrayBuffer>> {
    const { matrix, factorized } = this.solver;
    const [copy] = takeRightHandSides([b], this.#open().equations) as Float64Array<ArrayBuffer>[];
    if (factorized < matrix.cols) checkVector(y, matrix.cols - factorized, 'y');
    const known = Float64Array.from(y ?? []);
    return this.#using('partial', (solver) => expand(solver, copy, known, signal), signal);
  }
}

const invert = (solver: Solver, signal?: AbortSignal): Steps<SelectedInverse> =>
  asSymmetric(solver, (symmetric) => invertSelected(symmetric, signal));

/** Whoever awaits an earlier solve with the same `out` gets to read it first. */
function* afterReaders<Result>(solve: Steps<Result>): Steps<Result> {
  yield* perform({ here: () => {}, elsewhere: nextTurn });
  return yield* solve;
}

function* oneOrSeveral(solve: Steps<Float64Array[]>, several: boolean): Steps<Float64Array | Float64Array[]> {
  const vectors = yield* solve;
  return several ? vectors : vectors[0];
}
