// Programs whose answers are known by construction. Each is built from small whole numbers, so that the construction is
// exact, and then disguised.
import { SparseMatrix } from '@taskfront/sparse';
import type { QpProblem } from '../problem/quadratic';
import { dot, Random, transposed } from '../random.fixture';
import type { DenseLp } from './problems.fixture';
import type { LpResult } from './solve-lp';

export type Ending = 'optimal' | 'infeasible' | 'unbounded';

export interface Known {
  /** As the solver gets it. */
  problem: DenseLp;
  /** Before the change of units, to be minimized, and without stand-in bounds. */
  plain: DenseLp;
  status: Ending;
  /** The optimum in plain units, with NaN for each variable that has no one value. */
  x: number[];
  rowUnits: number[];
  colUnits: number[];
}

type Entry = [row: number, col: number, value: number];

const list = <T>(length: number, make: (k: number) => T): T[] => Array.from({ length }, (_, k) => make(k));
const nonzero = (random: Random): number => random.pick([-1, 1]) * random.integer(1, 5);

function sparseRows(random: Random, rows: number, cols: number): number[][] {
  const density = random.pick([0.2, 0.4, 0.9]);
  return list(rows, () => list(cols, () => (random.next() < density ? nonzero(random) : 0)));
}

/** Bounds on a value. A multiplier's sign says which one must be active. */
function boundsFor(random: Random, value: number, multiplier: number, mayTouch: boolean): number[] {
  const gap = (): number => random.pick([mayTouch ? 0 : 2, 1, 4, 30, Infinity, Infinity, Infinity]);
  if (multiplier !== 0 && random.next() < 0.25) return [value, value];
  return [multiplier > 0 ? value : value - gap(), multiplier < 0 ? value : value + gap()];
}

function program(A: number[][], c: number[], rows: number[][], cols: number[][], Q?: number[][]): DenseLp {
  const side = (bounds: number[][], k: number): number[] => bounds.map((pair) => pair[k]);
  const [rowLower, rowUpper, colLower, colUpper] = [side(rows, 0), side(rows, 1), side(cols, 0), side(cols, 1)];
  return { A, Q, c, sense: 'min', offset: 0, rowLower, rowUpper, colLower, colUpper };
}

/** Whether these rows leave no direction free, with a margin that keeps the optimum well conditioned. */
function spans(rows: number[][], order: number): boolean {
  let left = rows.map((row) => row.slice());
  for (let k = 0; k < order; k++) {
    const pivot = left.reduce(
      (best, row) => (Math.abs(row[k]) > Math.abs(best[k]) ? row : best),
      list(order, () => 0),
    );
    if (Math.abs(pivot[k]) < 0.05) return false;
    left = left
      .filter((row) => row !== pivot)
      .map((row) => row.map((entry, j) => entry - (row[k] / pivot[k]) * pivot[j]));
  }
  return true;
}

/** c = Aᵀy + z − Q x for a chosen x, y and z. Now and then an optimum that is not the only one is kept. */
function block(random: Random, largest: number, isQuadratic: boolean): { lp: DenseLp; x: number[] } {
  const wantsUnique = random.next() < 0.85;
  const isDegenerate = random.next() < 0.4;
  const [rows, cols] = [random.integer(0, largest), random.integer(1, largest)];
  const A = sparseRows(random, rows, cols);
  if (rows > 1 && random.next() < 0.3) A[0] = A[1].map((entry) => -2 * entry);
  if (rows > 2 && random.next() < 0.2) A[2].fill(0);
  const F = isQuadratic ? sparseRows(random, random.integer(1, cols + 1), cols) : [];
  if (cols > 1 && random.next() < 0.3) for (const row of [...A, ...F]) row[0] = 3 * row[1];
  if (cols > 2 && random.next() < 0.2) for (const row of A) row[2] = 0;
  const x = list(cols, () => (random.next() < 0.3 ? 0 : nonzero(random)));
  const y = list(rows, () => (random.next() < 0.5 ? 0 : nonzero(random)));
  const z = list(cols, () => (random.next() < 0.8 ? 0 : nonzero(random)));
  const held = (): number[][] => [
    ...F,
    ...A.filter((_, i) => y[i] !== 0),
    ...z.flatMap((cost, j) => (cost === 0 ? [] : [list(cols, (k) => Number(k === j))])),
  ];
  while (wantsUnique && !spans(held(), cols)) z[random.integer(0, cols - 1)] = nonzero(random);
  if (random.next() < 0.2) for (let j = 0; j < cols; j++) z[j] *= random.pick([1, 1, 10 ** random.integer(3, 12)]);
  const weights = F.map(() => 1);
  if (isQuadratic && random.next() < 0.15) weights[0] = 10 ** random.integer(3, 9);
  const byColumns = transposed(F, cols);
  const Q = byColumns.map((a) =>
    byColumns.map((b) =>
      dot(
        a.map((entry, k) => entry * weights[k]),
        b,
      ),
    ),
  );
  const c = transposed(A, cols).map((column, j) => dot(column, y) + z[j] - dot(Q[j], x));
  const sides = A.map((row, i) => boundsFor(random, dot(row, x), y[i], isDegenerate));
  const bounds = x.map((value, j) => boundsFor(random, value, z[j], isDegenerate));
  return { lp: program(A, c, sides, bounds, Q), x: spans(held(), cols) ? x : x.map(() => NaN) };
}

