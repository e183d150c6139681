// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { BOOLEAN, warnOfExtraArguments, warnOfIgnored } from '@taskfront/errors';
import {
  checkFactorOptions,
  type Factor,
  type FactorOptions,
  type Matrix,
  type SolveOptions,
  solveIfSmall,
  takeRightHandSides,
  unchecked,
  type Vector,
  warnOfThreads,
} from '@taskfront/multifrontal';
import { beginCall } from '@taskfront/runtime';
import {
  ComplexMatrix,
  type ComplexVector,
  isComplexVector,
  isSeveral,
  type MathjsMatrix,
  ownMatrix,
} from '@taskfront/sparse';
import { type ComplexRightHandSide, realSides } from './complex/factor';
import { type ComplexInput, inParts, split } from './complex/real-form';
import { factorize, factorizeSync } from './factorize';

export interface SolveSystemOptions extends Omit<FactorOptions, 'schur'> {
  /** Solve Aᵀx = b. */
  transpose?: boolean;
  /** Where there are many solutions, return the one of least 2-norm. */
  leastNorm?: boolean;
}

type RealMatrix = Matrix | MathjsMatrix;
type RealVector = Vector | MathjsMatrix;
type Solution = Float64Array<ArrayBuffer>;

/** The arguments for `factorize` and for the factor's `solve`, which agree in being real or complex. */
interface Prepared {
  A: Matrix;
  options: FactorOptions;
  sides: Vector[];
  call: SolveOptions & { out?: Float64Array[] };
  finish(solutions: Float64Array[]): unknown;
}

/** Checks and copies b first, so that a wrong one is refused before the work. */
function prepare(matrix: RealMatrix | ComplexMatrix, b: unknown, given: SolveSystemOptions): Prepared {
  const kind = given?.kind ?? (given?.signs ? 'ldl' : 'auto');
  checkFactorOptions(typeof given === 'object' && given !== null ? { ...given, kind } : given, {
    transpose: BOOLEAN,
    leastNorm: BOOLEAN,
    schur: ['left out; use factorize for a Schur complement', () => false],
  });
  const { transpose, leastNorm, ...rest } = given;
  if (rest.trace) warnOfIgnored('solve', "'trace'", 'the factor that would hold it is freed. Use factorize');
  const options = { ...rest, kind, expectedFactorizations: rest.expectedFactorizations ?? 1 };
  const call = { transpose, leastNorm, refine: true, signal: given.signal };
  const A = matrix instanceof ComplexMatrix ? matrix : ownMatrix(matrix);
  const { rows, cols } = A instanceof ComplexMatrix ? A : unchecked(A);
  const n = transpose ? cols : rows;
  const several = isSeveral(b, n);
  const pick = (solutions: unknown[]): unknown => (several ? solutions : solutions[0]);
  if (!(A instanceof ComplexMatrix) && !(several ? b : [b]).some(isComplexVector)) {
    const sides = takeRightHandSides(b as Vector, n);
    return { A, options, sides, call: { ...call, out: rows === cols ? sides : undefined }, finish: pick };
  }
  const sides = realSides(b as ComplexInput, n, 1).map((vector) => split(vector, 1));
  if (A instanceof ComplexMatrix) return { A, options, sides, call, finish: pick } as unknown as Prepared;
  const [parts, join] = inParts(sides);
  return { A, options, sides: parts, call, finish: (x) => pick(join(x as Solution[])) };
}

/**
 * Solves A x = b, for one vector or an array of them, by the cheapest method that serves A: in the least-squares sense if
 * A is tall, and for the least norm if it is wide. It checks the answer, and frees the factor.
 */
export function solve(A: RealMatrix, b: RealVector, options?: SolveSystemOptions): Promise<Solution>;
export function solve(A: ComplexMatrix, b: ComplexRightHandSide, options?: SolveSystemOptions): Promise<ComplexVector>;
export function solve(
  A: ComplexMatrix,
  b: readonly ComplexRightHandSide[],
  options?: SolveSystemOptions,
): Promise<ComplexVector[]>;
export function solve(A: RealMatrix, b: ComplexInput, options?: SolveSystemOptions): Promise<ComplexVector>;
export function solve(
  A: RealMatrix,
  b: readonly ComplexInput[],
  options?: SolveSystemOptions,
): Promise<ComplexVector[]>;
export function solve(A: RealMatrix, b: readonly Vector[], options?: SolveSystemOptions): Promise<Solution[]>;
export async function solve(
  matrix: RealMatrix | ComplexMatrix,
  b: unknown,
  given: SolveSystemOptions = {},
): Promise<unknown> {
  warnOfExtraArguments('solve', arguments, 3);
  const x = solveIfSmall(matrix, b, given);
  if (x) return x;
  const { A, options, sides, call, finish } = prepare(matrix, b, given);
  return await beginCall(options.runtime, async () => {
    const factor: Factor = await factorize(A, options);
    try {
      return finish(await factor.solve(sides, call));
    } finally {
      factor.dispose();
    }
  });
}

/** `solve` on the calling thread. It starts no thread. */
export function solveSync(A: RealMatrix, b: RealVector, options?: SolveSystemOptions): Solution;
export function solveSync(A: ComplexMatrix, b: ComplexRightHandSide, options?: SolveSystemOptions): ComplexVector;
export function solveSync(
  A: ComplexMatrix,
  b: readonly ComplexRightHandSide[],
  options?: SolveSystemOptions,
): ComplexVector[];
export function solveSync(A: RealMatrix, b: ComplexInput, options?: SolveSystemOptions): ComplexVector;
export function solveSync(A: RealMatrix, b: readonly ComplexInput[], options?: SolveSystemOptions): ComplexVector[];
export function solveSync(A: RealMatrix, b: readonly Vector[], options?: SolveSystemOptions): Solution[];
export function solveSync(matrix: RealMatrix | ComplexMatrix, b: unknown, given: SolveSystemOptions = {}): unknown {
  warnOfExtraArguments('solveSync', arguments, 3);
  const x = solveIfSmall(matrix, b, given);
  if (x) return x;
  const { A, options, sides, call, finish } = prepare(matrix, b, given);
  warnOfThreads(options);
  const factor = factorizeSync(A, options);
  try {
    return finish(factor.solveSync(sides, call));
  } finally {
    factor.dispose();
  }
}
