// The factor of A − σM. It applies the operator of the iteration, and counts eigenvalues: by Sylvester's law, each one
// that σ passes on its way up makes one more pivot negative.
import { TaskfrontError } from '@taskfront/errors';
import {
  type Analysis,
  beginAnalysis,
  type FactorOptions,
  inertiaOf,
  isSound,
  SquareSystem,
} from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { rowSums, SparseMatrix } from '@taskfront/sparse';
import { NEAR, type Pencil } from './pencil';

/** What an ordering is worth: two or three factorizations, and the solves. */
const EXPECTED_FACTORIZATIONS = 8;
/** A shift that meets an eigenvalue steps down by NEAR, and then by this factor more each time, up to that share of the radius. */
const NUDGE_GROWTH = 1e3;
const LARGEST_NUDGE = 1e-5;
/**
 * Past these multiples of the pencil's radius, an eigenvalue counts as infinite. The first serves a diagonal M. The
 * round-off in any other must not swamp A, so the first of the rest that gives a certain count serves that.
 */
const FAR = [1e30, 1e13, 1e10, 1e7];
/** The search for a shift under a negative eigenvalue ends within this factor of it. */
const BRACKET = 4;
/** M is semidefinite to round-off if this share of its diagonal makes it definite. */
const MASS_ROUND_OFF = 1e-10;

const hasCode = (error: unknown, code: string): error is TaskfrontError =>
  error instanceof TaskfrontError && error.code === code;

export class ShiftedFactor {
  shift = Number.NaN;
  /** The negative pivots at that shift. */
  count = 0;
  /** Whether solves are refined, which an LDLᵀ with large multipliers needs. */
  refines = false;
  private system: SquareSystem | undefined;
  private analysis: Analysis | undefined;

  constructor(
    private readonly pencil: Pencil,
    private readonly options: FactorOptions,
    private readonly sync: boolean,
  ) {}

  /** One analysis serves every shift. A zero on the diagonal needs an ordering that pairs it. */
  *analyze(shift: number, onProgress: FactorOptions['onProgress']): Steps<void> {
    const matrix = this.pencil.shifted(shift - NEAR);
    const kind = matrix.diagonal().includes(0) ? 'ldl' : 'cholesky';
    const options = { ...this.options, kind, onProgress, expectedFactorizations: EXPECTED_FACTORIZATIONS } as const;
    this.analysis = yield* beginAnalysis(matrix, options, this.sync);
  }

  /** Counting, and the inner product, both need M to be positive semidefinite. */
  *checkMass(): Steps<void> {
    const { M, copies } = this.pencil;
    const [diagonal, sums] = [M.diagonal(), rowSums(M)];
    if (diagonal.every((mass, i) => 2 * mass >= sums[i])) return;
    let index: number | undefined = diagonal.findIndex((mass, i) => mass <= 0 && sums[i] > 0);
    try {
      const raised = M.add(SparseMatrix.fromDiagonal(diagonal.map((mass) => MASS_ROUND_OFF * mass || 1)));
      if (index < 0)
        return (yield* SquareSystem.start(raised, { ...this.options, analysis: this.analysis }, this.sync)).release();
    } catch (error) {
      if (!hasCode(error, 'NOT_POSITIVE_DEFINITE')) throw error;
      index = error.index;
    }
    const row = Math.floor((index ?? 0) / copies);
    const message = `M must be positive semidefinite, and row ${row}, counting from 0, shows that it is not. If A is definite, swap the two and invert the eigenvalues.`;
    throw new TaskfrontError('NOT_POSITIVE_DEFINITE', message, { index: row });
  }

  /** Returns false if the matrix is singular there, and then holds no factor. */
  *factorizeAt(shift: number, mayBeDefinite: boolean): Steps<boolean> {
    const { signal } = this.options;
    const matrix = this.pencil.shifted(shift);
    // Cholesky would fail only near its end.
    if (this.system && mayBeDefinite !== (this.system.solver.kind === 'cholesky')) this.release();
    try {
      const options = { ...this.options, analysis: this.analysis, kind: mayBeDefinite ? 'auto' : 'ldl' } as const;
      if (this.system) yield* this.system.beginRefactorize(matrix, { signal }, true);
      else this.system = yield* SquareSystem.start(matrix, options, this.sync);
    } catch (error) {
      this.release();
      if (hasCode(error, 'SINGULAR')) return false;
      throw error;
    }
    this.shift = shift;
    this.count = inertiaOf(this.system.solver).negative;
    return true;
  }

  /** Whether the count is that of A − σM itself, and no effect of round-off. */
  *isCertain(): Steps<boolean> {
    const { solver } = this.system as SquareSystem;
    return solver.proven || (yield* isSound(solver, this.options.signal));
  }

  /** A little below `target`, which may be an eigenvalue. */
  *factorizeNear(target: number, mayBeDefinite: boolean): Steps<void> {
    const largest = LARGEST_NUDGE * Math.max(1, Math.abs(target), this.pencil.radius);
    for (let nudge = NEAR * Math.max(1, Math.abs(target)); nudge <= largest; nudge *= NUDGE_GROWTH) {
      if (yield* this.factorizeAt(target - nudge, mayBeDefinite)) return;
    }
    const message =
      'A − σM is singular for every σ that was tried, so A and M have a null vector in common. Remove the unknowns that have neither stiffness nor mass.';
    throw new TaskfrontError('SINGULAR', message);
  }

  /** Below every eigenvalue. Where M is singular, as with constraints, some pivots may be negative even there. */
  *factorizeBelowAll(): Steps<void> {
    yield* this.factorizeNear(0, true);
    if (this.count === 0) return;
    let near = -this.shift;
    const first = this.count;
    yield* this.factorizeFar();
    let far = -this.shift;
    const least = this.count;
    if (first === least) return yield* this.factorizeNear(0, false);
    while (far > BRACKET * near) {
      const middle = Math.sqrt(near * far);
      if ((yield* this.factorizeAt(-middle, least === 0)) && this.count === least) far = middle;
      else near = middle;
    }
    if (this.shift !== -far || !this.system) yield* this.factorizeNear(-far, least === 0);
  }

  /** Replaces each vector v by (A − σM)⁻¹ v. */
  *solve(vectors: Float64Array[]): Steps<void> {
    yield* (this.system as SquareSystem).solve(vectors, { refine: this.refines, signal: this.options.signal });
  }

  private *factorizeFar(): Steps<void> {
    const { M, radius } = this.pencil;
    yield* this.factorizeNear(-2 * radius, true);
    if (this.count === 0) return;
    for (const multiple of M.lower(-1).norm('max') === 0 ? FAR : FAR.slice(1)) {
      if ((yield* this.factorizeAt(-multiple * radius, false)) && (yield* this.isCertain())) return;
    }
    throw new TaskfrontError(
      'INACCURATE',
      'No shift was found that lies under every eigenvalue for certain. Give a sigma.',
    );
  }

  release(): void {
    this.system?.release();
    this.system = undefined;
  }
}