/** Two programs side by side, with the second's objective weighted. */
function joined(a: DenseLp, b: DenseLp, weight: number): DenseLp {
  const diagonal = (upper: number[][] = [], lower: number[][] = [], times = 1): number[][] => [
    ...upper.map((row) => [...row, ...b.c.map(() => 0)]),
    ...lower.map((row) => [...a.c.map(() => 0), ...row.map((entry) => times * entry)]),
  ];
  const both = { ...a, A: diagonal(a.A, b.A), Q: diagonal(a.Q, b.Q, weight) };
  for (const name of ['rowLower', 'rowUpper', 'colLower', 'colUpper'] as const) both[name] = [...a[name], ...b[name]];
  return { ...both, c: [...a.c, ...b.c.map((cost) => weight * cost)] };
}

/** Changes the units by up to 10^±12, and adds an offset and stand-ins for infinity. */
function disguise(random: Random, plain: DenseLp, status: Ending, x: number[]): Known {
  const span = random.pick([0, 0, 3, 6, 12, 12]);
  // Rounding a heavy weight's entries would move the optimum, so such a Q gets units that are powers of two.
  const isExact = plain.Q?.some((row) => row.some((entry) => !Number.isInteger(entry) || Math.abs(entry) > 1e3));
  const unit = (): number =>
    isExact ? 2 ** Math.round(3.33 * random.integer(-span, span)) : 10 ** random.integer(-span, span);
  const units = (count: number): number[] => (random.next() < 0.25 ? new Array(count).fill(unit()) : list(count, unit));
  const [r, s, money] = [units(plain.A.length), units(plain.c.length), unit() * random.pick([1, -1])];
  const standIn = status === 'unbounded' ? Infinity : random.pick([Infinity, Infinity, 1e9, 1e12, 1e15, 1e18]);
  const bound = (value: number, factor: number): number => {
    // A stand-in must stay far beyond the data, and one that is only a large number must not mean "none".
    const far = standIn >= 1e6 * factor ? standIn : Infinity;
    return Number.isFinite(value) ? value * factor : Math.sign(value) * far;
  };
  const problem: DenseLp = {
    sense: money < 0 ? 'max' : 'min',
    offset: money * random.pick([0, 0, 7, 1e10]),
    A: plain.A.map((row, i) => row.map((entry, j) => entry * r[i] * s[j])),
    Q: plain.Q?.map((row, i) => row.map((entry, j) => entry * (s[i] * s[j]) * money)),
    c: plain.c.map((cost, j) => cost * s[j] * money),
    rowLower: plain.rowLower.map((value, i) => bound(value, r[i])),
    rowUpper: plain.rowUpper.map((value, i) => bound(value, r[i])),
    colLower: plain.colLower.map((value, j) => bound(value, 1 / s[j])),
    colUpper: plain.colUpper.map((value, j) => bound(value, 1 / s[j])),
  };
  return { problem, plain, status, x, rowUnits: r, colUnits: s };
}

