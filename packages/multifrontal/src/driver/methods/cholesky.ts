import { DEFAULT_PANEL_WIDTH } from '@taskfront/dense';
import type { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { checkFinite } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../../analysis/options';
import type { Ending, FixedFindings, FixedSettings } from '../../numeric/engine';
import { DOUBTFUL_SHARE } from '../../numeric/fixed/elimination';
import { SHAPES } from '../../plan/layout';
import { explain, singularMessage } from './diagnosis';
import { type Job, Solver, type Verdict } from './solver';

const CODE = 'NOT_POSITIVE_DEFINITE';

export class CholeskySolver extends Solver<FixedSettings, FixedFindings> {
  readonly kind = 'cholesky';
  readonly shape = SHAPES.cholesky;
  override readonly refines = false;
  private readonly settings: FixedSettings;
  private doubtful = -1;

  constructor(job: Job) {
    super(job);
    this.settings = { panelWidth: job.options.panelWidth ?? DEFAULT_PANEL_WIDTH };
  }

  *factorize(options: RefactorizeOptions): Steps<Ending<FixedFindings>> {
    if (!this.opened) yield* this.openEngine();
    // No pivot would show a NaN in a Schur complement.
    if (this.analysis.tree.schur >= 0) checkFinite(this.matrix);
    return yield* this.engine.factorize(this.settings, options);
  }

  judge({ doubtful }: FixedFindings): Verdict {
    this.doubtful = doubtful;
    return doubtful < 0 ? 'sound' : 'doubtful';
  }

  refusal(failed?: number): TaskfrontError {
    const { perm } = this.analysis.tree;
    const index = failed ?? (this.doubtful < 0 ? perm[perm.length - 1] : this.doubtful);
    const message = failed === undefined ? singularMessage(CODE, index) : this.causeAt(failed);
    return explain(this.matrix, { code: CODE, index, message, exempt: this.exempt });
  }

  equilibration(): undefined {}

  private causeAt(index: number): string {
    const pivot = this.engine.diagonal()[2 * this.analysis.tree.perm.indexOf(index)];
    const diagonal = this.matrix.get(index, index);
    if (diagonal > 0 && Math.abs(pivot) <= DOUBTFUL_SHARE * diagonal) return singularMessage(CODE, index);
    const found = diagonal <= 0 ? `its diagonal entry is ${diagonal}` : `its pivot is ${pivot.toPrecision(3)}`;
    return `The matrix is not positive definite: at row ${index}, counting from 0, ${found}. For an indefinite matrix, use kind: 'ldl', or kind: 'auto' for any matrix.`;
  }
}
