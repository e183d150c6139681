import { addTransposed } from '@taskfront/sparse';
import { weigh } from '../columns';
import type { NormalSystem } from '../normal/system';
import type { TinyNormal } from '../normal/tiny';
import type { Cost, Kkt } from './kkt';

/** Eliminates Δx. With Θ = D⁻¹: A Θ Aᵀ Δy = r − A Θ g, and Δx = Θ (g + Aᵀ Δy). All error lands in A Δx = r. */
export class PrimalNormal implements Kkt {
  readonly name = 'normal';
  readonly earlyRows = new Int32Array(0);

  constructor(
    private readonly normal: NormalSystem | TinyNormal,
    readonly cost: Cost,
  ) {}

  factorize(D: Float64Array, _shift: Float64Array, signal: AbortSignal | undefined): Promise<void> {
    const { theta } = this.normal;
    for (let j = 0; j < theta.length; j++) theta[j] = 1 / D[j];
    return this.normal.factorize(signal);
  }

  async solve(rhs: Float64Array, out: Float64Array): Promise<void> {
    const { theta, split } = this.normal;
    const dy = out.subarray(theta.length);
    weigh(theta, rhs, out);
    addTransposed(split.byRows, out, -1, rhs.subarray(theta.length), dy);
    await this.normal.solve(dy, dy);
    addTransposed(split.A, dy, 1, rhs, out);
    weigh(theta, out, out);
  }

  dispose(): void {
    this.normal.dispose();
  }
}
