// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { BOOLEAN, checkFields, invalid, SIGNAL, warnOfExtraArguments } from '@taskfront/errors';
import {
  type Abortable,
  type Factor,
  type FactorStats,
  type Inertia,
  type NullSpaceOptions,
  type RefactorizeOptions,
  type SharedFactor,
  type SolveOptions,
  signalAmong,
  type Vector,
} from '@taskfront/multifrontal';
import { type ChromeTrace, runAsync, runSync } from '@taskfront/runtime';
import {
  ComplexMatrix,
  type ComplexVector,
  type Description,
  type Destination,
  isSeveral,
  type SaveOptions,
  type SparseMatrix,
} from '@taskfront/sparse';
import { needsSquare } from '../least-squares/system';
import { inComplexTerms } from './failures';
import { complexInertia, type Means } from './inertia';
import { complexBasis } from './null-space';
import { type ComplexInput, interleave, type RealForm, type Sign, split } from './real-form';

/** A real vector serves too. */
export type ComplexRightHandSide = ComplexInput | Vector;
export type ComplexSolveOptions = Omit<SolveOptions, 'system'>;
type Sides = ComplexRightHandSide | readonly ComplexRightHandSide[];

export function translated<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw inComplexTerms(error);
  }
}

export const translatedLater = <Result>(call: Promise<Result>): Promise<Result> =>
  call.catch((error) => Promise.reject(inComplexTerms(error)));

/** Checked copies, in the real form. */
export function realSides(b: Sides, n: number, sign: Sign): Float64Array[] {
  if (!isSeveral(b, n)) return [interleave(b as ComplexRightHandSide, n, sign, 'the right-hand side')];
  return Array.from(b as ComplexRightHandSide[], (vector, c) => interleave(vector, n, sign, `right-hand side ${c}`));
}

/** A factorized complex matrix. It holds the factor of the real form, and its calls take turns in the same way. */
export class ComplexFactor {
  readonly #real: Factor;
  readonly #form: RealForm;
  readonly #shape: readonly [rows: number, cols: number];
  readonly #means: Means;

  /** @internal */
  constructor(real: Factor, form: RealForm, shape: readonly [number, number], means: Means) {
    this.#real = real;
    this.#form = form;
    this.#shape = shape;
    this.#means = means;
  }

