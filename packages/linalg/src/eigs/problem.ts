// The caller's matrices, checked and copied as real lower triangles.
import { invalid, TaskfrontError } from '@taskfront/errors';
import { checked, checkValues, type Matrix } from '@taskfront/multifrontal';
import { ComplexMatrix, lowerTriangle, type MathjsMatrix, ownMatrix, SparseMatrix } from '@taskfront/sparse';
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

/** The caller may change any array as soon as `eigs` has returned its promise. */
function copyOf(A: SparseMatrix): SparseMatrix {
  const [rowIdx, values] = [A.rowIdx.slice(0, A.nnz), A.values.slice(0, A.nnz)];
  return SparseMatrix.wrap({ ...A, colPtr: A.colPtr.slice(), rowIdx, values, groups: A.groups?.slice() });
}

export interface Problem {
  A: SparseMatrix;
  /** Its pattern has the whole diagonal, which the test of its kind changes. */
  M: SparseMatrix;
  /** Whether M was given. */
  hasMass: boolean;
  /** A complex problem has each eigenvalue twice in its real form: for x, and for i x. */
  copies: 1 | 2;
}

export function problemOf(givenA: AnyMatrix, givenM: AnyMatrix | undefined): Problem {
  const isComplex = givenA instanceof ComplexMatrix || givenM instanceof ComplexMatrix;
  const copies = isComplex ? 2 : 1;
  const A = copyOf(symmetricPart(givenA, 'A', isComplex));
  const I = SparseMatrix.identity(A.cols);
  const M = givenM === undefined ? I : symmetricPart(givenM, 'M', isComplex);
  if (M.cols !== A.cols) throw invalid(`A has order ${A.cols / copies}, but M has order ${M.cols / copies}.`);
  return { A, M: M === I ? I : copyOf(M.add(I, 0)), hasMass: givenM !== undefined, copies };
}
