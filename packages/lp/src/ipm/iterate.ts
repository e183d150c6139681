import type { Columns } from '../columns';
import { maxAbs } from '../columns';
import { addMultiple, addTransposed, dot } from '../normal/vectors';
import type { StandardForm } from './standard-form';

/** This share of the slack of a distant bound is noise, which no step could remove. */
const ROUND_OFF = 1e-15;

/** A point or a direction: x, the rows' duals y, and for each bound its slack s and its dual z. */
export class Variables {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;

  constructor({ A, bound }: StandardForm) {
    this.x = new Float64Array(A.cols);
    this.y = new Float64Array(A.rows);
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
  /** cost − Aᵀ y − Σ side · z. */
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

  constructor(
    readonly form: StandardForm,
    private readonly byRows: Columns,
  ) {
    super(form);
    this.rowResidual = this.y.slice();
    this.boundResidual = this.s.slice();
    this.dualResidual = this.x.slice();
  }

  move(direction: Variables, primalStep: number, dualStep: number): void {
    addMultiple(this.x, primalStep, direction.x);
    addMultiple(this.s, primalStep, direction.s);
    addMultiple(this.y, dualStep, direction.y);
    addMultiple(this.z, dualStep, direction.z);
    this.measure();
  }

  measure(): void {
    const { x, y, s, z, rowResidual, boundResidual, dualResidual } = this;
    const { A, b, cost, offset, column, side, bound } = this.form;
    addTransposed(this.byRows, x, -1, b, rowResidual);
    addTransposed(A, y, -1, cost, dualResidual);
    let boundTerms = 0;
    for (let k = 0; k < s.length; k++) {
      boundResidual[k] = side[k] * (x[column[k]] - bound[k]) - s[k];
      if (Math.abs(boundResidual[k]) < ROUND_OFF * s[k]) boundResidual[k] = 0;
      dualResidual[column[k]] -= side[k] * z[k];
      boundTerms += side[k] * z[k] * bound[k];
    }
    this.primalInfeasibility = Math.max(maxAbs(rowResidual), maxAbs(boundResidual));
    this.dualInfeasibility = maxAbs(dualResidual);
    this.primalSize = maxAbs(x);
    this.dualSize = maxAbs(y);
    this.objective = offset + dot(cost, x);
    this.dualObjective = offset + dot(b, y) + boundTerms;
    this.mu = dot(s, z) / Math.max(1, s.length);
  }
}
