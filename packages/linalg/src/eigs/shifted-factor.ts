// The factor of A − σM. It applies the operator of the iteration, and counts eigenvalues: by Sylvester's law, each one
// that σ passes on its way up makes one more pivot negative. In buckling, each one that it passes on its way from zero does.
import { TaskfrontError } from '@taskfront/errors';
import { type Analysis, type FactorOptions, inertiaOf, isSound, SquareSystem } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { LARGEST_LOAD, NEAR, type Pencil } from './pencil';

/** A shift that meets an eigenvalue steps aside by NEAR, and then by this factor more each time, up to that share of the radius. */
const NUDGE_GROWTH = 1e3;
const LARGEST_NUDGE = 1e-5;
/**
 * Past these multiples of the pencil's bound, an eigenvalue counts as infinite. The first serves a diagonal M. The
 * round-off in any other must not swamp A, so the first of the rest that gives a certain count serves that.
 */
const FAR = [1e30, 1e13, 1e10, 1e7, 3e5, 1e4, 300];
/** A point this many times the bound may lie past the end. */
const REMOTE = 1e7;

/** An eigenvalue may lie on its bound. */
const PAST_BOUND = 1 + 1 / 1024;

export const hasCode = (error: unknown, code: string): error is TaskfrontError =>
  error instanceof TaskfrontError && error.code === code;

/** A point of the spectrum. The counts of two differ by the number of eigenvalues between them. */
export interface Mark {
  shift: number;
  count: number;
}

export class ShiftedFactor {
  shift = Number.NaN;
  /** The negative pivots at that shift. In buckling it has the sign of the shift, so that it always grows with it. */
  count = 0;
  /** Whether solves are refined, which an LDLᵀ with large multipliers needs. */
  refines = false;
  private system: SquareSystem | undefined;
  private readonly counts = new Map<number, number>();

  constructor(
    readonly pencil: Pencil,
    private readonly options: FactorOptions & { analysis: Analysis },
    private readonly sync: boolean,
  ) {}

  get mark(): Mark {
    return { shift: this.shift, count: this.count };
  }

  /** Returns false if the matrix is singular there, and then holds no factor. */
  *factorizeAt(shift: number, mayBeDefinite: boolean): Steps<boolean> {
    if (this.system && shift === this.shift) return true;
    const { signal } = this.options;
    const matrix = this.pencil.shifted(shift);
    // Cholesky would fail only near its end.
    if (this.system && mayBeDefinite !== (this.system.solver.kind === 'cholesky')) this.release();
    try {
      const options = { ...this.options, kind: mayBeDefinite ? 'auto' : 'ldl' } as const;
      if (this.system) yield* this.system.beginRefactorize(matrix, { signal }, true);
      else this.system = yield* SquareSystem.start(matrix, options, this.sync);
    } catch (error) {
      this.release();
      if (hasCode(error, 'SINGULAR')) return false;
      throw error;
    }
    const { negative } = inertiaOf(this.system.solver);
    this.shift = shift;
    this.count = this.pencil.isBuckling && shift < 0 ? 0 - negative : negative;
    return true;
  }

  /** The count of A − σM itself, or NaN if it may be an effect of round-off. The factor may be anywhere afterwards. */
  *countAt(shift: number, mayBeDefinite = false): Steps<number> {
    if (!this.counts.has(shift)) {
      const isCertain = (yield* this.factorizeAt(shift, mayBeDefinite)) && (yield* this.isCertain());
      this.counts.set(shift, isCertain ? this.count : Number.NaN);
    }
    return this.counts.get(shift) as number;
  }

  /** Points on one side of `target`, which may be an eigenvalue, from the nearest on. */
  beside(target: number, side: 1 | -1): number[] {
    const size = Math.max(1, Math.abs(target));
    const [points, largest] = [[] as number[], LARGEST_NUDGE * Math.max(size, this.pencil.radius)];
    for (let nudge = NEAR * size; nudge <= largest; nudge *= NUDGE_GROWTH) points.push(target + side * nudge);
    return points;
  }

  /** A little below `target`. */
  *factorizeNear(target: number, mayBeDefinite: boolean): Steps<void> {
    for (const shift of this.beside(target, -1)) if (yield* this.factorizeAt(shift, mayBeDefinite)) return;
    const message =
      'A − σM is singular for every σ that was tried, so A and M have a null vector in common. Remove the unknowns that have neither stiffness nor mass.';
    throw new TaskfrontError('SINGULAR', message);
  }

  *returnTo({ shift, count }: Mark): Steps<void> {
    if (!(yield* this.factorizeAt(shift, count === 0))) yield* this.factorizeNear(shift, count === 0);
  }

  /** A point past every finite eigenvalue on one side. Its count is NaN if none is certain. */
  *end(side: 1 | -1): Steps<Mark> {
    const { bounds, n, isBuckling, isBounded } = this.pencil;
    const near = PAST_BOUND * bounds[side < 0 ? 0 : 1];
    const last = side > 0 ? n : isBuckling ? -n : 0;
    if (isBounded || (yield* this.countAt(near, side < 0)) === last) return { shift: near, count: last };
    for (const shift of this.farShifts(side)) {
      const count = yield* this.countAt(shift);
      if (!Number.isNaN(count)) return { shift, count };
    }
    return { shift: near, count: Number.NaN };
  }

  /** `point`, or if it lies where every eigenvalue counts as infinite, the end of the finite ones. */
  *finite(point: number): Steps<number> {
    const side = point < 0 ? -1 : 1;
    const isRemote = side * point > REMOTE * side * this.pencil.bounds[side < 0 ? 0 : 1];
    if (!isRemote) return point;
    const { shift, count } = yield* this.end(side);
    const farthest = Number.isNaN(count) ? this.farShifts(side)[0] : shift;
    return side * Math.min(Math.abs(point), Math.abs(farthest));
  }

  /** Replaces each vector v by (A − σM)⁻¹ v. */
  *solve(vectors: Float64Array[]): Steps<void> {
    yield* (this.system as SquareSystem).solve(vectors, { refine: this.refines, signal: this.options.signal });
  }

  release(): void {
    this.system?.release();
    this.system = undefined;
  }

  private farShifts(side: 1 | -1): number[] {
    const { bounds, hasDiagonalMass, isBuckling } = this.pencil;
    if (isBuckling) return [side * LARGEST_LOAD];
    return FAR.slice(hasDiagonalMass ? 0 : 1).map((multiple) => multiple * bounds[side < 0 ? 0 : 1]);
  }

  private *isCertain(): Steps<boolean> {
    const { solver } = this.system as SquareSystem;
    return solver.proven || (yield* isSound(solver, this.options.signal));
  }
}
