import { addTransposed } from '@taskfront/sparse';
import { ConjugateResiduals, type Weighted } from '../normal/conjugate-residuals';
import type { Blocks, Kkt } from './kkt';

/** The largest residuals of the two sets of equations. */
export interface Errors {
  dual: number;
  primal: number;
}

const MOST_STEPS = 10;

/** Newton's equations as they are, to refine the solutions of a factor that was shifted or guarded. */
export class Refinement {
  /** Over the goals. */
  private readonly residual: Float64Array;
  private readonly work: Float64Array;
  private readonly search = new ConjugateResiduals(MOST_STEPS);

  constructor(
    private readonly blocks: Blocks,
    private readonly D: Float64Array,
  ) {
    this.residual = new Float64Array(blocks.A.cols + blocks.A.rows);
    this.work = this.residual.slice();
  }

  /** Improves `solution` until its errors are within the goals, if it can. Returns them as they were, and as they are. */
  async run(
    kkt: Pick<Kkt, 'solve'>,
    rhs: Float64Array,
    solution: Float64Array,
    goals: Errors,
  ): Promise<[before: Errors, after: Errors]> {
    const { residual, work } = this;
    const first = this.subtractProduct(rhs, solution, residual);
    if (first.dual <= goals.dual && first.primal <= goals.primal) return [first, first];
    const [dualWeight, primalWeight] = [1 / goals.dual, 1 / goals.primal];
    this.rescale(residual, dualWeight, primalWeight, residual);
    const equations: Weighted = {
      solve: (weighted, out) => {
        this.rescale(weighted, goals.dual, goals.primal, work);
        return kkt.solve(work, out);
      },
      multiply: (vector, out) => {
        this.subtractProduct(out.fill(0), vector, out);
        this.rescale(out, -dualWeight, -primalWeight, out);
      },
    };
    await this.search.run(equations, solution, residual);
    return [first, this.subtractProduct(rhs, solution, residual)];
  }

  /** out = base − K v. */
  private subtractProduct(base: Float64Array, v: Float64Array, out: Float64Array): Errors {
    const { A, byRows, coupling } = this.blocks;
    const { D } = this;
    for (let j = 0; j < D.length; j++) out[j] = base[j] - D[j] * v[j];
    if (coupling) addTransposed(coupling, v, -1, out, out);
    return {
      dual: addTransposed(A, v.subarray(A.cols), 1, out, out),
      primal: addTransposed(byRows, v, -1, base.subarray(A.cols), out.subarray(A.cols)),
    };
  }

  private rescale(vector: Float64Array, dual: number, primal: number, out: Float64Array): void {
    const { cols } = this.blocks.A;
    for (let j = 0; j < cols; j++) out[j] = dual * vector[j];
    for (let i = cols; i < out.length; i++) out[i] = primal * vector[i];
  }
}
