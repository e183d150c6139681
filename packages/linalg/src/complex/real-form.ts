// A complex matrix as a real one of twice the order. Entry a + ib becomes a 2×2 block, and a vector alternates its parts:
//
//     [ a  −b ]   is symmetric if Z is Hermitian,        [  a  −b ]   is symmetric if Z is. It negates each
//     [ b   a ]   and definite if Z is;                  [ −b  −a ]   imaginary equation.
import { type ErrorCode, invalid, TaskfrontError } from '@taskfront/errors';
import { checked, checkVector, type FactorOptions } from '@taskfront/multifrontal';
import {
  allocate,
  type ComplexColumns,
  ComplexMatrix,
  type ComplexVector,
  checkCount,
  evenedOut,
  firstNotReal,
  haveOnePattern,
  isComplexVector,
  isSymmetric,
  ownVector,
  partsOf,
  SparseMatrix,
  type Standing,
} from '@taskfront/sparse';

export type ComplexInput = ComplexVector<ArrayLike<number>>;

/** The factor of the imaginary equations: 1 in the first form, −1 in the second. */
export type Sign = 1 | -1;

type Kind = FactorOptions['kind'];

const standingFor = (kind: Kind): Standing => (kind === 'auto' ? 'sought' : 'claimed');
const symmetryOf = (sign: Sign): 'hermitian' | 'symmetric' => (sign > 0 ? 'hermitian' : 'symmetric');

/**
 * The form in which Z is symmetric, if there is one. A real symmetric Z has both. It takes the second unless Cholesky needs
 * the first, since a sweep that starts from a real matrix is most often complex symmetric further on.
 */
export function signFor(Z: ComplexMatrix, kind: Kind): Sign {
  if (Z.symmetry === 'hermitian') return 1;
  const [re, im] = partsOf(Z);
  if (Z.symmetry === 'symmetric' && kind !== 'cholesky') return -1;
  checked(im);
  const isSymmetricIn = (sign: Sign): boolean => Boolean(evenedOut(Z.expanded(), symmetryOf(sign), standingFor(kind)));
  if (kind === 'cholesky' && isSymmetricIn(1)) return 1;
  if (isSymmetric(im) && isSymmetric(re)) return -1;
  return kind !== 'lu' && isSymmetricIn(-1) && !isSymmetricIn(1) ? -1 : 1;
}

type Stored = ComplexColumns & { lower: boolean };

/** The triangle of Z if the form is symmetric too; otherwise all its entries. */
function storedFor(Z: ComplexMatrix, sign: Sign): Stored {
  const lower = Z.symmetry === symmetryOf(sign);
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
      // On a Hermitian diagonal, an imaginary part is round-off.
      values[left++] = sign > 0 ? 0 : -im[p];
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

function refusal({ re, im, rowIdx, colPtr }: ComplexMatrix, p: number, code: ErrorCode, rule: string): TaskfrontError {
  const [row, col] = [rowIdx[p], colPtr.findIndex((start) => start > p) - 1];
  const entry = `Entry (${row}, ${col}) of the matrix, counting from 0, has the parts ${re[p]} and ${im[p]}.`;
  return new TaskfrontError(code, `${entry} ${rule}`, { row, col });
}

/** Makes real forms of one sign. While the pattern stays, it refills the same matrix. */
export class RealForm {
  private last: { of: SparseMatrix; real: SparseMatrix } | undefined;

  /** `kind` is the method that the forms are for. */
  constructor(
    readonly sign: Sign,
    readonly kind: Kind,
  ) {}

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
    const { real } = this.last;
    if (!fillBlocks(stored, this.sign, real)) {
      const p = Z.re.findIndex((a, k) => !(Number.isFinite(a) && Number.isFinite(Z.im[k])));
      throw refusal(Z, p, 'INVALID_INPUT', 'Every entry must be finite.');
    }
    const j = Z.symmetry === 'hermitian' ? firstNotReal(Z) : -1;
    if (j >= 0) throw refusal(Z, Z.colPtr[j], 'NOT_SYMMETRIC', 'The diagonal of a Hermitian matrix is real.');
    if (symmetric || this.kind === 'lu') return real;
    // The real solver would judge each part by itself, and take round-off in the smaller for a lack of symmetry.
    const even = evenedOut(stored, symmetryOf(this.sign), standingFor(this.kind));
    if (even && even !== stored) fillBlocks({ ...even, lower: false }, this.sign, real);
    return real;
  }

  /** The matrix that a form of this sign stands for. */
  complexOf(real: SparseMatrix): ComplexMatrix {
    const everyOther = (first: number, n: number) => Int32Array.from({ length: n / 2 }, (_, k) => 2 * k + first);
    const [even, odd] = [0, 1].map((first) => real.submatrix(everyOther(first, real.rows), everyOther(0, real.cols)));
    const [re, im] = [even, odd.scale(this.sign)];
    return ComplexMatrix.fromParts(re, im, { symmetry: 'general' });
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
