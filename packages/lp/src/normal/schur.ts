import { addMultiple, dot } from '@taskfront/sparse';
import type { GuardedFactor } from './guarded-factor';
import type { Inverse } from './inverse';
import type { Split } from './product';
import { SmallLdl } from './small-ldl';

/**
 * Method 1 of Seol, Doh and Park. With L D Lᵀ = Aₛ Θₛ Aₛᵀ + F Fᵀ and U = [V W] = D^−½ L⁻¹ [A_d Θ_d^½  F], the Schur
 * complement is Uᵀ U + diag(I, −I). F makes it indefinite, so it takes an LDLᵀ. Vectors are in the factor's numbering.
 */
export class SchurInverse implements Inverse {
  private readonly pivotOf: Int32Array;
  private readonly work: Float64Array;
  /** D^−½. */
  private readonly scale: Float64Array;
  private U: Float64Array[] = [];
  private small: SmallLdl | undefined;

  constructor(
    private readonly guarded: GuardedFactor,
    private readonly split: Split,
  ) {
    const { perm } = guarded.analysis.tree;
    this.pivotOf = new Int32Array(perm.length);
    for (let k = 0; k < perm.length; k++) this.pivotOf[perm[k]] = k;
    this.work = new Float64Array(perm.length);
    this.scale = new Float64Array(perm.length);
  }

  async update(theta: Float64Array): Promise<void> {
    const { pivotOf, scale } = this;
    const { A, dense } = this.split;
    const { factor } = this.guarded;
    const repairs = this.guarded.repairs();
    const U = Array.from({ length: dense.length + repairs.length }, (_, k) => (this.U[k] ?? scale.slice()).fill(0));
    for (const [k, j] of dense.entries()) {
      const root = Math.sqrt(theta[j]);
      for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) U[k][pivotOf[A.rowIdx[p]]] = root * A.values[p];
    }
    for (const [k, { row, size }] of repairs.entries()) U[dense.length + k][pivotOf[row]] = size;
    await factor.solve(scale.fill(1), { system: 'D', out: scale });
    for (let k = 0; k < scale.length; k++) scale[k] = Math.sqrt(scale[k]);
    await factor.solve(U, { system: 'L', out: U });
    for (const column of U) this.rescale(column);
    const unit = (k: number): number => (k < dense.length ? 1 : -1);
    this.small = new SmallLdl(
      U.length,
      dense.length,
      this.guarded.guards.dependent,
      (i, j) => dot(U[i], U[j]) + (i === j ? unit(i) : 0),
    );
    this.U = U;
  }

  async apply(b: Float64Array, out: Float64Array): Promise<void> {
    const { pivotOf, work, U } = this;
    const { factor } = this.guarded;
    for (let i = 0; i < b.length; i++) work[pivotOf[i]] = b[i];
    await factor.solve(work, { system: 'L', out: work });
    this.rescale(work);
    const r = Float64Array.from(U, (column) => dot(column, work));
    this.small?.solveInPlace(r);
    for (let k = 0; k < r.length; k++) addMultiple(work, -r[k], U[k]);
    this.rescale(work);
    await factor.solve(work, { system: 'Lt', out: work });
    for (let i = 0; i < b.length; i++) out[i] = work[pivotOf[i]];
  }

  private rescale(vector: Float64Array): void {
    const { scale } = this;
    for (let k = 0; k < scale.length; k++) vector[k] *= scale[k];
  }
}
