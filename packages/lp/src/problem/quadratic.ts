import { invalid, OBJECT, TaskfrontError } from '@taskfront/errors';
import { type FactorOptions, factorize } from '@taskfront/multifrontal';
import { lowerTriangle, SparseMatrix } from '@taskfront/sparse';
import { type Columns, checkedColumns } from '../columns';
import type { LpModel } from './model';
import { copyMatrix, type LpProblem, toModel } from './problem';

/** Minimize or maximize c·x + ½ xᵀQx + offset, under the bounds of a linear program. */
export interface QpProblem extends LpProblem {
  /** Symmetric, and positive semidefinite; negative semidefinite to maximize. Without it the program is linear. */
  Q?: LpProblem['A'];
}

/** The share of its diagonal by which rounding may have made Q indefinite. */
const INDEFINITENESS = 1e-9;

/** Checks a problem, but for its convexity, and copies it as one of minimizing. */
export function toQuadraticModel(problem: QpProblem): LpModel {
  if (problem instanceof Promise) throw invalid('The problem is a promise. Write solveQp(await readQps(…)).');
  if (!OBJECT[1](problem)) return toModel(problem);
  const { Q: given, ...linear } = problem;
  const model = toModel(linear);
  if (given === undefined) return model;
  const { cols } = model.A;
  if (!OBJECT[1](given)) throw invalid(`Q must be a sparse matrix or an array of rows, not ${String(given)}.`);
  const Q = SparseMatrix.wrap(copyMatrix('Q', given, cols));
  if (Q.rows !== cols || Q.cols !== cols)
    throw invalid(`Q is ${Q.rows} × ${Q.cols}, but must be ${cols} × ${cols}, with a row and a column for each cost.`);
  const symmetric = checkedColumns(lowerOf(Q).scale(problem.sense === 'max' ? -1 : 1));
  return symmetric.values.length > 0 ? { ...model, Q: symmetric } : model;
}

/** Other solvers take one triangle, or the mean of the two. Either guess could solve another problem than was meant. */
function lowerOf(Q: SparseMatrix): SparseMatrix {
  try {
    return lowerTriangle(Q);
  } catch (error) {
    if (!(error instanceof TaskfrontError) || error.code !== 'NOT_SYMMETRIC') throw error;
    const { row = 0, col = 0 } = error;
    const entries = `entry (${row}, ${col}) is ${Q.get(row, col)} but (${col}, ${row}) is ${Q.get(col, row)}`;
    const advice = 'Give both triangles, or one in a matrix with symmetric: true.';
    throw new TaskfrontError('NOT_SYMMETRIC', `Q is not symmetric: ${entries}. ${advice}`, { row, col });
  }
}

/** A column at which Q shows that it is not positive semidefinite, or -1. */
async function findConcavity(columns: Columns, options: FactorOptions): Promise<number> {
  const Q = SparseMatrix.wrap(columns);
  const diagonal = Q.diagonal();
  const sums = SparseMatrix.wrap({ ...columns, values: Q.values.map(Math.abs) }).multiply(diagonal.map(() => 1));
  if (diagonal.every((entry, j) => 2 * entry >= sums[j])) return -1;
  const flat = diagonal.findIndex((entry, j) => entry <= 0 && sums[j] > 0);
  if (flat >= 0) return flat;
  try {
    const lift = SparseMatrix.fromDiagonal(diagonal.map((entry) => INDEFINITENESS * entry || 1));
    (await factorize(Q.add(lift), { ...options, expectedFactorizations: 1, outOfCore: false })).dispose();
    return -1;
  } catch (error) {
    if (error instanceof TaskfrontError && error.code === 'NOT_POSITIVE_DEFINITE') return error.index ?? 0;
    throw error;
  }
}

/** Without convexity the optimality conditions hold at saddles and at local optima too, so they would prove nothing. */
export async function checkConvexity(
  Q: Columns,
  { sense, colNames }: Pick<QpProblem, 'sense' | 'colNames'>,
  options: FactorOptions,
): Promise<void> {
  const index = await findConcavity(Q, options);
  if (index < 0) return;
  const [needed, side] =
    sense === 'max' ? ['negative semidefinite, as maximizing needs', 'subtract'] : ['positive semidefinite', 'add'];
  const column = colNames?.[index] === undefined ? `${index}, counting from 0,` : `'${colNames[index]}'`;
  const message =
    `Q is not ${needed}: column ${column} shows it. Only convex programs are solved. ` +
    `If rounded data is the cause, ${side} a small multiple of the identity.`;
  throw new TaskfrontError('NOT_POSITIVE_DEFINITE', message, { index });
}
