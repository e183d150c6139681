// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public

import { invalid, warnOfExtraArguments } from '@taskfront/errors';
import { checkArray } from './arguments';
import { BlockMatrix } from './block-matrix';
import { checkStructure } from './checks';
import { ComplexMatrix, isComplexVector } from './complex-matrix';
import type { MathjsMatrix } from './conversions';
import { largestMagnitude, moduli, normInf, roundingOf } from './norms';
import { isSeveral, ownMatrix, ownVector } from './operands';
import type { SparseMatrix } from './sparse-matrix';
import { type Scalable, transposeColumns } from './storage/columns';
import type { ComplexVector } from './storage/complex-columns';

type Real = ArrayLike<number>;
type Vector = Real | ComplexVector<Real> | MathjsMatrix;
type Matrix = SparseMatrix | BlockMatrix | ComplexMatrix | MathjsMatrix;

/** b − Σ sign · A x. The sums are compensated, or the rounding in a long row would be all that it shows. */
function residualOf(b: Real, products: [A: Scalable | undefined, x: Real | undefined, sign: number][]): Float64Array {
  const residual = Float64Array.from(b);
  const lost = new Float64Array(residual.length);
  function subtract(i: number, term: number): void {
    lost[i] += roundingOf(residual[i], -term);
    residual[i] -= term;
  }
  for (const [A, x, sign] of products) {
    if (!A || !x) continue;
    const { cols, colPtr, rowIdx, values, symmetric } = A;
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

/** The real part, and the imaginary one if there is one. */
function partsOfVector(given: Vector, name: string, length: number): Real[] {
  const parts = isComplexVector(given) ? [given.re, given.im] : [ownVector(given, name)];
  for (const part of parts) checkArray(part, name, length);
  return parts;
}

function partsOfMatrix(given: Matrix): Scalable[] {
  if (given instanceof ComplexMatrix) {
    const Z = given.expanded();
    return [Z.re, Z.im].map((values) => ({ ...Z, values, symmetric: false }));
  }
  const A = ownMatrix(given);
  if (A instanceof BlockMatrix) return [A.view()];
  // The fields of a matrix serve without its class, as after a structured clone.
  if (!A?.colPtr) checkStructure(A);
  return [A];
}

/** Rows of one number each, which arithmetic reads as that number. */
const isColumn = (b: readonly unknown[], n: number): boolean => n > 1 && (b[0] as Real | undefined)?.length === 1;

const largestOf = ([re, im]: Real[]): number => largestMagnitude(im ? moduli(re, im) : re);

/** b − A x, in parts. An imaginary part that is absent is zero. */
function residualInParts([re, im]: Scalable[], [u, v]: Real[], [f, g]: Real[]): Real[] {
  if (!(im || v || g)) return [residualOf(f, [[re, u, 1]])];
  // biome-ignore format: a formula
  return [residualOf(f, [[re, u, 1], [im, v, -1]]), residualOf(g ?? new Float64Array(f.length), [[re, v, 1], [im, u, 1]])];
}

/**
 * ‖b − Ax‖∞ / (‖A‖∞‖x‖∞ + ‖b‖∞), for whatever `solve` takes; of arrays of vectors, the worst. A stable solve of a square
 * system leaves it near 1e-16. With `transpose`, it is that of Aᵀx = b.
 */
export function backwardError(
  A: Matrix,
  x: Vector | readonly Vector[],
  b: Vector | readonly Vector[],
  options?: { transpose?: boolean },
): number {
  warnOfExtraArguments('backwardError', arguments, 3, ['transpose']);
  const parts = partsOfMatrix(A).map((part) =>
    options?.transpose && !part.symmetric ? { ...transposeColumns(part), symmetric: false } : part,
  );
  const [re, im] = parts;
  const [xs, bs] = (isSeveral(b, re.rows) && !isColumn(b, re.rows) ? [x, b] : [[x], [b]]) as Vector[][];
  if (!Array.isArray(xs) || xs.length !== bs.length)
    throw invalid(`b is an array of ${bs.length} vectors, so x must be an array of as many.`);
  const norm = normInf(im ? { ...re, values: moduli(re.values, im.values) } : re);
  const errors = Array.from(bs, (side, c) => {
    const [given, solution] = [partsOfVector(side, 'b', re.rows), partsOfVector(xs[c], 'x', re.cols)];
    const size = largestOf(residualInParts(parts, solution, given));
    return size === 0 ? 0 : size / (norm * largestOf(solution) + largestOf(given));
  });
  return largestMagnitude(errors);
}