export function withOptimum(seed: number, isQuadratic: boolean): Known {
  const random = new Random(seed);
  const first = block(random, random.pick([3, 6, 6, 12]), isQuadratic);
  if (random.next() < 0.7) return disguise(random, first.lp, 'optimal', first.x);
  const second = block(random, 3, isQuadratic);
  const plain = joined(first.lp, second.lp, 2 ** random.integer(-30, 30));
  const x = [...first.x, ...second.x];
  if (random.next() < 0.5 && x.every(Number.isFinite)) {
    // A row that does not bind, so that the two are not plainly apart.
    const total = plain.A.push(x.map(() => nonzero(random))) - 1;
    plain.rowLower.push(-Infinity);
    plain.rowUpper.push(dot(plain.A[total], x) + 10);
  }
  return disguise(random, plain, 'optimal', x);
}

/**
 * So many programs side by side that a factorization is dear. Mild ones have whole costs up to 1000, and a row that does
 * not bind ties them together. The others have costs over 21 orders of magnitude.
 */
export function withManyBlocks(
  seed: number,
  isQuadratic: boolean,
  isMild: boolean,
): { problem: QpProblem; x: number[] } {
  const blocks: Known[] = [];
  for (let k = 0; blocks.length < 150; k++) {
    const known = withOptimum(10_000 * seed + k, isQuadratic);
    if (!isMild || known.plain.c.every((cost) => Number.isInteger(cost) && Math.abs(cost) <= 1e3)) blocks.push(known);
  }
  const x = blocks.flatMap((known) => known.x);
  const [c, colLower, colUpper, rowLower, rowUpper] = (
    ['c', 'colLower', 'colUpper', 'rowLower', 'rowUpper'] as const
  ).map((name) => blocks.flatMap(({ plain }) => plain[name]));
  const entriesOf = (matrix: number[][], top: number, left: number): Entry[] =>
    matrix.flatMap((row, i) => row.flatMap((entry, j): Entry[] => (entry ? [[top + i, left + j, entry]] : [])));
  const [A, Q]: Entry[][] = [[], []];
  let [rows, cols] = [0, 0];
  for (const { plain } of blocks) {
    A.push(...entriesOf(plain.A, rows, cols));
    Q.push(...entriesOf(plain.Q ?? [], cols, cols));
    rows += plain.A.length;
    cols += plain.c.length;
  }
  if (isMild) {
    A.push(...entriesOf([x.map((value) => Number(Number.isFinite(value)))], rows++, 0));
    rowLower.push(-Infinity);
    rowUpper.push(x.reduce((sum, value) => sum + (value || 0), 10));
  }
  const matrices = {
    A: SparseMatrix.fromEntries({ rows, cols, entries: A }),
    Q: SparseMatrix.fromEntries({ rows: cols, cols, entries: Q }),
  };
  return { problem: { ...matrices, c, colLower, colUpper, rowLower, rowUpper }, x };
}

/**
 * Bounds that the multipliers y, and z = −Aᵀy, add up to a contradiction by a margin. With `nearly`, the margin is on the
 * other side, or nil, and the program is feasible.
 */
export function withFarkasRay(seed: number, isQuadratic: boolean, nearly: boolean): Known {
  const random = new Random(seed);
  const [rows, cols] = [random.integer(1, 8), random.integer(1, 8)];
  const A = sparseRows(random, rows, cols);
  const y = list(rows, (i) => (i === 0 ? 1 : random.next() < 0.4 ? 0 : nonzero(random)));
  for (let j = 0; j < cols; j++) if (random.next() < 0.6) A[0][j] -= dot(transposed(A, cols)[j], y);
  const z = transposed(A, cols).map((column) => -dot(column, y));
  const x = list(cols, () => random.integer(-5, 5));
  const sides = A.map((row, i) => boundsFor(random, dot(row, x), y[i], true));
  const bounds = x.map((value, j) => boundsFor(random, value, z[j], true));
  const margin = nearly ? -random.pick([0, 2 ** -30, 2 ** -20, 2 ** -10]) : random.pick([2 ** -8, 1, 1, 100]);
  sides[0] = [sides[0][0] + margin, Infinity];
  // The costs are those of an optimum at x, or of one within the margin of it.
  const Q = x.map((_, i) => x.map((_, j) => (isQuadratic && i === j ? random.integer(0, 3) : 0)));
  const duals = y.map((dual, i) => (i === 0 ? 0 : dual * random.integer(0, 2)));
  const c = transposed(A, cols).map((column, j) => dot(column, duals) + z[j] * random.integer(0, 2) - Q[j][j] * x[j]);
  return disguise(
    random,
    program(A, c, sides, bounds, Q),
    nearly ? 'optimal' : 'infeasible',
    x.map(() => NaN),
  );
}

