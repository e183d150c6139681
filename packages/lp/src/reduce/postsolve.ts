import { type Columns, dotColumn } from '../columns';
import { AT_LOWER, AT_UPPER, BASIC, gradient, type LpModel, type Outcome, opposite } from '../problem/model';

export interface ForcedColumn {
  col: number;
  value: number;
  entry: number;
  status: number;
}

/** A reduction that must be undone. A redundant row needs none: it is basic, with a dual of zero. */
export type Step = Fixed | Slack | Forcing | Singleton;
/** Without a `status` the bounds were equal, and the reduced cost picks the side. */
type Fixed = { kind: 'fixed'; col: number; value: number; status: number | undefined };
type Slack = { kind: 'slack'; row: number; col: number; entry: number; rhs: number; dual: number };
type Forcing = { kind: 'forcing'; row: number; side: number; columns: ForcedColumn[] };
type Singleton = {
  kind: 'singleton';
  row: number;
  col: number;
  entry: number;
  givesLower: boolean;
  givesUpper: boolean;
  fixes: boolean;
};

/** What presolve did: the rows and columns that it kept, and its steps in order. */
export interface Trail {
  original: LpModel;
  byRows: Columns;
  rows: Int32Array;
  cols: Int32Array;
  steps: Step[];
}

/** Restores values, duals, basis and ray. A ray is a solution of the problem without costs and right-hand sides. */
export function postsolve(trail: Trail, outcome: Outcome): Outcome {
  const { x, y, basis } = new Undo(trail, 1, outcome.x, outcome.y, outcome.basis).run();
  const restored: Outcome = { status: outcome.status, x, y, basis: outcome.basis && basis };
  if (outcome.ray && outcome.status === 'infeasible') restored.ray = new Undo(trail, 0, outcome.x, outcome.ray).run().y;
  else if (outcome.ray) restored.ray = new Undo(trail, 0, outcome.ray, outcome.y).run().x;
  return restored;
}

class Undo {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly basis: Uint8Array;
  private readonly rowStatus: Uint8Array;
  private readonly isVertex: boolean;
  private readonly gradient: Float64Array;

  /** `weight` multiplies costs and right-hand sides: 1 for a point, 0 for a ray. */
  constructor(
    private readonly trail: Trail,
    private readonly weight: number,
    x: Float64Array,
    y: Float64Array,
    basis?: Uint8Array,
  ) {
    const { rows, cols, original } = trail;
    this.x = new Float64Array(original.A.cols);
    this.y = new Float64Array(original.A.rows);
    this.basis = new Uint8Array(original.A.cols + original.A.rows).fill(BASIC);
    this.rowStatus = this.basis.subarray(original.A.cols);
    this.isVertex = basis !== undefined;
    for (let j = 0; j < cols.length; j++) this.x[cols[j]] = x[j];
    for (let i = 0; i < rows.length; i++) this.y[rows[i]] = y[i];
    this.gradient = original.Q ? gradient(original, this.withFixedValues()) : original.cost;
    if (!basis) return;
    for (let j = 0; j < cols.length; j++) this.basis[cols[j]] = basis[j];
    for (let i = 0; i < rows.length; i++) this.rowStatus[rows[i]] = basis[cols.length + i];
  }

  run(): this {
    const { steps } = this.trail;
    // With these in y from the start, the original costs give the right reduced costs at every step.
    for (const step of steps) if (step.kind === 'slack') this.y[step.row] += this.weight * step.dual;
    for (let s = steps.length - 1; s >= 0; s--) {
      const step = steps[s];
      if (step.kind === 'fixed') this.fixed(step);
      else if (step.kind === 'slack') this.slack(step);
      else if (step.kind === 'forcing') this.forcing(step);
      else this.singleton(step);
    }
    return this;
  }

  /** x, complete in every column that has entries in Q. */
  private withFixedValues(): Float64Array {
    const x = this.x.slice();
    for (const step of this.trail.steps) {
      if (step.kind === 'fixed') x[step.col] = step.value;
      else if (step.kind === 'forcing') for (const { col, value } of step.columns) x[col] = value;
    }
    return x;
  }

  private reducedCost(col: number): number {
    return this.weight * this.gradient[col] - dotColumn(this.trail.original.A, col, this.y);
  }

  private fixed({ col, value, status }: Fixed): void {
    this.x[col] = this.weight * value;
    this.basis[col] = status ?? (this.reducedCost(col) >= 0 ? AT_LOWER : AT_UPPER);
  }

  /** Columns that were removed earlier are still zero here, and `rhs` is net of them. */
  private slack({ row, col, entry, rhs }: Slack): void {
    this.x[col] = (this.weight * rhs - dotColumn(this.trail.byRows, row, this.x)) / entry;
    const status = this.rowStatus[row];
    this.basis[col] = status === BASIC || entry < 0 ? status : opposite(status);
    this.rowStatus[row] = this.y[row] >= 0 ? AT_LOWER : AT_UPPER;
  }

  /** The row takes the smallest dual that gives all its columns' reduced costs the right sign. */
  private forcing({ row, side, columns }: Forcing): void {
    const sign = side === AT_LOWER ? 1 : -1;
    let dual = 0;
    let basic = -1;
    for (const { col, value, entry, status } of columns) {
      this.x[col] = this.weight * value;
      this.basis[col] = status;
      const needed = (sign * this.reducedCost(col)) / entry;
      if (needed <= dual) continue;
      dual = needed;
      basic = col;
    }
    if (basic < 0) return;
    this.y[row] += sign * dual;
    this.basis[basic] = BASIC;
    this.rowStatus[row] = side;
  }

  /** If the column rests on a bound that was the row's, the reduced cost becomes the row's dual. */
  private singleton({ row, col, entry, givesLower, givesUpper, fixes }: Singleton): void {
    if (this.isVertex && this.basis[col] === BASIC) return;
    const reducedCost = this.reducedCost(col);
    if (fixes || !this.isVertex) this.basis[col] = reducedCost >= 0 ? AT_LOWER : AT_UPPER;
    const side = this.basis[col];
    if (!(side === AT_LOWER ? givesLower : givesUpper)) return;
    this.y[row] += reducedCost / entry;
    this.basis[col] = BASIC;
    this.rowStatus[row] = entry > 0 ? side : opposite(side);
  }
}
