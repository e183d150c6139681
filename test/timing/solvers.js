// The calls that stand on factors.
import assert from 'node:assert/strict';
import { ComplexMatrix, eigs, eigsSync, factorize, SparseMatrix, solve, solveSync } from 'taskfront';
import { normalEquations, solveLp } from 'taskfront/lp';
import { ABORTED, assertNear, linger, mayAbort } from './checks.js';
import { Grid, LONG, randomSides } from './problems.js';

const smallGrid = (random) => new Grid([random.between(3, 16), random.between(3, 16), random.between(1, 2)]);

export async function oneSolve(random, place, { sides = randomSides(random), ...aborts } = {}) {
  const grid = new Grid(sides);
  const form = random.pick('definite', 'indefinite', 'unsymmetric');
  const A = grid.matrix(random, form, form === 'definite' ? 0 : random.pick(0, 0.1));
  const known = random.vector(grid.n);
  const x = await mayAbort(random, (signal) => solve(A, A.multiply(known), { ...place, signal }), aborts);
  if (x !== ABORTED) assertNear('a checked solution', x, known);
}

export const longSolve = (random, place) => oneSolve(random, place, { sides: LONG, share: 0.6, within: 300 });

export async function complexSweep(random, place) {
  const grid = smallGrid(random);
  const form = random.pick('indefinite', 'unsymmetric');
  const draw = () => {
    const { rows, cols, colPtr, rowIdx, values } = grid.matrix(random, form);
    const j = rowIdx.slice();
    for (let col = 0; col < cols; col++) j.fill(col, colPtr[col], colPtr[col + 1]);
    return ComplexMatrix.fromTriplets({ rows, cols, i: rowIdx, j, re: values, im: values.map(Math.sin) });
  };
  const b = { re: random.vector(grid.n), im: random.vector(grid.n) };
  const factor = await factorize(draw(), place);
  for (let left = random.between(1, 6); left > 0; left--) {
    const Z = draw();
    await factor.refactorize(Z);
    const [x, expected] = [await factor.solve(b, { refine: false }), solveSync(Z, b)];
    for (const part of ['re', 'im']) assertNear('a complex solution', x[part], expected[part]);
    await linger(random);
  }
  factor.dispose();
}

export async function leastSquares(random, place) {
  const grid = smallGrid(random);
  const isWide = random.chance(0.3);
  const draw = () => (isWide ? grid.tall(random).transpose() : grid.tall(random));
  const factor = await factorize(draw(), place);
  for (let left = random.between(1, 5); left > 0; left--) {
    const A = draw();
    const b = random.vector(A.rows);
    if ((await mayAbort(random, (signal) => factor.refactorize(A, { signal }))) === ABORTED) continue;
    assertNear('a least-squares solution', await factor.solve(b), solveSync(A, b));
    await linger(random);
  }
  factor.dispose();
}

export async function eigenpairs(random, place) {
  const A = smallGrid(random).matrix(random, random.pick('definite', 'indefinite'));
  const options = { k: random.between(1, 4), sigma: random.pick(undefined, 7.3) };
  const found = await mayAbort(random, (signal) => eigs(A, { ...options, ...place, signal }));
  if (found !== ABORTED) assertNear('the eigenvalues', found.values, eigsSync(A, options).values);
}

export async function interiorPoint(random, place) {
  const A = smallGrid(random).tall(random).transpose();
  const positive = () => random.vector(A.cols).map((value) => 1.5 + value);
  const b = A.multiply(positive());
  const problem = { A, c: positive(), rowLower: b, rowUpper: b };
  const options = { method: 'ipm', presolve: false, system: random.pick('normal', 'augmented') };
  const found = await mayAbort(random, (signal) => solveLp(problem, { ...options, normal: place, signal }));
  if (found === ABORTED) return;
  const expected = await solveLp(problem, { ...options, normal: { threads: 1 } });
  assert.deepEqual([found.status, expected.status], ['optimal', 'optimal']);
  assertNear('the optimum', found.objective, expected.objective, 1e-7);
}

export async function weightedEquations(random, place) {
  const A = smallGrid(random).tall(random).transpose();
  const equations = await normalEquations(A, place);
  for (let left = random.between(1, 6); left > 0; left--) {
    const [theta, known] = [random.vector(A.cols).map((value) => 2 + value), random.vector(A.rows)];
    const b = A.multiply(SparseMatrix.fromDiagonal(theta).multiply(A.transpose().multiply(known)));
    const [, y] = await Promise.all([equations.factorize(theta), equations.solve(b, { refine: false })]);
    assertNear('a solution of the normal equations', y, known);
  }
  equations.dispose();
}