/** A feasible program with a direction d that meets no bound and lowers the cost. With `nearly`, one distant row ends it. */
export function withImprovingRay(seed: number, isQuadratic: boolean, nearly: boolean): Known {
  const random = new Random(seed);
  const [rows, cols] = [random.integer(0, 8), random.integer(1, 8)];
  const d = list(cols, (j) => (j === 0 ? 1 : random.next() < 0.4 ? 0 : nonzero(random)));
  const A = sparseRows(random, rows, cols);
  const F = isQuadratic ? sparseRows(random, random.integer(1, cols), cols) : [];
  for (const row of [...F, ...A.filter(() => random.next() < 0.6)]) row[0] -= dot(row, d);
  const x = list(cols, () => random.integer(-5, 5));
  const open = (value: number, rate: number): number[] => {
    const [lower, upper] = boundsFor(random, value, random.pick([0, 0, 1, -1]), true);
    return [rate < 0 ? -Infinity : lower, rate > 0 ? Infinity : upper];
  };
  const sides = A.map((row) => open(dot(row, x), dot(row, d)));
  const bounds = x.map((value, j) => open(value, d[j]));
  const c = list(cols, () => random.integer(-5, 5));
  c[0] -= dot(c, d) + random.pick([2 ** -8, 1, 1, 100]);
  if (nearly) {
    A.push(c.slice());
    sides.push([dot(c, x) - 2 ** random.integer(8, 12), Infinity]);
  }
  const Q = transposed(F, cols).map((a, _, all) => all.map((b) => dot(a, b)));
  return disguise(
    random,
    program(A, c, sides, bounds, Q),
    nearly ? 'optimal' : 'unbounded',
    x.map(() => NaN),
  );
}

/** What is wrong with a settled result, in plain units. It uses none of the solver's checks. */
export function faultIn(known: Known, result: LpResult, accuracy: number): string | undefined {
  const { plain, colUnits } = known;
  if (result.status !== known.status) return `${result.status} for ${known.status}`;
  const ray = Array.from(result.ray ?? []);
  if (result.status === 'infeasible') return isFarkas(known.problem, ray) ? undefined : 'no proof';
  const x = colUnits.map((unit, j) => result.x[j] * unit);
  const wrong = x.findIndex((value, j) => Math.abs(value - known.x[j]) > accuracy * Math.max(1, Math.abs(known.x[j])));
  if (wrong >= 0) return `x[${wrong}] is ${x[wrong]} for ${known.x[wrong]}`;
  const [lower, upper] = [
    [...plain.colLower, ...plain.rowLower],
    [...plain.colUpper, ...plain.rowUpper],
  ];
  const withRows = (v: number[]): number[] => [...v, ...plain.A.map((row) => dot(row, v))];
  const violation = Math.max(...withRows(x).map((value, k) => Math.max(lower[k] - value, value - upper[k])));
  if (!(violation <= 1e-5)) return `a bound is broken by ${violation}`;
  if (result.status === 'optimal') return undefined;
  const d = ray.map((entry, j) => entry * colUnits[j]);
  const noise = 1e-10 * Math.max(...d.map(Math.abs));
  const isOpen = (rate: number, k: number): boolean =>
    Math.abs(rate) <= noise || !Number.isFinite((rate > 0 ? upper : lower)[k]);
  const isStraight = (plain.Q ?? []).every((row) => Math.abs(dot(row, d)) <= 100 * noise);
  return withRows(d).every(isOpen) && isStraight && dot(plain.c, d) < 0 ? undefined : 'no improving ray';
}

function isFarkas({ A, c, colLower, colUpper, rowLower, rowUpper }: DenseLp, y: number[]): boolean {
  const z = transposed(A, c.length).map((column) => {
    const terms = dot(column.map(Math.abs), y.map(Math.abs));
    return Math.abs(dot(column, y)) <= 2e-12 * terms ? 0 : -dot(column, y);
  });
  const least = (multipliers: number[], lower: number[], upper: number[]): number =>
    multipliers.reduce((sum, entry, k) => sum + (entry && entry * (entry > 0 ? lower[k] : upper[k])), 0);
  return least(z, colLower, colUpper) + least(y, rowLower, rowUpper) > 0;
}
