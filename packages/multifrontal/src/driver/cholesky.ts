import { checkFinite } from '@taskfront/sparse';
import { DOUBTFUL } from '../numeric/elimination';
import type { RefactorizeOptions } from '../options';
import { isSound } from '../solve/probe';
import { explain, isFailedPivot, singularMessage } from './diagnosis';
import { Solver } from './solver';
import type { Steps } from './steps';

/** A root's last pivot is doubtful below this share of its tree's sum: a Laplacian's round-off all gathers there. */
const DOUBTFUL_LAST = 1e-14;

export class CholeskySolver extends Solver {
  *factorize(options: RefactorizeOptions): Steps<void> {
    const { storage, matrix } = this;
    const exempt = storage.fronts.perm.subarray(this.factorized);
    const code = 'NOT_POSITIVE_DEFINITE';
    if (exempt.length > 0) checkFinite(matrix);
    storage.view.integers[storage.arena.signal] = 0;
    try {
      this.run = yield* storage.factorize(this.settings, options);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      throw explain(matrix, { code, index: error.index, message: this.describe(error.index), exempt });
    }
    const index = this.doubtful();
    if (index < 0 || (yield* isSound(this, exempt, options.signal))) return;
    throw explain(matrix, { code, index, message: singularMessage(index), exempt });
  }

  protected override findEquilibration(): Float64Array {
    return Float64Array.from(this.storage.pivotOf, (k) => 1 / Math.sqrt(Math.abs(this.diagonalOf(k)) || 1));
  }

  private diagonalOf(k: number): number {
    const { view, arena } = this.storage;
    const at = view.integers[arena.diagonal + k];
    return at < 0 ? 0 : view.doubles[arena.values + at];
  }

  private describe(index: number): string {
    const { view, arena, pivotOf } = this.storage;
    const pivot = view.doubles[arena.pivots + 2 * pivotOf[index]];
    const diagonal = this.diagonalOf(pivotOf[index]);
    if (diagonal > 0 && Math.abs(pivot) <= DOUBTFUL * diagonal) return singularMessage(index);
    const found = diagonal <= 0 ? `its diagonal entry is ${diagonal}` : `its pivot is ${pivot.toPrecision(3)}`;
    return `The matrix is not positive definite: at row ${index}, counting from 0, ${found}. For an indefinite matrix, use kind: 'ldl'.`;
  }

  /** The caller's index of a doubtful pivot, or -1. */
  private doubtful(): number {
    const { view, arena, fronts } = this.storage;
    const { first, lowest, perm } = fronts;
    const noted = view.integers[arena.signal];
    if (noted > 0) return perm[noted - 1];
    const pivots = view.doubles.subarray(arena.pivots, arena.pivots + 2 * fronts.n);
    for (let root = fronts.supernodes - 1; root >= 0; root = lowest[root] - 1) {
      const last = first[root + 1] - 1;
      let sum = 0;
      for (let k = first[lowest[root]]; k < last; k++) sum += pivots[2 * k];
      if (root !== fronts.schur && pivots[2 * last] < DOUBTFUL_LAST * sum) return perm[last];
    }
    return -1;
  }
}
