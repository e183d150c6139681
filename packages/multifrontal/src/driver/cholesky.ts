import { checkFinite } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../options';
import { isSound } from '../solve/probe';
import { explain, isFailedPivot, singularMessage } from './diagnosis';
import { Solver } from './solver';
import type { Steps } from './steps';

/** A pivot that keeps less than this share of its diagonal entry may be all round-off. A doubt costs one solve. */
const DOUBTFUL = 1e-8;
/** So may a root's last pivot below this share of its tree's trace: a Laplacian's round-off all gathers there. */
const DOUBTFUL_LAST = 1e-14;

export class CholeskySolver extends Solver {
  *factorize(options: RefactorizeOptions): Steps<void> {
    const { storage, matrix } = this;
    const exempt = storage.fronts.perm.subarray(this.factorized);
    const code = 'NOT_POSITIVE_DEFINITE';
    if (exempt.length > 0) checkFinite(matrix);
    try {
      this.run = yield* storage.factorize(this.settings, options);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      throw explain(matrix, { code, index: error.index, message: this.describe(error.index), exempt });
    }
    const index = this.mostDoubtful();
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

  /** The caller's index of the most doubtful pivot, or -1. */
  private mostDoubtful(): number {
    const { view, arena, fronts } = this.storage;
    const { first, parent, perm } = fronts;
    const pivots = view.doubles.subarray(arena.pivots, arena.pivots + 2 * fronts.n);
    const diagonal = view.integers.subarray(arena.diagonal, arena.diagonal + fronts.n);
    const { values } = this.matrix;
    let worst = -1;
    let least = 1;
    let trace = 0;
    for (let s = 0; s < fronts.supernodes && s !== fronts.schur; s++) {
      for (let k = first[s], end = first[s + 1]; k < end; k++) {
        const entry = values[diagonal[k]];
        trace += entry;
        const last = k + 1 === end && parent[s] < 0;
        const floor = last ? Math.max(DOUBTFUL * entry, DOUBTFUL_LAST * trace) : DOUBTFUL * entry;
        if (pivots[2 * k] >= least * floor) continue;
        least = pivots[2 * k] / floor;
        worst = perm[k];
      }
      if (parent[s] < 0) trace = 0;
    }
    return worst;
  }
}
