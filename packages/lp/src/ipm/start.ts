import { addMultiple, addTransposed, dot } from '@taskfront/sparse';
import { sum, weigh } from '../columns';
import type { Kkt } from '../kkt/kkt';
import type { Iterate } from './iterate';

/** The least first shift of s and z. The model is scaled, so this is a typical size. */
const FLOOR = 1;
/** Lets a row be eliminated before its columns. The start need not be accurate. */
const SHIFT = 1e-8;

/** Mehrotra's starting point: the least-squares solutions of both sets of equations, moved well inside the bounds. */
export async function start(point: Iterate, kkt: Kkt, signal: AbortSignal | undefined): Promise<void> {
  const { xy, x, y, s, z, dualResidual: reducedCost } = point;
  const { A, byRows, b, cost, curvature, coupling } = point.form;
  const [rhs, solution] = [xy.slice(), xy.slice()];
  const [D, shift] = [x.slice().fill(1), y.slice()];
  if (curvature) addMultiple(D, 1, curvature);
  for (const i of kkt.earlyRows) shift[i] = SHIFT;
  await kkt.factorize(D, shift, signal);

  moveInside(point);
  addTransposed(byRows, x, -1, b, rhs.subarray(A.cols));
  await kkt.solve(rhs, solution);
  addMultiple(x, 1, solution);

  const gradient = rhs.fill(0).subarray(0, A.cols);
  if (curvature) weigh(curvature, x, gradient);
  addMultiple(gradient, 1, cost);
  if (coupling) addTransposed(coupling, x, 1, gradient, gradient);
  await kkt.solve(rhs, solution);
  addMultiple(y, -1, solution.subarray(A.cols));
  reducedCost.set(solution.subarray(0, A.cols));
  // A Q says how far down the gradient to go.
  if (curvature) addMultiple(x, -1, solution);

  shareOut(point);
  raise(s, FLOOR + 1.5 * deficit(s));
  raise(z, FLOOR + 1.5 * deficit(z));
  const product = dot(s, z);
  const [primalShift, dualShift] = [(0.5 * product) / sum(z), (0.5 * product) / sum(s)];
  raise(s, primalShift);
  raise(z, dualShift);
  point.move(point, 0, 0);
}

function moveInside({ x, form: { column, side, bound } }: Iterate): void {
  for (let k = 0; k < column.length; k++) if (side[k] * (x[column[k]] - bound[k]) < 0) x[column[k]] = bound[k];
}

/** Gives each bound its slack, and its share of the column's reduced cost. */
function shareOut({ x, s, z, dualResidual: reducedCost, form: { column, side, bound } }: Iterate): void {
  for (let k = 0; k < s.length; k++) {
    const j = column[k];
    const isBoxed = (k > 0 && column[k - 1] === j) || (k + 1 < s.length && column[k + 1] === j);
    s[k] = side[k] * (x[j] - bound[k]);
    z[k] = side[k] * reducedCost[j] * (isBoxed ? 0.5 : 1);
  }
}

function deficit(vector: Float64Array): number {
  let most = 0;
  for (let k = 0; k < vector.length; k++) most = Math.max(most, -vector[k]);
  return most;
}

function raise(vector: Float64Array, amount: number): void {
  for (let k = 0; k < vector.length; k++) vector[k] += amount;
}
