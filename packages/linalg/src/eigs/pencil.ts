// The pair of matrices in A x = λ M x, as real lower triangles in units that make their softer rows about 1.
import { TaskfrontError } from '@taskfront/errors';
import { checked, checkValues, type Matrix, Residual } from '@taskfront/multifrontal';
import {
  ComplexMatrix,
  largestMagnitude,
  lowerTriangle,
  type MathjsMatrix,
  ownMatrix,
  rowSums,
  SparseMatrix,
  square,
  unitFor,
} from '@taskfront/sparse';
import { RealForm } from '../complex/real-form';

export type AnyMatrix = Matrix | MathjsMatrix | ComplexMatrix;

/** In a complex problem, the real form. */
function symmetricPart(given: AnyMatrix, name: string, isComplex: boolean): SparseMatrix {
  const width = given instanceof ComplexMatrix ? 2 : 1;
  const A = given instanceof ComplexMatrix ? new RealForm(1, 'ldl').of(given) : checked(ownMatrix(given));
  checkValues(A);
  try {
    return isComplex && width === 1 ? lowerTriangle(A).kron(SparseMatrix.identity(2)) : lowerTriangle(A);
  } catch (error) {
    if (!(error instanceof TaskfrontError) || error.code !== 'NOT_SYMMETRIC') throw error;
    const needs = `eigs needs ${width === 2 ? 'Hermitian' : 'symmetric'} matrices, but`;
    if (error.row === undefined || error.col === undefined) {
      throw new TaskfrontError('NOT_SYMMETRIC', `${needs} ${name} is ${A.rows / width} × ${A.cols / width}.`);
    }
    const [row, col] = [Math.floor(error.row / width), Math.floor(error.col / width)];
    const cause = `entry (${row}, ${col}) of ${name}, counting from 0, does not match its mirror image`;
    throw new TaskfrontError('NOT_SYMMETRIC', `${needs} ${cause}. If one triangle is implied, mark the matrix so.`, {
      row,
      col,
    });
  }
}

/** `scale` alone would share the pattern, which the caller may change as soon as `eigs` has returned its promise. */
function scaledCopy(A: SparseMatrix, factor: number): SparseMatrix {
  const pattern = { colPtr: A.colPtr.slice(), rowIdx: A.rowIdx.slice(0, A.nnz), groups: A.groups?.slice() };
  return SparseMatrix.wrap({ ...A.scale(factor), ...pattern });
}

/** A vector as the matrices themselves see it. */
export interface Measured {
  /** The Rayleigh quotient, and the same with the magnitudes of all its terms. */
  value: number;
  terms: number;
  /** ‖A x − λ M x‖ beside the norm of its terms. Each row is weighted, so that a penalty hides no other. */
  backwardError: number;
}

/** In the pencil's units: an eigenvalue this small is as good as zero, and a shift this far from one can be factorized. */
export const NEAR = 1e-11;

/**
 * The unit of the eigenvalues is the median ratio of a row of A to its mass. But most rows may hold a penalty or a token
 * mass, so it is at most this multiple of the least ratio, as far as that other share of the median allows.
 */
const MOST_OVER_LEAST = 1e3;
const LEAST_OF_MEDIAN = 1e-100;

export class Pencil {
  readonly A: SparseMatrix;
  readonly M: SparseMatrix;
  readonly n: number;
  readonly hasMass: boolean;
  /** A complex problem has each eigenvalue twice in its real form: for x, and for i x. */
  readonly copies: 1 | 2;
  /** The caller's eigenvalues and eigenvectors are these multiples of the pencil's. */
  readonly valueUnit: number;
  readonly vectorUnit: number;
  /** The largest ratio of a row of A to its mass. With a definite, diagonal M, no eigenvalue is larger. */
  readonly radius: number;
  /** Of A and of M. */
  private readonly residuals: Residual[];
  private readonly work: Float64Array[];

  constructor(givenA: AnyMatrix, givenM: AnyMatrix | undefined) {
    const isComplex = givenA instanceof ComplexMatrix || givenM instanceof ComplexMatrix;
    const A = symmetricPart(givenA, 'A', isComplex);
    const M = givenM === undefined ? SparseMatrix.identity(A.cols) : symmetricPart(givenM, 'M', isComplex);
    this.copies = isComplex ? 2 : 1;
    if (M.cols !== A.cols) {
      throw new TaskfrontError(
        'INVALID_INPUT',
        `A has order ${A.cols / this.copies}, but M has order ${M.cols / this.copies}.`,
      );
    }
    const masses = M.diagonal();
    const ratios = rowSums(A)
      .map((sum, i) => sum / masses[i])
      .filter((ratio) => ratio > 0 && ratio < Number.POSITIVE_INFINITY)
      .sort();
    this.n = A.cols;
    this.hasMass = givenM !== undefined;
    this.vectorUnit = unitFor(Math.sqrt(largestMagnitude(masses)));
    const [least, median] = [ratios[0] ?? 1, ratios[ratios.length >> 1] ?? 1];
    this.valueUnit = 1 / unitFor(Math.max(Math.min(median, MOST_OVER_LEAST * least), LEAST_OF_MEDIAN * median));
    this.radius = (ratios.at(-1) ?? 1) / this.valueUnit;
    this.M = scaledCopy(M, square(this.vectorUnit));
    this.A = scaledCopy(A, square(this.vectorUnit) / this.valueUnit);
    const none = new Float64Array(0);
    this.residuals = [this.A, this.M].map(
      (A) => new Residual({ A, transposed: false, equations: none, unknowns: none }),
    );
    this.work = Array.from({ length: 3 }, () => new Float64Array(this.n));
  }

  /** A − σM. Its pattern is the same for any σ. */
  shifted(shift: number): SparseMatrix {
    return this.A.subtract(this.M, shift);
  }

  measure(x: Float64Array): Measured {
    // Against zero, the residuals are −A x and −M x.
    const [zero, ax, mx] = this.work;
    this.residuals[0].compute(x, zero, ax, true);
    this.residuals[1].compute(x, zero, mx, true);
    const [{ terms: aTerms, sums: aSums }, { terms: mTerms, sums: mSums }] = this.residuals;
    let [energy, mass, aSize, mSize] = [0, 0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      energy -= x[i] * ax[i];
      mass -= x[i] * mx[i];
      aSize += Math.abs(x[i]) * aTerms[i];
      mSize += Math.abs(x[i]) * mTerms[i];
    }
    const value = energy / mass;
    // A mode of a zero row has no terms of its own, so those of a soft row count too.
    const size = Math.abs(value) + 1;
    let [residual, terms] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      const weight = 1 / (aSums[i] + size * mSums[i]);
      residual += weight * square(ax[i] - value * mx[i]);
      terms += weight * square(aTerms[i] + size * mTerms[i]);
    }
    return {
      value,
      terms: (aSize + (Math.abs(value) + NEAR) * mSize) / mass,
      backwardError: Math.sqrt(residual / terms),
    };
  }
}
