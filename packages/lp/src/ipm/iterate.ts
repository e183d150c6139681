import { addMultiple, addTransposed, dot } from '@taskfront/sparse';
import { maxAbs } from '../columns';
import type { StandardForm } from './standard-form';

/** This share of the slack of a distant bound is noise, which no step could remove. */
const ROUND_OFF = 1e-15;

/** A point or a direction: x, the rows' duals y, and for each bound its slack s and its dual z. */
export class Variables {
  /** x and then y. */
  readonly xy: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;

  constructor({ A, bound }: StandardForm) {
    this.xy = new Float64Array(A.cols + A.rows);
    this.x = this.xy.subarray(0, A.cols);
    this.y = this.xy.subarray(A.cols);
    this.s = new Float64Array(bound.length);
    this.z = new Float64Array(bound.length);
  }
}

/** The current point, with s and z positive, and how far it is from optimal. */
export class Iterate extends Variables {
  /** b − A x. */
  readonly rowResidual: Float64Array;
  /** side · (x − bound) − s. */
  readonly boundResidual: Float64Array;
  /** cost + Q x − Aᵀ y − Σ side · z. */
  readonly dualResidual: Float64Array;
  primalInfeasibility = 0;
  dualInfeasibility = 0;
  /** The largest entries of x and of y. */
  primalSize = 0;
  dualSize = 0;
  objective = 0;
  dualObjective = 0;
  /** The mean of s · z. */
  mu = 0;

  constructor(readonly form: StandardForm) {
    super(form);
    this.rowResidual = this.y.slice();
    this.boundResidual = this.s.slice();
    this.dualResidual = this.x.slice();
  }

  /** Takes a step, and measures the new point in the same passes. A NaN anywhere reaches an objective or μ. */
  move({ x: dx, y: dy, s: ds, z: dz }: Variables, primalStep: number, dualStep: number): void {
    const { x, y, s, z, boundResidual, dualResidual } = this;
    const { A, byRows, b, cost, offset, column, side, bound } = this.form;
    let objective = offset;
    let primalSize = 0;
    for (let j = 0; j < x.length; j++) {
      const value = x[j] + primalStep * dx[j];
      x[j] = value;
      objective += cost[j] * value;
      if (Math.abs(value) > primalSize) primalSize = Math.abs(value);
    }
    addMultiple(y, dualStep, dy);
    dualResidual.set(cost);
    const quadratic = this.addCurvature();
    let infeasibility = addTransposed(byRows, x, -1, b, this.rowResidual);
    let dualObjective = offset + dot(b, y);
    let products = 0;
    for (let k = 0; k < s.length; k++) {
      const j = column[k];
      const slack = s[k] + primalStep * ds[k];
      const dual = z[k] + dualStep * dz[k];
      const signedDual = side[k] * dual;
      let residual = side[k] * (x[j] - bound[k]) - slack;
      if (Math.abs(residual) < ROUND_OFF * slack) residual = 0;
      if (Math.abs(residual) > infeasibility) infeasibility = Math.abs(residual);
      s[k] = slack;
      z[k] = dual;
      boundResidual[k] = residual;
      dualResidual[j] -= signedDual;
      dualObjective += signedDual * bound[k];
      products += slack * dual;
    }
    this.primalInfeasibility = infeasibility;
    this.dualInfeasibility = addTransposed(A, y, -1, dualResidual, dualResidual);
    this.primalSize = primalSize;
    this.dualSize = maxAbs(y);
    this.objective = objective + quadratic;
    this.dualObjective = dualObjective - quadratic;
    this.mu = products / Math.max(1, s.length);
  }

  /** Adds Q x to the dual residual, which holds the costs, and returns ½ xᵀQx. */
  private addCurvature(): number {
    const { x, dualResidual } = this;
    const { curvature, coupling, cost } = this.form;
    if (!curvature) return 0;
    for (let j = 0; j < x.length; j++) dualResidual[j] = curvature[j] * x[j];
    if (coupling) addTransposed(coupling, x, 1, dualResidual, dualResidual);
    const quadratic = dot(x, dualResidual) / 2;
    addMultiple(dualResidual, 1, cost);
    return quadratic;
  }
}
