// Chooses the sparse factor of a matrix, and holds it from one set of values to the next.
import type { FactorOptions } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import { AugmentedForm, type Call, NormalForm } from './forms';
import type { Inverse } from './inverse';
import { settleAugmented, tryNormal } from './rank';
import type { Tall } from './tall';

/** A row is dense if it has more entries than this, and than that multiple of the mean. */
const LONGEST_SPARSE_ROW = 48;
const DENSE_OVER_MEAN = 4;

function hasDenseRow({ rows, rowIdx, nnz }: SparseMatrix): boolean {
  const counts = new Int32Array(rows);
  const most = Math.max(LONGEST_SPARSE_ROW, (DENSE_OVER_MEAN * nnz) / rows);
  for (let p = 0; p < nnz; p++) if (++counts[rowIdx[p]] > most) return true;
  return false;
}

export class TallFactor {
  form: NormalForm | AugmentedForm;
  /** Of the last factorization, if it finished. */
  inverse: Inverse | undefined;

  constructor(
    private readonly options: FactorOptions,
    private readonly sync: boolean,
  ) {
    this.form = new NormalForm({ ...options, allowSingular: false }, sync);
  }

  /** Once the normal equations have failed, later values go to the augmented system too. */
  *factorize(tall: Tall, call: Call): Steps<Inverse> {
    this.inverse = undefined;
    if (this.form instanceof NormalForm) {
      if (!hasDenseRow(tall.B)) this.inverse = yield* tryNormal(tall, this.form, call);
      if (this.inverse) return this.inverse;
      this.form.release();
      this.form = new AugmentedForm(this.options, this.sync);
    }
    this.inverse = yield* settleAugmented(tall, this.form, call);
    return this.inverse;
  }
}
