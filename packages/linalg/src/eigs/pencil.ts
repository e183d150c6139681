// The pair of matrices in A x = λ M x, in units that make the ratios of their softer rows about 1.
import { Residual } from '@taskfront/multifrontal';
import { largestMagnitude, SparseMatrix, square, unitFor } from '@taskfront/sparse';
import { exactForm } from './exact-form';
import type { Problem } from './problem';
import { inverseRoots, scaledRowSums, unitsOf } from './units';

/** A vector as the matrices themselves see it. */
export interface Measured {
  /** The Rayleigh quotient, and the same with the magnitudes of all its terms. */
  value: number;
  terms: number;
  /** ‖A x − λ M x‖ beside the norm of its terms. Each row is weighted, so that a penalty hides no other. */
  backwardError: number;
}

export interface Pair extends Measured {
  vector: Float64Array<ArrayBuffer>;
  /** Whether it is i x for the x before it. */
  isCopy: boolean;
}

/** In the pencil's units: an eigenvalue this small is as good as zero, and a shift this far from one can be factorized. */
export const NEAR = 1e-11;
/** In buckling, an eigenvalue is infinite if xᵀM x is no more than this share of its terms, or if it is as large as that. */
const CANCELLED = 1e-14;
export const LARGEST_LOAD = 1e15;
/** In the pencil's units, the ratio of a soft row. Less asks more of the mode of an empty row, and may take more rounds. */
const SOFT_ROW = 1 / 16;
/** A quadratic form whose terms are this many times its value is summed again without round-off. */
const CANCELLING = 1e5;
/** Buckling has no bounds. Most of its eigenvalues lie within these. */
const MOST_LOADS = [-100, 100] as const;

/** i x, in the real form. */
export const timesI = (x: Float64Array): Float64Array<ArrayBuffer> => x.map((_, k) => (k & 1 ? x[k - 1] : -x[k + 1]));

export class Pencil {
  readonly A: SparseMatrix;
  readonly M: SparseMatrix;
  readonly n: number;
  readonly copies: 1 | 2;
  /** The matrix of the inner product: M, or A in buckling. Without one, it is the identity. */
  readonly metric: SparseMatrix | undefined;
  /** The length of each unknown in that inner product is 1 / spans[i]. Where it has none, this is 0. */
  readonly spans: Float64Array;
  /** The caller's eigenvalues and eigenvectors are these multiples of the pencil's. */
  readonly valueUnit: number;
  readonly vectorUnit: number;
  /** See Units. The radius is the larger in magnitude. */
  readonly bounds: readonly [low: number, high: number];
  readonly radius: number;
  /** The sizes of the rows of A and of M. */
  private readonly stiffness: Float64Array;
  private readonly masses: Float64Array;
  /** Of A and of M. */
  private readonly residuals: Residual[];
  private readonly work: Float64Array[];

  /** A `sign` of −1 turns the spectrum round. In buckling, M is indefinite and A definite. */
  constructor(
    { A, M, hasMass, copies }: Problem,
    sign: 1 | -1,
    readonly isBuckling = false,
  ) {
    const lengths = (isBuckling ? A : M).diagonal();
    for (let i = 0; i < lengths.length; i++) lengths[i] = Math.abs(lengths[i]);
    const masses = isBuckling ? scaledRowSums(M, lengths) : lengths;
    const { unit, bounds, stiffness } = unitsOf(A, masses, !hasMass);
    this.n = A.cols;
    this.copies = copies;
    this.bounds = isBuckling ? MOST_LOADS : sign > 0 ? bounds : [-bounds[1], -bounds[0]];
    this.radius = Math.max(-this.bounds[0], this.bounds[1]);
    this.valueUnit = sign * unit;
    this.vectorUnit = unitFor(Math.sqrt(largestMagnitude(lengths)));
    const area = square(this.vectorUnit);
    const [ofA, ofM] = isBuckling ? [area, area * this.valueUnit] : [area / this.valueUnit, area];
    this.A = A.scale(ofA);
    this.M = M.scale(ofM);
    this.metric = isBuckling ? this.A : hasMass ? this.M : undefined;
    this.spans = inverseRoots(times(lengths, area));
    this.stiffness = times(stiffness, Math.abs(ofA));
    this.masses = times(masses, Math.abs(ofM));

    this.residuals = [this.A, this.M].map(
      (A) => new Residual({ A, transposed: false, equations: this.spans, unknowns: this.spans }),
    );
    this.work = Array.from({ length: 3 }, () => new Float64Array(this.n));
  }

  get hasDiagonalMass(): boolean {
    const { cols, colPtr, rowIdx, values } = this.M;
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) if (rowIdx[p] !== j && values[p] !== 0) return false;
    }
    return true;
  }

  /** Whether M is diagonal and definite, so that the bounds hold. */
  get isBounded(): boolean {
    return !this.metric || (!this.isBuckling && this.hasDiagonalMass && this.M.diagonal().every((mass) => mass > 0));
  }

  /** A − σM. Its pattern is the same for any σ. */
  shifted(shift: number): SparseMatrix {
    const matrix = this.A.subtract(this.M, shift);
    if (!this.isBuckling || Math.abs(shift) < LARGEST_LOAD) return matrix;
    // The count must leave out what round-off makes of a null vector of M.
    return matrix.add(SparseMatrix.fromDiagonal(this.masses), CANCELLED * Math.abs(shift));
  }

  /** The backward error of an infinite eigenvalue is NaN. */
  measure(x: Float64Array): Measured {
    // Against zero, the residuals are −A x and −M x.
    const { stiffness, masses } = this;
    const [zero, ax, mx] = this.work;
    this.residuals[0].compute(x, zero, ax, true);
    this.residuals[1].compute(x, zero, mx, true);
    const [{ terms: aTerms }, { terms: mTerms }] = this.residuals;
    let [energy, mass, aSize, mSize] = [0, 0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      energy -= x[i] * ax[i];
      mass -= x[i] * mx[i];
      aSize += Math.abs(x[i]) * aTerms[i];
      mSize += Math.abs(x[i]) * mTerms[i];
    }
    const value =
      (aSize > CANCELLING * Math.abs(energy) ? exactForm(this.A, x) : energy) /
      (mSize > CANCELLING * Math.abs(mass) ? exactForm(this.M, x) : mass);
    // A mode of a zero row has no terms of its own, so those of a soft row count too.
    const size = Math.abs(value) + SOFT_ROW;
    let [residual, terms] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      const weight = 1 / (stiffness[i] + size * masses[i]);
      residual += weight * square(ax[i] - value * mx[i]);
      terms += weight * square(aTerms[i] + size * mTerms[i]);
    }
    const isInfinite = this.isBuckling && (Math.abs(mass) <= CANCELLED * mSize || size > LARGEST_LOAD);
    return {
      value,
      terms: (aSize + (Math.abs(value) + NEAR) * mSize) / Math.abs(mass),
      backwardError: isInfinite ? Number.NaN : Math.sqrt(residual / terms),
    };
  }
}

/** The pair of a vector of unit length, and in the real form its copy. */
export function pairsOf(pencil: Pencil, vector: Float64Array<ArrayBuffer>): Pair[] {
  const pair = { ...pencil.measure(vector), vector, isCopy: false };
  return pencil.copies === 2 ? [pair, { ...pair, vector: timesI(vector), isCopy: true }] : [pair];
}

function times(vector: Float64Array, factor: number): Float64Array {
  const product = new Float64Array(vector.length);
  for (let i = 0; i < vector.length; i++) product[i] = factor * vector[i];
  return product;
}
