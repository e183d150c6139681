// What `solve` reports of its answers, as the command itself measures them.
import {
  type AnyMatrix,
  type AnyVectors,
  backwardError,
  ComplexMatrix,
  isComplexVector,
  largestMagnitude,
  lengthOf,
} from '@taskfront/sparse';
import { type Row, scientific } from './report';

type Vector = AnyVectors[number];

const partsOf = (vector: Vector): Float64Array[] => (isComplexVector(vector) ? [vector.re, vector.im] : [vector]);

/** ‖b − A x‖₂. */
function residualNorm(A: AnyMatrix, x: Vector, b: Vector): number {
  const [re, im] = partsOf(x);
  const products =
    A instanceof ComplexMatrix ? partsOf(A.multiply({ re, im })) : partsOf(x).map((part) => A.multiply(part));
  const given = partsOf(b);
  return Math.hypot(...products.map((part, k) => lengthOf(part.map((value, i) => (given[k]?.[i] ?? 0) - value))));
}

function errorOf(A: AnyMatrix, x: Vector, b: Vector): number {
  if (A instanceof ComplexMatrix) return backwardError(A, x, b);
  return Math.max(...partsOf(x).map((part, k) => backwardError(A, part, partsOf(b)[k])));
}

/** The worst of the right-hand sides. A least-squares residual need not be small, so the solver's own error stands for that. */
export function accuracyOf(A: AnyMatrix, x: AnyVectors, b: AnyVectors, reported = 0): { figures: object; rows: Row[] } {
  if (A.rows === A.cols) {
    const error = largestMagnitude(x.map((solution, k) => errorOf(A, solution, b[k])));
    return { figures: { backwardError: error }, rows: [['backward error', scientific(error)]] };
  }
  const residualNorms = x.map((solution, k) => residualNorm(A, solution, b[k]));
  const norm = largestMagnitude(residualNorms);
  const rows: Row[] = [
    ['residual norm', norm.toPrecision(7) + (x.length > 1 ? ', the largest' : '')],
    ['backward error', scientific(reported)],
  ];
  return { figures: { residualNorm: norm, residualNorms, backwardError: reported }, rows };
}
