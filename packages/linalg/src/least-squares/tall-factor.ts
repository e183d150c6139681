// Chooses the sparse factors of a matrix, and holds them from one set of values to the next.
import { TaskfrontError } from '@taskfront/errors';
import type { FactorOptions, LoadOptions, Purpose } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { type Description, type Fields, haveOnePattern, type SparseMatrix } from '@taskfront/sparse';
import { spreadOf } from '../rank/balance';
import { AugmentedForm, type Call, NormalForm, type OrthogonalForm } from '../rank/forms';
import { Inverse } from '../rank/inverse';
import { dependentColumns, settleAugmented, settleNormal, settleWeighted } from '../rank/settle';
import type { Tall } from '../rank/tall';
import { Pseudoinverse } from './pseudoinverse';

/** A row is dense if it has more entries than this, and than that multiple of the mean. */
const LONGEST_SPARSE_ROW = 48;
const DENSE_OVER_MEAN = 4;

/** With weights that differ no more than this, the normal equations of the caller's own rows are worth a try. */
const MILD = 2 ** 20;
/** With this few rows beyond the rank, a projection takes care of the weights, however they repeat each other. */
const FEW_SURPLUS_ROWS = 24;

function hasDenseRow({ rows, rowIdx, nnz }: SparseMatrix): boolean {
  const counts = new Int32Array(rows);
  const most = Math.max(LONGEST_SPARSE_ROW, (DENSE_OVER_MEAN * nnz) / rows);
  for (let p = 0; p < nnz; p++) if (++counts[rowIdx[p]] > most) return true;
  return false;
}

export class TallFactor {
  /** It shows the rank. Once the normal equations have failed, later values go to the augmented system too. */
  private first: NormalForm | AugmentedForm;
  /** Where that had to be the balanced matrix's, this one has the rows at the caller's sizes. */
  private readonly weighted: AugmentedForm;

  constructor(
    readonly options: FactorOptions,
    private readonly sync: boolean,
  ) {
    this.first = new NormalForm(options, sync);
    this.weighted = new AugmentedForm(options, sync, false);
  }

  /** The one that solves. */
  get form(): OrthogonalForm {
    return this.weighted.system ? this.weighted : this.first;
  }

  *factorize(tall: Tall, call: Call): Steps<Pseudoinverse> {
    const { maxMemory } = this.options;
    const balanced = tall.balanced();
    const isMild =
      balanced.weights && spreadOf(balanced.weights) <= MILD && !this.weighted.system && this.triesNormal(tall);
    const plain = isMild ? yield* settleNormal(tall, balanced, this.first, call) : undefined;
    if (plain) return new Pseudoinverse(plain, undefined, maxMemory);
    const quiet = { ...call, onProgress: undefined };
    const inverse = yield* this.findRank(balanced, isMild ? quiet : call);
    const weighted =
      balanced === tall || tall.B.rows - inverse.rank <= FEW_SURPLUS_ROWS
        ? undefined
        : yield* settleWeighted(tall, balanced, dependentColumns(inverse), this.weighted, quiet);
    if (!weighted) this.weighted.release();
    return new Pseudoinverse(inverse, weighted, maxMemory);
  }

  /** For a balanced matrix. */
  *findRank(tall: Tall, call: Call): Steps<Inverse> {
    const normal = this.triesNormal(tall) ? yield* settleNormal(tall, tall, this.first, call) : undefined;
    if (normal) return normal;
    if (this.first instanceof NormalForm) {
      this.first.release();
      this.first = new AugmentedForm(this.options, this.sync, true);
    }
    const inverse = yield* settleAugmented(tall, this.first, call);
    if (inverse) return inverse;
    const message = 'The factor left the range of a double. Scale the rows of the matrix more evenly.';
    throw new TaskfrontError('INACCURATE', message);
  }

  /** With the inverses that stand on its forms. */
  describe(purpose: Purpose, inverse: Inverse, weighted?: Inverse): Description {
    return {
      first: { form: this.first.describe(purpose), ...inverse.describe() },
      weighted: weighted && { form: this.weighted.describe(purpose), ...weighted.describe() },
    };
  }

  /** Takes on what `describe` gave, and returns those inverses. */
  *restore(fields: Fields, options: LoadOptions): Steps<[Inverse, Inverse | undefined]> {
    function* inverseOn(form: OrthogonalForm, name: string): Steps<Inverse> {
      yield* form.restore(fields.part(name).part('form'), options);
      return Inverse.restore(fields.part(name), form);
    }
    if (fields.part('first').part('form').word('name', ['normal', 'augmented']) === 'augmented')
      this.first = new AugmentedForm(this.options, this.sync, true);
    const inverse = yield* inverseOn(this.first, 'first');
    const weighted = fields.has('weighted') ? yield* inverseOn(this.weighted, 'weighted') : undefined;
    fields.check('weighted', !weighted || haveOnePattern(weighted.tall.B, inverse.tall.B));
    return [inverse, weighted];
  }

  release(): void {
    this.first.release();
    this.weighted.release();
  }

  private triesNormal({ B }: Tall): boolean {
    return this.first instanceof NormalForm && !hasDenseRow(B);
  }
}
