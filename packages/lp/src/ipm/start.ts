import { addTransposed, dot } from '@taskfront/sparse';
import type { NormalSystem } from '../normal/system';
import type { Iterate } from './iterate';

/** The least first shift of s and z. The model is scaled, so this is a typical size. */
const FLOOR = 1;

/** Mehrotra's starting point: the least-squares solutions of both sets of equations, moved well inside the bounds. */
export async function start(point: Iterate, system: NormalSystem, signal: AbortSignal | undefined): Promise<void> {
  const { x, y, s, z, dualResidual: reducedCost } = point;
  const { A, b, cost, column, side, bound } = point.form;
  const { byRows } = system.split;
  system.theta.fill(1);
  await system.factorize(signal);

  for (let k = 0; k < s.length; k++) if (side[k] * (x[column[k]] - bound[k]) < 0) x[column[k]] = bound[k];
  addTransposed(byRows, x, -1, b, y);
  await system.solve(y, y);
  addTransposed(A, y, 1, x, x);

  addTransposed(byRows, cost, 1, y.fill(0), y);
  await system.solve(y, y);
  addTransposed(A, y, -1, cost, reducedCost);

  for (let k = 0; k < s.length; k++) {
    const j = column[k];
    const isBoxed = column[k - 1] === j || column[k + 1] === j;
    s[k] = side[k] * (x[j] - bound[k]);
    z[k] = side[k] * reducedCost[j] * (isBoxed ? 0.5 : 1);
  }
  raise(s, FLOOR + 1.5 * deficit(s));
  raise(z, FLOOR + 1.5 * deficit(z));
  const product = dot(s, z);
  const [primalShift, dualShift] = [(0.5 * product) / sum(z), (0.5 * product) / sum(s)];
  raise(s, primalShift);
  raise(z, dualShift);
  point.move(point, 0, 0);
}

function deficit(vector: Float64Array): number {
  let most = 0;
  for (let k = 0; k < vector.length; k++) most = Math.max(most, -vector[k]);
  return most;
}

function sum(vector: Float64Array): number {
  let total = 0;
  for (let k = 0; k < vector.length; k++) total += vector[k];
  return total;
}

function raise(vector: Float64Array, amount: number): void {
  for (let k = 0; k < vector.length; k++) vector[k] += amount;
}
