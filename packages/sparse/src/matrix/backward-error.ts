import type { Scalable } from '../scaling/exponents';
import { checkArray } from './arguments';
import { ComplexMatrix, type ComplexVector, isComplexVector } from './complex-matrix';
import { largestMagnitude, moduli, normInf, roundingOf } from './norms';
import type { SparseMatrix } from './sparse-matrix';

type Real = ArrayLike<number>;
type Complex = ComplexVector<Real> | Real;

/** b − Σ sign · A x. The sums are compensated, or the rounding in a long row would be all that it shows. */
function residualOf(b: Real, products: [A: Scalable, x: Real, sign: number][]): Float64Array {
  const residual = Float64Array.from(b);
  const lost = new Float64Array(residual.length);
  function subtract(i: number, term: number): void {
    lost[i] += roundingOf(residual[i], -term);
    residual[i] -= term;
  }
  for (const [{ rows, cols, colPtr, rowIdx, values, symmetric }, x, sign] of products) {
    checkArray(b, 'b', rows);
    checkArray(x, 'x', cols);
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        subtract(rowIdx[p], sign * values[p] * x[j]);
        if (symmetric && rowIdx[p] !== j) subtract(j, sign * values[p] * x[rowIdx[p]]);
      }
    }
  }
  for (let i = 0; i < lost.length; i++) residual[i] += lost[i];
  return residual;
}

function partsOf(vector: Complex, name: string): [Real, Real] {
  if (isComplexVector(vector)) return [vector.re, vector.im];
  checkArray(vector, name);
  return [vector, new Float64Array(vector.length)];
}

/** ‖b − Ax‖∞ / (‖A‖∞‖x‖∞ + ‖b‖∞). A stable solve of a square system leaves it near 1e-16. */
export function backwardError(A: ComplexMatrix, x: Complex, b: Complex): number;
export function backwardError(A: SparseMatrix, x: Real, b: Real): number;
export function backwardError(A: SparseMatrix | ComplexMatrix, x: Complex, b: Complex): number {
  const share = (r: Real, matrix: Scalable, solution: Real, given: Real): number => {
    const size = largestMagnitude(r);
    return size === 0 ? 0 : size / (normInf(matrix) * largestMagnitude(solution) + largestMagnitude(given));
  };
  if (!(A instanceof ComplexMatrix)) {
    checkArray(b as Real, 'b', A.rows);
    return share(residualOf(b as Real, [[A, x as Real, 1]]), A, x as Real, b as Real);
  }
  const Z = A.expanded();
  const [re, im, sizes] = [Z.re, Z.im, moduli(Z.re, Z.im)].map((values) => ({ ...Z, values, symmetric: false }));
  const [[u, v], [f, g]] = [partsOf(x, 'x'), partsOf(b, 'b')];
  // biome-ignore format: a formula
  const r = moduli(residualOf(f, [[re, u, 1], [im, v, -1]]), residualOf(g, [[re, v, 1], [im, u, 1]]));
  return share(r, sizes, moduli(u, v), moduli(f, g));
}
