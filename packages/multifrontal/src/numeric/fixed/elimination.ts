// What becomes of a block of pivot columns, when the pivots keep their planned order.
import { HybridCholesky, NONE, packedOffset } from '@taskfront/dense';
import { type real, stop } from '@taskfront/loops';
import { CACHE_LINE } from '../../plan/sizes';
import { Stop } from '../../store/stops';
import type { Workspace } from '../../store/workspace';

/** m rows of n pivot columns of a front, the first of which is `pivot`. They lie at `at` without gaps. */
export class Block {
  pivot = 0;
  at = 0;
  m = 0;
  n = 0;
}

/** A Cholesky pivot that keeps less than this share of its diagonal entry may be all round-off. It costs a solve. */
export const DOUBTFUL_SHARE = 1e-8;
/** A root's last pivot is doubtful below this share of its tree's sum: a Laplacian's round-off all gathers there. */
export const DOUBTFUL_LAST = 1e-14;

/** What a worker notes of its Cholesky pivots: their sum, and 1 + the last doubtful one. */
export const PIVOT_SUM = 0;
export const LAST_DOUBTFUL = 1;

/** Cholesky, and LDLᵀ in the planned order with guarded pivots. */
export class Elimination {
  private readonly hybrid: HybridCholesky;
  private readonly signed: boolean;

  /** `shift` is the static regularization. */
  constructor(
    private readonly space: Workspace,
    panelWidth: number,
    private readonly shift: real,
  ) {
    this.signed = space.fronts.guarded;
    this.hybrid = new HybridCholesky(space.kernels, space.fronts.strip, panelWidth, this.signed);
  }

  /** For a block that starts on the diagonal. */
  factorize({ pivot, at, m, n }: Block): void {
    const { arena, fronts, doubles, integers } = this.space;
    const { strip } = fronts;
    const guards = this.signed ? arena.guards + 2 * pivot : NONE;
    for (let c = 0; this.shift > 0 && c < n; c++) {
      doubles[at + packedOffset(c, c, n, strip)] += doubles[guards + 2 * c + 1] < 0 ? -this.shift : this.shift;
    }
    const failed = this.hybrid.factorize(at, n * strip, m, n, arena.pivots + 2 * pivot, guards);
    if (failed >= 0) stop(Stop.FailedPivot, pivot + failed);
    const notes = arena.notes + CACHE_LINE * this.space.worker;
    for (let k = pivot; !this.signed && k < pivot + n; k++) {
      const entry = doubles[arena.values + integers[arena.diagonal + k]];
      if (doubles[arena.pivots + 2 * k] < DOUBTFUL_SHARE * entry) doubles[notes + LAST_DOUBTFUL] = k + 1;
      doubles[notes + PIVOT_SUM] += doubles[arena.pivots + 2 * k];
    }
  }

  /** Finishes a block below the factorized one at `diagonal`. */
  solve({ pivot, at, m, n }: Block, diagonal: number): void {
    const { kernels, fronts } = this.space;
    const stride = n * fronts.strip;
    kernels.trsm(at, stride, m, diagonal, stride, n);
    if (this.signed) kernels.divide(at, stride, m, n, this.pivotsFrom(pivot));
  }

  /** D from this pivot on, as the kernels take it. */
  pivotsFrom(pivot: number): number {
    return this.signed ? this.space.arena.pivots + 2 * pivot : NONE;
  }
}
