import { dot, Random, transposed } from '../random.fixture';
import type { LpResult } from './solve-lp';

export interface DenseLp {
  A: number[][];
  Q?: number[][];
  c: number[];
  sense: 'min' | 'max';
  offset: number;
  rowLower: number[];
  rowUpper: number[];
  colLower: number[];
  colUpper: number[];
}

/** Small whole numbers, so that ties, dependent rows and every presolve rule come up. All three endings occur. */
export function randomLp(seed: number, largest: number): DenseLp {
  const random = new Random(seed);
  const [rows, cols] = [random.integer(0, largest), random.integer(0, largest)];
  const A = Array.from({ length: rows }, () => {
    const density = random.pick([1, 2, 2, 3, 6]) / cols;
    return Array.from({ length: cols }, () => (random.next() < density ? random.pick([-3, -1, -1, 1, 1, 2, 7]) : 0));
  });
  if (rows > 1 && random.next() < 0.3) A[0] = A[1].map((entry) => -2 * entry);
  const x = Array.from({ length: cols }, () => random.integer(-2, 3));
  const around = (value: number): number[] => {
    const gap = (): number => random.pick([0, 0, 1, 4, Infinity, Infinity]);
    return random.next() < 0.15 ? [value, value] : [value - gap(), value + gap()];
  };
  const miss = random.pick([0, 0, 0.3]);
  const sides = A.map((row) => around(dot(row, x) + (random.next() < miss ? 3 : 0)));
  const bounds = x.map(around);
  const costDensity = random.pick([0.2, 0.9]);
  return {
    A,
    c: x.map(() => (random.next() < costDensity ? random.integer(-4, 4) : 0)),
    sense: random.pick(['min', 'max'] as const),
    offset: random.integer(-5, 5),
    rowLower: sides.map(([lower]) => lower),
    rowUpper: sides.map(([, upper]) => upper),
    colLower: bounds.map(([lower]) => lower),
    colUpper: bounds.map(([, upper]) => upper),
  };
}

/** A linear one with Q = ±FᵀF, of any rank. */
export function randomQp(seed: number, largest: number): DenseLp {
  const lp = randomLp(seed, largest);
  const random = new Random(seed + 1e6);
  const density = random.pick([1, 1, 3]) / lp.c.length;
  const rank = random.integer(1, largest);
  const F = lp.c.map(() => Array.from({ length: rank }, () => (random.next() < density ? random.integer(-2, 3) : 0)));
  return { ...lp, Q: F.map((a) => F.map((b) => (lp.sense === 'max' ? -1 : 1) * dot(a, b))) };
}

/** What is wrong with a result, by the optimality conditions or Farkas's lemma. It uses none of the solver's checks. */
export function faultOf(lp: DenseLp, result: LpResult, tolerance: number): string | undefined {
  const { status, x, duals, ray = [] } = result;
  const sign = lp.sense === 'max' ? -1 : 1;
  const lower = [...lp.colLower, ...lp.rowLower];
  const upper = [...lp.colUpper, ...lp.rowUpper];
  const columns = transposed(lp.A, lp.c.length);
  const withActivity = (v: ArrayLike<number>): number[] => [...Array.from(v), ...lp.A.map((row) => dot(row, v))];
  const leastProduct = (multipliers: number[]): number =>
    multipliers.reduce((sum, z, k) => {
      const bound = z > 0 ? lower[k] : upper[k];
      return Math.abs(z) <= tolerance && !Number.isFinite(bound) ? sum : sum + z * bound;
    }, 0);
  if (status === 'infeasible') {
    return leastProduct([...columns.map((column) => -dot(column, ray)), ...ray]) > 0 ? undefined : 'no Farkas proof';
  }
  if (status !== 'optimal' && status !== 'unbounded') return status;
  const values = withActivity(x);
  if (!values.every((value, k) => value >= lower[k] - tolerance && value <= upper[k] + tolerance))
    return 'infeasible x';
  if (status === 'unbounded') {
    const isOpen = (d: number, k: number): boolean =>
      Math.abs(d) <= tolerance || !Number.isFinite((d > 0 ? upper : lower)[k]);
    const isStraight = (lp.Q ?? []).every((row) => Math.abs(dot(row, ray)) <= tolerance);
    return isStraight && withActivity(ray).every(isOpen) && sign * dot(lp.c, ray) < 0 ? undefined : 'no improving ray';
  }
  const Qx = lp.c.map((_, j) => (lp.Q ? dot(lp.Q[j], x) : 0));
  const reduced = columns.map((column, j) => lp.c[j] + Qx[j] - dot(column, duals));
  const objective = dot(lp.c, x) + dot(Qx, x) / 2;
  const dualObjective = sign * leastProduct([...reduced, ...duals].map((z) => sign * z)) - dot(Qx, x) / 2;
  if (!(Math.abs(objective - dualObjective) <= tolerance * (1 + Math.abs(objective)))) return 'duality gap';
  if (!(Math.abs(result.objective - objective - lp.offset) <= tolerance)) return 'objective';
  if (!reduced.every((z, j) => Math.abs(z - result.reducedCosts[j]) <= tolerance)) return 'reduced costs';
  const statuses = [...(result.basis?.columns ?? []), ...(result.basis?.rows ?? [])];
  const rests = { lower, upper, basic: values, free: values.map(() => 0) };
  return statuses.every((side, k) => Math.abs(values[k] - rests[side][k]) <= tolerance) ? undefined : 'basis';
}
