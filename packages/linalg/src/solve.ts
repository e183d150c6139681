import { BOOLEAN } from '@taskfront/errors';
import {
  checkFactorOptions,
  type FactorOptions,
  factorize,
  factorizeSync,
  isSeveral,
  type Matrix,
  rowsOf,
  takeRightHandSides,
  type Vector,
} from '@taskfront/multifrontal';

export interface SolveSystemOptions extends Omit<FactorOptions, 'schur'> {
  /** Solve Aᵀx = b. */
  transpose?: boolean;
}

type RightHandSides = Vector | readonly Vector[];

/** Checks and copies b first, so that a wrong one is refused before the work. */
function prepare(A: Matrix, b: RightHandSides, given: SolveSystemOptions) {
  const kind = given?.kind ?? (given?.signs ? 'ldl' : 'auto');
  checkFactorOptions(typeof given === 'object' && given !== null ? { ...given, kind } : given, {
    transpose: BOOLEAN,
    schur: ['left out; use factorize for a Schur complement', () => false],
  });
  const { transpose, ...options } = given;
  const out = takeRightHandSides(b, rowsOf(A));
  return {
    options: { ...options, kind, expectedFactorizations: options.expectedFactorizations ?? 1 },
    out,
    call: { out, transpose, refine: true, signal: given.signal },
  };
}

/**
 * Solves A x = b, for one vector or an array of them, by the cheapest method that serves A. It checks the answer, and
 * frees the factor.
 */
export function solve(A: Matrix, b: Vector, options?: SolveSystemOptions): Promise<Float64Array<ArrayBuffer>>;
export function solve(
  A: Matrix,
  b: readonly Vector[],
  options?: SolveSystemOptions,
): Promise<Float64Array<ArrayBuffer>[]>;
export async function solve(
  A: Matrix,
  b: RightHandSides,
  given: SolveSystemOptions = {},
): Promise<Float64Array | Float64Array[]> {
  const { options, out, call } = prepare(A, b, given);
  const several = isSeveral(b);
  const factor = await factorize(A, options);
  try {
    await factor.solve(out, call);
    return several ? out : out[0];
  } finally {
    factor.dispose();
  }
}

/** `solve` on the calling thread. It starts no thread. */
export function solveSync(A: Matrix, b: Vector, options?: SolveSystemOptions): Float64Array<ArrayBuffer>;
export function solveSync(A: Matrix, b: readonly Vector[], options?: SolveSystemOptions): Float64Array<ArrayBuffer>[];
export function solveSync(A: Matrix, b: RightHandSides, given: SolveSystemOptions = {}): Float64Array | Float64Array[] {
  const { options, out, call } = prepare(A, b, given);
  const factor = factorizeSync(A, options);
  try {
    factor.solveSync(out, call);
    return isSeveral(b) ? out : out[0];
  } finally {
    factor.dispose();
  }
}
