import { TaskfrontError } from '@taskfront/errors';
import type { SparseMatrix } from '@taskfront/sparse';
import { type Columns, checkedColumns, maxAbs, multiply, transpose } from '../columns';
import { BASIS_RULES, type BasisLuOptions } from '../lu/basis-options';
import { SparseVector } from '../lu/sparse-vector';
import { BOOLEAN, checkFields } from '../options';
import { powerOfTwoNear, scaleMatrix } from '../reduce/scale';
import { FrontalLu } from './frontal-lu';
import { markowitzLu, planFronts, type SquareLu } from './strategy';

export type LuOptions = Pick<BasisLuOptions, 'pivotThreshold' | 'singularTolerance'>;

export interface LuStats {
  /** The entries of L and U, with one diagonal. */
  entries: number;
  /** 'frontal' is chosen for a nearly symmetric pattern with much fill, such as a mesh's. */
  strategy: 'markowitz' | 'frontal';
}

/** Refinement ends at this backward error, or when a step no longer halves it. */
const CONVERGED = 2 ** -52;
const MAX_REFINEMENTS = 10;
/** A solve that ends above this backward error is not returned. */
const ACCEPTABLE = 1e-12;
/** Rows and columns are equilibrated, so a pivot under this is rounding error. */
const SINGULAR_TOLERANCE = 1e-13;

/** Factorizes a square matrix, symmetric or not, on the calling thread. */
export function factorizeLu(A: SparseMatrix, options: LuOptions = {}): LuFactor {
  const { pivotThreshold, singularTolerance } = BASIS_RULES;
  checkFields('The options of factorizeLu', options, { pivotThreshold, singularTolerance });
  const matrix = checkedColumns(A);
  if (A.rows !== A.cols) {
    throw new TaskfrontError('INVALID_INPUT', `An LU needs a square matrix, but this one is ${A.rows} × ${A.cols}.`);
  }
  try {
    return new LuFactor(matrix, options);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const message = `The LU of this matrix of order ${A.rows} does not fit in memory. A smaller pivotThreshold fills in less.`;
    throw new TaskfrontError('TOO_LARGE', message, { cause });
  }
}

/** A or its transpose, with what a solve scales by on the way in and out. */
interface System {
  matrix: Columns;
  norm: number;
  before: Float64Array;
  after: Float64Array;
}

/** The LU of a square matrix. */
export class LuFactor {
  private lu: SquareLu;
  private threshold: number;
  private readonly factorize: () => SquareLu;
  private readonly plain: System;
  private transposed: System | undefined;

  /** @internal */
  constructor(matrix: Columns, { pivotThreshold = 0.1, singularTolerance = SINGULAR_TOLERANCE }: LuOptions) {
    const [rowScale, colScale] = equilibrate(matrix);
    const scaled = scaleMatrix(matrix, rowScale, colScale);
    const fronts = planFronts(scaled);
    this.plain = { matrix, norm: rowSumNorm(matrix), before: rowScale, after: colScale };
    this.threshold = pivotThreshold;
    this.factorize = () => {
      const { threshold } = this;
      const lu = fronts
        ? new FrontalLu(scaled, fronts, threshold, singularTolerance)
        : markowitzLu(scaled, threshold, singularTolerance);
      if (lu.dependent.length > 0) throw singular(lu.dependent, matrix.cols);
      return lu;
    };
    this.lu = this.factorize();
  }

  get stats(): LuStats {
    return { entries: this.lu.entries, strategy: this.lu instanceof FrontalLu ? 'frontal' : 'markowitz' };
  }

  /** Solves A x = b, or with `transpose` Aᵀx = b, and refines x to a backward error of at most 1e-12. */
  solve(b: ArrayLike<number>, options: { transpose?: boolean } = {}): Float64Array {
    checkFields('The options of solve', options, { transpose: BOOLEAN });
    const rhs = new SparseVector(this.plain.matrix.rows).assign(b).values;
    const system = options.transpose ? this.transposedSystem() : this.plain;
    let { x, error } = this.refine(system, rhs);
    if (!(error <= ACCEPTABLE) && this.threshold < 1) {
      this.threshold = 1;
      this.lu = this.factorize();
      ({ x, error } = this.refine(system, rhs));
    }
    if (error <= ACCEPTABLE) return x;
    const cause = Number.isFinite(error) ? `has a backward error of ${error.toExponential(1)}` : 'overflows';
    throw new TaskfrontError('INACCURATE', `The solution ${cause}. The matrix is nearly singular, or needs rescaling.`);
  }

  private transposedSystem(): System {
    if (!this.transposed) {
      const matrix = transpose(this.plain.matrix);
      this.transposed = { matrix, norm: rowSumNorm(matrix), before: this.plain.after, after: this.plain.before };
    }
    return this.transposed;
  }

  private refine(system: System, b: Float64Array): { x: Float64Array; error: number } {
    let best = { x: new Float64Array(b.length) as Float64Array, error: Infinity };
    let residual = b;
    for (let step = 0; step <= MAX_REFINEMENTS; step++) {
      const x = this.corrected(system, best.x, residual);
      residual = multiply(system.matrix, x);
      for (let i = 0; i < b.length; i++) residual[i] = b[i] - residual[i];
      const size = maxAbs(residual);
      const error = size === 0 ? 0 : size / (system.norm * maxAbs(x) + maxAbs(b));
      const isHalved = error < best.error / 2;
      if (error < best.error) best = { x, error };
      if (!isHalved || error <= CONVERGED) break;
    }
    return best;
  }

  /** x plus the solution for `residual`. That is brought near 1 first, so that the solve drops none of it as tiny. */
  private corrected(system: System, x: Float64Array, residual: Float64Array): Float64Array {
    const scaled = residual.map((entry, i) => entry * system.before[i]);
    const unit = powerOfTwoNear(maxAbs(scaled));
    for (let i = 0; i < x.length; i++) scaled[i] /= unit;
    const step = this.lu.solve(scaled, system !== this.plain);
    return x.map((entry, j) => entry + step[j] * unit * system.after[j]);
  }
}

function singular(dependent: number[], size: number): TaskfrontError {
  const [index] = dependent;
  const message =
    `The matrix is singular: its rank is ${size - dependent.length} of ${size}, and column ${index}, counting from ` +
    '0, depends on the others. Look for a missing or repeated equation; BasisLu lists every dependent column.';
  return new TaskfrontError('SINGULAR', message, { index });
}

/** Powers of two that bring the largest entry of each row, and then of each column, near 1. */
function equilibrate({ rows, cols, colPtr, rowIdx, values }: Columns): [Float64Array, Float64Array] {
  const largest = new Float64Array(rows);
  for (let p = 0; p < values.length; p++) largest[rowIdx[p]] = Math.max(largest[rowIdx[p]], Math.abs(values[p]));
  const rowScale = largest.map((size) => powerOfTwoNear(1 / size));
  const colScale = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    let size = 0;
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) size = Math.max(size, Math.abs(values[p]) * rowScale[rowIdx[p]]);
    colScale[j] = powerOfTwoNear(1 / size);
  }
  return [rowScale, colScale];
}

function rowSumNorm({ rows, rowIdx, values }: Columns): number {
  const sums = new Float64Array(rows);
  for (let p = 0; p < values.length; p++) sums[rowIdx[p]] += Math.abs(values[p]);
  return maxAbs(sums);
}
