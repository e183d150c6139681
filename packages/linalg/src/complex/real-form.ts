// A complex matrix as a real one of twice the order. Entry a + ib becomes a 2×2 block, and a vector alternates its parts:
//
//     [ a  −b ]   is symmetric if Z is Hermitian,        [  a  −b ]   is symmetric if Z is. It negates each
//     [ b   a ]   and definite if Z is;                  [ −b  −a ]   imaginary equation.
import { invalid, TaskfrontError } from '@taskfront/errors';
import { checked, checkVector, ownVector } from '@taskfront/multifrontal';
import {
  allocate,
  type ComplexMatrix,
  type ComplexVector,
  checkCount,
  haveOnePattern,
  isComplexVector,
  isSymmetric,
  partsOf,
  SparseMatrix,
} from '@taskfront/sparse';

export type ComplexInput = ComplexVector<ArrayLike<number>>;

/** The factor of the imaginary equations: 1 in the first form, −1 in the second. */
export type Sign = 1 | -1;

/** The form in which Z is symmetric, if there is one. A real symmetric Z has both, and takes the `preferred`. */
export function signFor(Z: ComplexMatrix, preferred: Sign): Sign {
  if (Z.symmetry !== 'general') return Z.symmetry === 'symmetric' && (preferred < 0 || Z.im.some(Boolean)) ? -1 : 1;
  if (!Z.im.some(Boolean) && preferred > 0) return 1;
  const [re, im] = partsOf(Z);
  return isSymmetric(checked(im)) && isSymmetric(re) ? -1 : 1;
}

type Stored = Pick<ComplexMatrix, 'rows' | 'cols' | 'colPtr' | 'rowIdx' | 're' | 'im'> & { lower: boolean };

/** The triangle of Z if the form is symmetric too; otherwise all its entries. */
function storedFor(Z: ComplexMatrix, sign: Sign): Stored {
  const lower = Z.symmetry === (sign > 0 ? 'hermitian' : 'symmetric');
  return { ...(lower ? Z : Z.expanded()), lower };
}

/** Every block is stored whole, zeros too, so that the ordering keeps its two unknowns together. */
function blockPattern({ rows, cols, colPtr, rowIdx, lower }: Stored): SparseMatrix {
  checkCount(4 * colPtr[cols], 'entries in the real form');
  checkCount(2 * Math.max(rows, cols), 'unknowns in the real form');
  const starts = allocate(Int32Array, 2 * cols + 1);
  const indices = allocate(Int32Array, 4 * colPtr[cols]);
  let count = 0;
  for (let col = 0; col < 2 * cols; starts[++col] = count) {
    for (let p = colPtr[col >> 1], end = colPtr[(col >> 1) + 1]; p < end; p++) {
      if (!lower || 2 * rowIdx[p] >= col) indices[count++] = 2 * rowIdx[p];
      indices[count++] = 2 * rowIdx[p] + 1;
    }
  }
  const arrays = { colPtr: starts, rowIdx: indices.subarray(0, count), values: allocate(Float64Array, count) };
  return SparseMatrix.wrap({ rows: 2 * rows, cols: 2 * cols, ...arrays, symmetric: lower });
}

/** Returns whether all values are finite. */
function fillBlocks({ cols, colPtr, rowIdx, re, im, lower }: Stored, sign: Sign, real: SparseMatrix): boolean {
  const { values } = real;
  let poison = 0;
  for (let j = 0; j < cols; j++) {
    const end = colPtr[j + 1];
    let p = colPtr[j];
    let left = real.colPtr[2 * j];
    let right = real.colPtr[2 * j + 1];
    if (lower && p < end && rowIdx[p] === j) {
      poison += 0 * re[p] + 0 * im[p];
      values[left++] = re[p];
      values[left++] = sign * im[p];
      values[right++] = sign * re[p++];
    }
    for (; p < end; p++, left += 2, right += 2) {
      const a = re[p];
      const b = im[p];
      poison += 0 * a + 0 * b;
      values[left] = a;
      values[left + 1] = sign * b;
      values[right] = -b;
      values[right + 1] = sign * a;
    }
  }
  return poison === 0;
}

