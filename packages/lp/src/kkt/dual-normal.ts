import { addTransposed, identity } from '@taskfront/sparse';
import { type Columns, weigh } from '../columns';
import type { NormalSystem } from '../normal/system';
import type { Cost, Kkt } from './kkt';
import type { Slacks } from './slacks';

/**
 * Eliminates the slacks and Δy: (D + Aᵀ E⁻¹ A) Δx = g + Aᵀ E⁻¹ r, and Δy = E⁻¹ (r − A Δx). These are the normal equations
 * of [Aᵀ I] with the weights (E⁻¹, D), so a dense row is treated as a dense column is. They suit a tall A.
 */
export class DualNormal implements Kkt {
  readonly name = 'dual-normal';
  readonly earlyRows: Int32Array;
  private readonly dx: Float64Array;
  private readonly dy: Float64Array;
  private readonly r: Float64Array;
  private readonly byRows: Columns;

  constructor(
    private readonly normal: NormalSystem,
    readonly cost: Cost,
    private readonly slacks: Slacks,
  ) {
    const { rows, cols } = slacks.A;
    this.earlyRows = identity(rows);
    this.dx = new Float64Array(cols);
    this.dy = new Float64Array(rows);
    this.r = new Float64Array(rows);
    const { A } = normal.split;
    this.byRows = { ...A, cols: rows, colPtr: A.colPtr.subarray(0, rows + 1) };
  }

  factorize(D: Float64Array, shift: Float64Array, signal: AbortSignal | undefined): Promise<void> {
    const { slacks, normal } = this;
    const { E, kept } = slacks;
    slacks.update(D, shift);
    for (let i = 0; i < E.length; i++) normal.theta[i] = 1 / E[i];
    for (let k = 0; k < kept.length; k++) normal.theta[E.length + k] = D[kept[k]];
    return normal.factorize(signal);
  }

  async solve(rhs: Float64Array, out: Float64Array): Promise<void> {
    const { slacks, normal, dx, dy, r } = this;
    slacks.reduce(rhs, dx, r);
    weigh(normal.theta, r, dy, dy.length);
    addTransposed(slacks.A, dy, 1, dx, dx);
    await normal.solve(dx, dx);
    addTransposed(this.byRows, dx, -1, r, dy);
    weigh(normal.theta, dy, dy, dy.length);
    slacks.expand(rhs, dx, dy, out);
  }

  dispose(): void {
    this.normal.dispose();
  }
}
