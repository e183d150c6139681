// What must hold for a product of a known rank. Each check returns its complaints.
import { dot, randomVector, transpose } from '../../../multifrontal/src/matrices.fixture';
import { factorizeSync } from '../factorize';
import { length, minus } from '../problems.fixture';
import { exactSolution, productOf } from './products.fixture';

const over = (vector, units) => Array.from(vector, (value, k) => value / units[k]);
const apply = (rows, vector) => rows.map((row) => dot(row, vector));

/** Of the matrix without its units, roughly. */
function conditionOf(whole, left, right, random) {
  const plain = (factor) => ({ ...factor, units: factor.units.map(() => 1) });
  const { x } = exactSolution({ left: plain(left), right: plain(right) }, randomVector(whole.length, random));
  return 10 + length(whole.flat()) * length(x);
}

/** The problem for A, or for Aᵀ. A vector is plain once the units are taken out of it. */
function sideOf({ A, whole, left, right, ...rest }, isTransposed) {
  const [own, other] = isTransposed ? [right, left] : [left, right];
  return {
    ...rest,
    A: isTransposed ? A.transpose() : A,
    whole: isTransposed ? transpose(whole) : whole,
    rounding: 1e-13 * conditionOf(whole, left, right, rest.random),
    left: own,
    right: other,
    plainOf: (x) => Array.from(x, (value, j) => value * other.units[j]),
  };
}

function* nullSpaceFaults({ A, whole, rank, right, plainOf, rounding }, basis) {
  if (basis.length !== A.cols - rank) yield `${basis.length} null vectors`;
  for (const [k, z] of basis.entries()) {
    if (!basis.every((other, c) => Math.abs(dot(z, other) - +(c === k)) < 1e-12)) yield 'not orthonormal';
    const plain = plainOf(z);
    if (!(length(apply(whole, plain)) <= rounding * length(whole.flat()) * length(plain))) yield 'not null';
    // Or it could be null in the plain units, and all round-off in the caller's.
    const rows = right.rows.map((row) => plainOf(row));
    if (!rows.every((row) => Math.abs(dot(row, z)) <= 1e-7 * length(row))) yield 'not orthogonal to the rows';
  }
}

/** An answer may be off by as much as a change of the data in their twelfth digit moves the exact one. */
function* solutionFaults(side, b, isInRange, solve) {
  const { A, whole, left, random, plainOf, rounding } = side;
  const exact = exactSolution(side, b);
  const shaken = [0, 1].map(() => exactSolution(side, b, (value) => value * (1 + 1e-12 * (2 * random() - 1))));
  const slack = (of) =>
    1e-8 * length(of(exact)) + 10 * Math.max(...shaken.map((other) => length(minus(of(other), of(exact)))));
  const isWellPosed = [({ x }) => x, ({ x }) => plainOf(x)].every((of) => slack(of) <= 1e-4 * length(of(exact)));
  for (const leastNorm of [false, true]) {
    let x: Float64Array;
    try {
      x = solve(b, leastNorm);
    } catch (error) {
      if (error.code !== 'INACCURATE') yield `${error.code ?? error.stack}`;
      else if (isWellPosed) yield 'refused';
      continue;
    }
    const error = minus(x, exact.x);
    // Where b is as uneven as the units, x may be right to the last digits only in each unknown's own unit.
    const isRight =
      length(error) <= slack(({ x }) => x) || length(plainOf(error)) <= rounding * length(plainOf(exact.x));
    if ((leastNorm || A.rows < A.cols) && !isRight) yield 'x is not the shortest';
    if (!isWellPosed && !isInRange) continue;
    const fitted = apply(whole, plainOf(x));
    const plainSlack = slack(({ fitted }) => over(fitted, left.units));
    if (!(length(minus(fitted, over(exact.fitted, left.units))) <= plainSlack + rounding * length(fitted)))
      yield 'the residual is not the least';
    if (!(length(plainOf(x)) <= 1e6 * length(plainOf(exact.x)))) yield 'x is huge';
  }
}

function* sideFaults(problem, factor, isTransposed) {
  const side = sideOf(problem, isTransposed);
  const { A, whole, rank, left, random } = side;
  const options = { transpose: isTransposed };
  const solve = (b, leastNorm) => factor.solveSync(b, { ...options, leastNorm });
  yield* nullSpaceFaults(side, factor.nullSpaceSync(options));
  const inUnits = (plain) => Array.from(plain, (value, i) => value * left.units[i]);
  const consistent = apply(whole, randomVector(A.cols, random));
  yield* solutionFaults(side, inUnits(consistent), true, solve);
  const any = randomVector(A.rows, random);
  if (A.rows !== A.cols) return yield* solutionFaults(side, random() < 0.5 ? inUnits(any) : any, false, solve);
  if (rank === A.rows) return;
  try {
    // Only a part of b that is lost beside the rest may be overlooked.
    const b = inUnits(any);
    if (!(length(minus(A.multiply(solve(b, false)), b)) <= 1e-11 * length(b))) yield 'solved outside the range';
  } catch (error) {
    if (error.code !== 'SINGULAR') yield `${error.code ?? error.stack} outside the range`;
  }
}

export function faultsOf(seed) {
  const problem = productOf(seed);
  const { A, shape, rank, signs, left, right } = problem;
  const kind = shape === 'symmetric' ? ['auto', 'ldl', 'lu'][seed % 3] : 'auto';
  const faults = [];
  let factor: ReturnType<typeof factorizeSync> | undefined;
  try {
    factor = factorizeSync(A, { kind, allowSingular: true });
    if (factor.stats.rank !== rank) faults.push(`rank ${factor.stats.rank} for ${rank}`);
    else for (const isTransposed of [false, true]) faults.push(...sideFaults(problem, factor, isTransposed));
    const negative = signs.filter((sign) => sign < 0).length;
    const inertia = shape === 'symmetric' && kind !== 'lu' && factor.inertia();
    if (inertia && (inertia.negative !== negative || inertia.zero !== A.rows - rank)) faults.push('inertia');
  } catch (error) {
    faults.push(['INACCURATE', 'SINGULAR'].includes(error.code) ? 'refused' : error.stack);
  }
  factor?.dispose();
  const about = `seed ${seed}, ${shape} ${A.rows} × ${A.cols} of rank ${rank}, ${left.style} by ${right.style}`;
  return [...new Set(faults)].map((fault) => ({ fault, about }));
}
