import { addMultiple, addTransposed, dot } from '@taskfront/sparse';
import { maxAbs } from '../columns';
import type { Blocks, Kkt } from './kkt';

/** The largest residuals of the two sets of equations. */
export interface Errors {
  dual: number;
  primal: number;
}

/** A step must leave at most this share of the residual, or it counts as idle; and this many in a row end the search. */
const PROGRESS = 0.9;
const PATIENCE = 3;
const MOST_STEPS = 10;

/**
 * Generalized conjugate residuals on Newton's equations as they are, with a factor as the preconditioner. Each pivot
 * that round-off or a shift has spoilt costs about one step, where plain refinement would stall.
 */
export class Refinement {
  /** Over the goals, as are the images. */
  private readonly residual: Float64Array;
  private readonly work: Float64Array;
  private readonly directions: Float64Array[] = [];
  /** The directions' products with the matrix, which are orthonormal. */
  private readonly images: Float64Array[] = [];

  constructor(
    private readonly blocks: Blocks,
    private readonly D: Float64Array,
  ) {
    this.residual = new Float64Array(blocks.A.cols + blocks.A.rows);
    this.work = this.residual.slice();
  }

  /** Improves `solution` until its errors are within the goals, if it can. Returns them as they were, and as they are. */
  async run(
    kkt: Kkt,
    rhs: Float64Array,
    solution: Float64Array,
    goals: Errors,
  ): Promise<[before: Errors, after: Errors]> {
    const { residual, work, directions, images } = this;
    const first = this.subtractProduct(rhs, solution, residual);
    if (first.dual <= goals.dual && first.primal <= goals.primal) return [first, first];
    const [dualWeight, primalWeight] = [1 / goals.dual, 1 / goals.primal];
    this.rescale(residual, dualWeight, primalWeight, residual);
    let squares = dot(residual, residual);
    for (let k = 0, idle = 0; k < MOST_STEPS && idle < PATIENCE; k++) {
      directions[k] ??= work.slice();
      images[k] ??= work.slice();
      const [direction, image] = [directions[k], images[k]];
      this.rescale(residual, goals.dual, goals.primal, work);
      await kkt.solve(work, direction);
      this.subtractProduct(image.fill(0), direction, image);
      this.rescale(image, -dualWeight, -primalWeight, image);
      for (let earlier = 0; earlier < k; earlier++) {
        const share = dot(images[earlier], image);
        addMultiple(image, -share, images[earlier]);
        addMultiple(direction, -share, directions[earlier]);
      }
      const scale = 1 / Math.sqrt(dot(image, image));
      if (!(scale > 0 && scale < Infinity)) break;
      this.rescale(image, scale, scale, image);
      this.rescale(direction, scale, scale, direction);
      const length = dot(image, residual);
      addMultiple(solution, length, direction);
      addMultiple(residual, -length, image);
      if (maxAbs(residual) <= 1) break;
      const left = dot(residual, residual);
      idle = left < PROGRESS ** 2 * squares ? 0 : idle + 1;
      squares = left;
    }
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
