import { addMultiple } from '@taskfront/sparse';
import type { GuardedFactor, Repair } from './guarded-factor';
import type { Inverse } from './inverse';
import { SmallLdl } from './small-ldl';

/**
 * Method 2 of Seol, Doh and Park: one LDLᵀ of the bordered matrix K, and one pair of substitutions for a solve. Where
 * the factor is that of K + F Fᵀ, with Z = (K + F Fᵀ)⁻¹ F, the solution u of that system becomes u − Z (Fᵀ Z − I)⁻¹ Fᵀ u.
 */
export class BorderedInverse implements Inverse {
  private readonly work: Float64Array;
  private repairs: Repair[] = [];
  private Z: Float64Array[] = [];
  private small: SmallLdl | undefined;

  constructor(private readonly guarded: GuardedFactor) {
    this.work = new Float64Array(guarded.product.matrix.cols);
  }

  async update(): Promise<void> {
    const repairs = this.guarded.repairs();
    const Z = repairs.map(({ row, size }, k) => (this.Z[k] ?? this.work.slice()).fill(0).fill(size, row, row + 1));
    if (Z.length > 0) await this.guarded.factor.solve(Z, { refine: false, out: Z });
    this.small = new SmallLdl(
      Z.length,
      0,
      this.guarded.guards.dependent,
      (i, j) => repairs[i].size * Z[j][repairs[i].row] - (i === j ? 1 : 0),
    );
    this.repairs = repairs;
    this.Z = Z;
  }

  async apply(b: Float64Array, out: Float64Array): Promise<void> {
    const { work, repairs, Z } = this;
    work.fill(0, b.length).set(b);
    await this.guarded.factor.solve(work, { refine: false, out: work });
    out.set(work.subarray(0, out.length));
    if (repairs.length === 0) return;
    const s = Float64Array.from(repairs, ({ row, size }) => size * work[row]);
    this.small?.solveInPlace(s);
    for (let k = 0; k < s.length; k++) addMultiple(out, -s[k], Z[k]);
  }
}