  /** `rank` is the complex matrix's. The other figures are those of the real form. */
  get stats(): FactorStats {
    return { ...this.#real.stats, rank: Math.floor(this.#real.stats.rank / 2) };
  }

  /** @internal As that of `Factor`. */
  matrix(): ComplexMatrix {
    const real = this.#real.matrix();
    const Z = this.#form.complexOf(real);
    if (!real.symmetric) return Z;
    return ComplexMatrix.fromColumns(Z, this.#form.sign > 0 ? 'hermitian' : 'symmetric');
  }

  /** Solves Z x = b, for one vector or an array of them. `transpose` means Zᵀ, without conjugation. */
  solve(b: ComplexRightHandSide, options?: ComplexSolveOptions): Promise<ComplexVector>;
  solve(b: readonly ComplexRightHandSide[], options?: ComplexSolveOptions): Promise<ComplexVector[]>;
  async solve(b: Sides, options: ComplexSolveOptions = {}): Promise<ComplexVector | ComplexVector[]> {
    warnOfExtraArguments('ComplexFactor.solve', arguments, 2);
    const [sides, finish] = this.#beginSolve(b, options);
    return finish(await translatedLater(this.#real.solve(sides, options)));
  }

  solveSync(b: ComplexRightHandSide, options?: ComplexSolveOptions): ComplexVector;
  solveSync(b: readonly ComplexRightHandSide[], options?: ComplexSolveOptions): ComplexVector[];
  solveSync(b: Sides, options: ComplexSolveOptions = {}): ComplexVector | ComplexVector[] {
    warnOfExtraArguments('ComplexFactor.solveSync', arguments, 2);
    const [sides, finish] = this.#beginSolve(b, options);
    return finish(translated(() => this.#real.solveSync(sides, options)));
  }

  /** Factorizes new values on the same pattern. An entry that is left out counts as zero. */
  async refactorize(Z: ComplexMatrix, options: RefactorizeOptions = {}): Promise<void> {
    warnOfExtraArguments('ComplexFactor.refactorize', arguments, 2);
    await translatedLater(this.#real.refactorize(this.#realFormOf(Z), options));
  }

  refactorizeSync(Z: ComplexMatrix, options: RefactorizeOptions = {}): void {
    warnOfExtraArguments('ComplexFactor.refactorizeSync', arguments, 2);
    const real = this.#realFormOf(Z);
    translated(() => this.#real.refactorizeSync(real, options));
  }

  /** An orthonormal basis of the vectors z with Z z = 0. `transpose` means Zᵀ, without conjugation. */
  async nullSpace(options: NullSpaceOptions = {}): Promise<ComplexVector[]> {
    warnOfExtraArguments('ComplexFactor.nullSpace', arguments, 1);
    const sign = this.#signOfSolution(options?.transpose);
    const real = await translatedLater(this.#real.nullSpace(options));
    return await runAsync(complexBasis(real, sign, options.signal));
  }

  nullSpaceSync(options: NullSpaceOptions = {}): ComplexVector[] {
    warnOfExtraArguments('ComplexFactor.nullSpaceSync', arguments, 1);
    const real = translated(() => this.#real.nullSpaceSync(options));
    return runSync(complexBasis(real, this.#signOfSolution(options.transpose), options.signal));
  }

  /** Of a matrix that is Hermitian to round-off. */
  inertia(): Inertia {
    warnOfExtraArguments('ComplexFactor.inertia', arguments, 0);
    return translated(() => complexInertia(this.#square(), this.#form, this.#shape[0], this.#means));
  }

  /** log |det Z|. */
  logDeterminant(): number {
    warnOfExtraArguments('ComplexFactor.logDeterminant', arguments, 0);
    return this.#square().logDeterminant() / 2;
  }

  /** Of the real form, whose condition in the 1-norm is within a factor of 2 of Z's. */
  conditionEstimate(options?: Abortable): Promise<number>;
  async conditionEstimate(): Promise<number> {
    const signal = signalAmong('ComplexFactor.conditionEstimate', arguments, 0);
    return await this.#square().conditionEstimate({ signal });
  }

  conditionEstimateSync(options?: Abortable): number;
  conditionEstimateSync(): number {
    const signal = signalAmong('ComplexFactor.conditionEstimateSync', arguments, 0);
    return this.#square().conditionEstimateSync({ signal });
  }

  trace(): ChromeTrace {
    warnOfExtraArguments('ComplexFactor.trace', arguments, 0);
    return this.#real.trace();
  }

  /** Writes the factor for `loadFactor`. A file is replaced whole, or left as it was. */
  async save(destination: Destination, options: SaveOptions = {}): Promise<void> {
    warnOfExtraArguments('ComplexFactor.save', arguments, 2);
    await this.#real.saveWith(this.#describe(), destination, options);
  }

  /** A value for `postMessage`, which `loadFactor` opens in any thread of this process with no copy of the factor. */
  share(): SharedFactor {
    warnOfExtraArguments('ComplexFactor.share', arguments, 0);
    return this.#real.shareWith(this.#describe());
  }

  dispose(): void {
    this.#real.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #describe(): Description {
    const { sign, kind } = this.#form;
    return { complex: { sign, kind } };
  }

  /** The real factor would refuse too, but with the shape of the real form. */
  #square(): Factor {
    const [rows, cols] = this.#shape;
    if (rows === cols) return this.#real;
    throw needsSquare(rows, cols);
  }

  #realFormOf(Z: ComplexMatrix): SparseMatrix {
    if (Z instanceof ComplexMatrix) return this.#form.of(Z);
    throw invalid('A complex factor is refactorized with a ComplexMatrix. ComplexMatrix.fromParts makes one.');
  }

  #signOfSolution(transpose: boolean | undefined): Sign {
    return transpose && this.#form.sign > 0 ? -1 : 1;
  }

  /** The transpose of the real form stands for Zᴴ, with the sign on its unknowns; and Zᵀx = b means Zᴴx̄ = b̄. */
  #beginSolve(
    b: Sides,
    options: ComplexSolveOptions,
  ): [Float64Array[], (x: Float64Array[]) => ComplexVector | ComplexVector[]] {
    const rules = { refine: BOOLEAN, transpose: BOOLEAN, leastNorm: BOOLEAN, signal: SIGNAL };
    checkFields('The options of solve', options, rules);
    const [n, into]: [number, Sign] = options.transpose ? [this.#shape[1], -1] : [this.#shape[0], this.#form.sign];
    const outOf = this.#signOfSolution(options.transpose);
    const several = isSeveral(b, n);
    return [realSides(b, n, into), (x) => (several ? x.map((vector) => split(vector, outOf)) : split(x[0], outOf))];
  }
}