function refuseValues({ cols, colPtr, rowIdx, re, im, symmetry }: ComplexMatrix): void {
  for (let col = 0; col < cols; col++) {
    for (let p = colPtr[col]; p < colPtr[col + 1]; p++) {
      const row = rowIdx[p];
      const finite = Number.isFinite(re[p]) && Number.isFinite(im[p]);
      if (finite && !(symmetry === 'hermitian' && row === col && im[p] !== 0)) continue;
      const entry = `Entry (${row}, ${col}) of the matrix, counting from 0, has the parts ${re[p]} and ${im[p]}.`;
      const rule = finite ? 'The diagonal of a Hermitian matrix is real.' : 'Every entry must be finite.';
      throw new TaskfrontError(finite ? 'NOT_SYMMETRIC' : 'INVALID_INPUT', `${entry} ${rule}`, { row, col });
    }
  }
}

function hasRealDiagonal({ cols, colPtr, rowIdx, im }: ComplexMatrix): boolean {
  for (let j = 0; j < cols; j++)
    if (colPtr[j] < colPtr[j + 1] && rowIdx[colPtr[j]] === j && im[colPtr[j]] !== 0) return false;
  return true;
}

/** Makes real forms of one sign. While the pattern stays, it refills the same matrix. */
export class RealForm {
  private last: { of: SparseMatrix; real: SparseMatrix } | undefined;

  constructor(readonly sign: Sign) {}

  /** The result lasts until the next call. */
  of(Z: ComplexMatrix): SparseMatrix {
    if (!(Z.im instanceof Float64Array) || Z.im.length < Z.nnz)
      throw invalid('The matrix is damaged: a field was replaced.');
    const stored = storedFor(Z, this.sign);
    const { rows, cols, colPtr, rowIdx, re: values, lower: symmetric } = stored;
    const pattern = SparseMatrix.wrap({ rows, cols, colPtr, rowIdx, values, symmetric });
    if (this.last?.of.symmetric !== symmetric || !haveOnePattern(this.last.of, pattern)) {
      checked(pattern);
      const copy = { ...pattern, colPtr: colPtr.slice(), rowIdx: rowIdx.slice(), values: new Float64Array(0) };
      this.last = { of: SparseMatrix.wrap(copy), real: blockPattern(stored) };
    }
    const finite = fillBlocks(stored, this.sign, this.last.real);
    if (!finite || (Z.symmetry === 'hermitian' && !hasRealDiagonal(Z))) refuseValues(Z);
    return this.last.real;
  }
}

/** A real vector has no imaginary part. `sign` multiplies that part. */
export function interleave(given: ComplexInput | ArrayLike<number>, n: number, sign: Sign, name: string): Float64Array {
  const { re, im } = isComplexVector(given) ? given : { re: ownVector(given, name), im: undefined };
  if (typeof re === 'number' || isComplexVector(re?.[0])) {
    throw invalid('A complex vector is one { re, im } of two arrays, not an array of complex numbers.');
  }
  checkVector(re, n, isComplexVector(given) ? `re of ${name}` : name);
  if (isComplexVector(given)) checkVector(given.im, n, `im of ${name}`);
  const vector = allocate(Float64Array, 2 * n);
  for (let k = 0; k < n; k++) vector[2 * k] = re[k];
  for (let k = 0; im && k < n; k++) vector[2 * k + 1] = sign * im[k];
  return vector;
}

export function split(vector: Float64Array, sign: Sign): ComplexVector {
  const [re, im] = [new Float64Array(vector.length / 2), new Float64Array(vector.length / 2)];
  for (let k = 0; k < re.length; k++) {
    re[k] = vector[2 * k];
    im[k] = sign * vector[2 * k + 1];
  }
  return { re, im };
}

/** A real factor solves for the two parts of each vector apart. Returns those, and what joins their solutions. */
export function inParts(sides: ComplexVector[]): [Float64Array[], (x: Float64Array<ArrayBuffer>[]) => ComplexVector[]] {
  return [sides.flatMap(({ re, im }) => [re, im]), (x) => sides.map((_, c) => ({ re: x[2 * c], im: x[2 * c + 1] }))];
}
