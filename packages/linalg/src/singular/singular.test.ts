import { analyze } from '@taskfront/multifrontal';
import { ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { dot, failure, generator, randomVector } from '../../../multifrontal/src/matrices.fixture';
import { factorize, factorizeSync } from '../factorize';
import { differences, gradient, length, minus, range, relativeError } from '../problems.fixture';
import { solve, solveSync } from '../solve';

const { fromDense, fromEntries, identity } = SparseMatrix;
const singular = { kind: 'auto', allowSingular: true };

function treeOf(parents, weight = () => 1) {
  const entries = parents.map((parent, k) => [k + 1, parent, weight()]);
  return fromEntries({ rows: parents.length + 1, cols: parents.length + 1, entries, symmetric: true });
}

/** The size of a largest matching: a leaf always takes its parent. Parents come before their children. */
function matchingOf(parents) {
  const isTaken = new Uint8Array(parents.length + 1);
  for (let k = parents.length; k > 0; k--)
    if (!isTaken[k] && !isTaken[parents[k - 1]]) isTaken[k] = isTaken[parents[k - 1]] = 1;
  return isTaken.reduce((sum, taken) => sum + taken, 0) / 2;
}

describe.each(['ldl', 'lu'])('kind %s', (kind) => {
  const options = { kind, allowSingular: true };

  test.each([
    ['a star', 2000, () => 0],
    ['a tree', 600, (k, random) => Math.floor(random() * (k + 1))],
    ['a broom of stars', 1000, (k) => Math.min(k, k % 10)],
  ])('%s has a factor of its own size', (_, n, parentOf) => {
    const random = generator(1);
    const parents = range(n - 1).map((k) => parentOf(k, random));
    const A = treeOf(parents, () => 0.5 + random());
    const factor = factorizeSync(A, options);
    const pairs = matchingOf(parents);
    expect(factor.stats.rank).toBe(2 * pairs);
    expect(factor.stats.nnzL).toBeLessThan(4 * n);
    if (kind === 'ldl') expect(factor.inertia()).toEqual({ positive: pairs, negative: pairs, zero: n - 2 * pairs });
    const shortest = A.multiply(randomVector(n, random));
    const b = A.multiply(shortest);
    expect(relativeError(A.multiply(factor.solveSync(b)), b)).toBeLessThan(1e-13);
    expect(relativeError(factor.solveSync(b, { leastNorm: true }), shortest)).toBeLessThan(1e-11);
    expect(() => factor.solveSync(randomVector(n, random))).toThrow(/not in its range/);
  });

  test('constraints that repeat in their values, and not only in their pattern, add no dense front', () => {
    const K = gradient([10, 10]).gram().add(identity(100));
    const entries = range(900).flatMap((k) => [k % 3, 99 - (k % 3)].map((j) => [k, j, 1 + (k % 7)]));
    // The first of them are all alike, and a matching would choose those.
    const C = fromEntries({ rows: 900, cols: 100, entries }).submatrix(
      range(900).sort((i, k) => (i % 3) - (k % 3)),
      null,
    );
    const A = SparseMatrix.fromBlocks([
      [K, C.transpose()],
      [C, null],
    ]);
    const factor = factorizeSync(A, options);
    expect(factor.stats.rank).toBe(103);
    expect(factor.stats.nnzL).toBeLessThan(10_000);
    const b = A.multiply(randomVector(1000, generator(2)));
    expect(relativeError(A.multiply(factor.solveSync(b)), b)).toBeLessThan(1e-13);
  });

  test('new values may fill a star’s diagonal, and empty it again, on more threads than cores', async () => {
    const star = treeOf(new Array(99).fill(0));
    const full = star.add(identity(100).scale(20));
    const analysis = await analyze(full, { kind });
    const factor = await factorize(star, { ...options, analysis, threads: 8 });
    const exact = star.multiply(randomVector(100, generator(3)));
    const calls = [full, star, full].flatMap((A) => [
      factor.refactorize(A),
      factor.solve(A.multiply(exact), { leastNorm: true }),
      factor.nullSpace(),
    ]);
    const results = await Promise.all(calls);
    for (const k of [0, 1, 2]) {
      expect(relativeError(results[3 * k + 1], exact)).toBeLessThan(1e-13);
      expect(results[3 * k + 2].length).toBe(k === 1 ? 98 : 0);
    }
    for (const A of [full, star]) {
      await factor.refactorize(A);
      const wider = A.add(fromEntries({ rows: 100, cols: 100, entries: [[7, 5, 1]], symmetric: true }));
      expect((await failure(() => factor.refactorize(wider))).code).toBe('PATTERN_MISMATCH');
      expect(relativeError(await factor.solve(A.multiply(exact), { leastNorm: true }), exact)).toBeLessThan(1e-13);
    }
    const controller = new AbortController();
    const onProgress = () => controller.abort('enough');
    await expect(factor.refactorize(star, { signal: controller.signal, onProgress })).rejects.toBe('enough');
    expect((await failure(() => factor.nullSpace())).code).toBe('NOT_FACTORIZED');
    await factor.refactorize(full);
    expect(factor.stats.rank).toBe(100);
    factor.dispose();
  });
});

test('the parts of a star’s factor still multiply to it', () => {
  const A = treeOf(new Array(39).fill(0));
  const factor = factorizeSync(A, { kind: 'ldl', allowSingular: true });
  const { L, D, permutation, scaling } = factor.parts();
  const scaled = SparseMatrix.fromDiagonal(scaling).multiply(A).multiply(SparseMatrix.fromDiagonal(scaling));
  expect(L.multiply(D).multiply(L.transpose()).subtract(scaled.submatrix(permutation)).norm()).toBeLessThan(1e-14);
  const b = A.multiply(randomVector(40, generator(4)));
  expect(relativeError(A.multiply(factor.solveSync(b)), b)).toBeLessThan(1e-14);
});

test('a floating structure keeps the solution that is zero at a pivot, and has its rigid motions', async () => {
  const n = 300;
  const K = differences(n - 1)
    .multiply(differences(n))
    .gram();
  const factor = await factorize(K, singular);
  const motions = await factor.nullSpace();
  expect(motions.length).toBe(2);
  for (const motion of [range(n).map(() => 1), range(n)]) {
    expect(Math.hypot(...motions.map((z) => dot(z, motion))) / length(motion)).toBeCloseTo(1, 12);
  }
  const load = range(n).map((k) => (k === 0 || k === n - 1 ? 1 : k === 100 || k === n - 101 ? -1 : 0));
  const [x, shortest] = [await factor.solve(load), await factor.solve(load, { leastNorm: true })];
  expect(x.filter((value) => value === 0).length).toBe(2);
  for (const solution of [x, shortest]) expect(length(minus(K.multiply(solution), load))).toBeLessThan(1e-6);
  for (const z of motions) expect(Math.abs(dot(z, shortest))).toBeLessThan(1e-13 * length(shortest));
  // Its x is 10⁶ times b, so a backward error would not show this.
  load[5] += 1e-4;
  expect((await failure(() => factor.solve(load))).code).toBe('SINGULAR');
  factor.dispose();
});

test.each([
  [150, 0.3],
  [150, 0.7],
  [3000, 0.7],
])('a queue of %i places that grows with the chance %d has its stationary distribution', (n, up) => {
  const entries = range(n - 1).flatMap((i) => [
    [i, i + 1, up],
    [i, i, -up],
    [i + 1, i, 1 - up],
    [i + 1, i + 1, up - 1],
  ]);
  const factor = factorizeSync(fromEntries({ rows: n, cols: n, entries }), singular);
  const [[stationary], [constant]] = [factor.nullSpaceSync({ transpose: true }), factor.nullSpaceSync()];
  const exact = range(n).map((i) => (up / (1 - up)) ** (up > 0.5 ? i - n + 1 : i));
  expect(
    relativeError(
      stationary,
      exact.map((value) => value / length(exact)),
    ),
  ).toBeLessThan(1e-12);
  expect(relativeError(constant, new Array(n).fill(n ** -0.5))).toBeLessThan(1e-12);
});

test('a triangle whose solution would be all round-off is singular', () => {
  const n = 200;
  const A = fromEntries({
    rows: n,
    cols: n,
    entries: range(n).flatMap((i) => [[i, i, 1], ...(i ? [[i, i - 1, 3.7]] : [])]),
  });
  const b = A.multiply(randomVector(n, generator(5)));
  const x = solveSync(A, b, singular);
  expect(relativeError(A.multiply(x), b)).toBeLessThan(1e-14);
  expect(length(x)).toBeLessThan(Math.sqrt(n));
});

test.each(['general', 'hermitian', 'symmetric'])(
  'a complex %s matrix has both null spaces, and a shortest solution',
  async (symmetry) => {
    const random = generator(6);
    const thin = () => [0, 1].map(() => fromDense(range(5).map(() => [...randomVector(3, random)])));
    const [a, b] = thin();
    const [c, d] = symmetry === 'general' ? thin() : [a, b.scale(symmetry === 'hermitian' ? -1 : 1)];
    const times = (u, v) => u.multiply(v.transpose());
    const [re, im] = [times(a, c).subtract(times(b, d)), times(a, d).add(times(b, c))];
    const [Z, turned] = [ComplexMatrix.fromParts(re, im), ComplexMatrix.fromParts(re.transpose(), im.transpose())];
    const factor = await factorize(Z, singular);
    const inner = (u, v) => Math.hypot(dot(u.re, v.re) + dot(u.im, v.im), dot(u.re, v.im) - dot(u.im, v.re));
    for (const [M, transpose] of [
      [Z, false],
      [turned, true],
    ]) {
      const basis = transpose ? factor.nullSpaceSync({ transpose }) : await factor.nullSpace();
      expect(basis.length).toBe(2);
      const side = M.multiply({ re: randomVector(5, random), im: randomVector(5, random) });
      const x = await solve(Z, side, { ...singular, transpose, leastNorm: true });
      expect(relativeError(M.multiply(x).im, side.im)).toBeLessThan(1e-13);
      for (const z of basis) {
        const image = M.multiply(z);
        expect(
          Math.hypot(length(image.re), length(image.im), inner(z, x), inner(z, z) - 1, inner(...basis)),
        ).toBeLessThan(1e-13);
      }
    }
    factor.dispose();
  },
);

test('a matrix that is not singular has no null space, and wrong calls are refused', async () => {
  const A = identity(3).scale(4);
  for (const options of [{}, singular]) {
    const factor = factorizeSync(A, options);
    expect([factor.nullSpaceSync(), [...factor.solveSync([0, 8, 16], { leastNorm: true, refine: true })]]).toEqual([
      [],
      [0, 2, 4],
    ]);
    expect((await failure(() => factor.nullSpace({ transposed: true }))).message).toMatch(/transposed/);
    expect((await failure(() => factor.solve([1, 2, 3], { leastNorm: 1 }))).message).toMatch(/leastNorm/);
  }
  expect(() => factorizeSync(A, { kind: 'ldl', signs: [1, 1, 1] }).nullSpaceSync()).toThrow(/regularized/);
  expect(() => factorizeSync(A, { ...singular, schur: [0] }).nullSpaceSync()).toThrow(/Schur complement/);
  const none = factorizeSync(fromEntries({ rows: 2, cols: 2, entries: [] }), singular);
  expect([none.stats.rank, none.nullSpaceSync().map((z) => [...z]), [...none.solveSync([0, 0])]]).toEqual([
    0,
    [
      [1, 0],
      [0, 1],
    ],
    [0, 0],
  ]);
  expect(factorizeSync(identity(0), singular).nullSpaceSync()).toEqual([]);
});
