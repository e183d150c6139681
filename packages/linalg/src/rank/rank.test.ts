import { SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { dot, generator, randomVector } from '../../../multifrontal/src/matrices.fixture';
import { factorizeSync } from '../factorize';
import { denseQr, gradient, length, minus, range, relativeError, stack } from '../problems.fixture';
import { solveSync } from '../solve';
import { faultsOf } from './faults.fixture';

const { fromDense, fromDiagonal, fromEntries, identity } = SparseMatrix;
const singular = { kind: 'auto', allowSingular: true };
const residualOf = (A, x, b) => length(minus(A.multiply(x), b));

const CASES = Number(process.env.TASKFRONT_CASES ?? (process.env.TASKFRONT_FULL ? 2000 : 64));
const FIRST = Number(process.env.TASKFRONT_SEED ?? 0);

test(`${CASES} products of a known rank, in any units, have their exact answers`, { timeout: 0 }, () => {
  const faults = range(CASES).flatMap((k) => faultsOf(FIRST + k));
  expect(faults.filter(({ fault }) => fault !== 'refused')).toEqual([]);
  expect(faults.length, JSON.stringify(faults)).toBeLessThan(CASES / 1000);
});

test.each([10207, 13209, 16052, 54577, 72433])('so has the hard one of seed %i', (seed) =>
  expect(faultsOf(seed)).toEqual([]),
);

test('an empty column beside a heavy row adds no rank', () => {
  const random = generator(1);
  for (let trial = 0; trial < 24; trial++) {
    const weight = (i) => (i === trial % 6 ? 1e6 : 1);
    const digit = (i) => weight(i) * Math.ceil(9 * random());
    const kept = range(6).map((i) => range(3).map(() => digit(i)));
    const b = range(6).map(digit);
    const factor = factorizeSync(fromDense(kept.map((row) => row.toSpliced(trial % 4, 0, 0))), singular);
    expect(factor.stats.rank).toBe(3);
    expect(relativeError(factor.solveSync(b), [...denseQr(kept, b)].toSpliced(trial % 4, 0, 0))).toBeLessThan(1e-7);
  }
});

describe.each([
  [[1, 4, 1], 20, 1],
  [[1, 4, 1], 400, 1],
  [[1, 1, -1], 2000, 1],
  [[1, 4, 2], 2000, 1],
  [[1, 4, 1], 40, 30],
])('the conditions %j on %i coefficients, %i times over, have no small pivot', (stencil, n, copies) => {
  const band = (starts) => {
    const entries = starts.flatMap((k, i) => stencil.map((value, d) => [i, k + d, value]));
    return identity(copies).kron(fromEntries({ rows: starts.length, cols: n, entries }));
  };
  const all = range(n - 2);
  // The shortest solution lies in the range of Aᵀ.
  const shortest = band(all).multiplyTransposed(randomVector(copies * (n - 2), generator(2)));

  test.each([
    ['tall', [...all, ...all], 1],
    ['square', [...all, 0, 1], 0],
  ])('and are solved as a %s matrix', (_, starts, noise) => {
    const A = band(starts);
    const b = A.multiply(shortest).map((value, i) => value + (i % starts.length < n - 2 ? noise : -noise));
    const factor = factorizeSync(A, singular);
    expect(factor.stats.rank).toBe(copies * (n - 2));
    const x = factor.solveSync(b);
    expect(Math.abs(residualOf(A, x, b) - noise * Math.sqrt(A.rows))).toBeLessThan(1e-10);
    expect(length(x)).toBeLessThan(100 * length(shortest));
    expect(relativeError(factor.solveSync(b, { leastNorm: true }), shortest)).toBeLessThan(1e-13);
  });
});

describe('points that are barely seen', () => {
  function bundle(points, weakness, hasGauge = false) {
    const random = generator(3);
    const entries = range(8 * points).flatMap((row) => {
      const [p, a, b] = [row >> 3, random() - 0.5, random() - 0.5];
      const camera = 3 * points + 2 * ((p + 3 * (row % 4)) % 10);
      const own = [a, b, a + b + weakness(p) * (random() - 0.5)].map((value, k) => [row, 3 * p + k, value]);
      return [...own, [row, camera, hasGauge ? -a : random() - 0.5], [row, camera + 1, random() - 0.5]];
    });
    return fromEntries({ rows: 8 * points, cols: 3 * points + 20, entries });
  }

  test('take no dense vector, and agree with a dense QR', () => {
    const A = bundle(40, (p) => (p % 4 ? 1 : 1e-8));
    const b = randomVector(A.rows, generator(4));
    const factor = factorizeSync(A);
    expect(factor.stats).toMatchObject({ leastSquares: 'normal', rank: A.cols });
    expect(relativeError(factor.solveSync(b), denseQr(A.toDense(), b))).toBeLessThan(1e-6);
    const exact = randomVector(A.cols, generator(5));
    expect(relativeError(factor.solveSync(A.multiply(exact)), exact)).toBeLessThan(1e-7);
  });

  test('are told from a gauge that moves them all', () => {
    const A = bundle(120, (p) => (p % 4 ? 1 : 1e-8), true);
    const factor = factorizeSync(A, singular);
    expect(factor.stats).toMatchObject({ leastSquares: 'normal', rank: A.cols - 1 });
    const b = A.multiply(randomVector(A.cols, generator(5)));
    expect(residualOf(A, factor.solveSync(b), b)).toBeLessThan(1e-13);
  });

  test('are told from those that are not seen at all', () => {
    const A = bundle(60, (p) => [1, 1e-6, 0, 1e-10, 1][p % 5]);
    const factor = factorizeSync(A, singular);
    expect(factor.stats).toMatchObject({ leastSquares: 'normal', rank: A.cols - 12 });
    const b = A.multiply(randomVector(A.cols, generator(5)));
    expect(residualOf(A, factor.solveSync(b), b)).toBeLessThan(1e-13);
  });
});

test('a null space of many dimensions in many pieces is projected off', () => {
  const parts = identity(50).kron(gradient([2, 3]));
  const wide = stack(gradient([12, 12]).transpose()).submatrix(range(143), null);
  for (const A of [parts, stack(wide, wide), stack(wide, wide).gram()]) {
    const shortest = A.multiplyTransposed(randomVector(A.rows, generator(6)));
    const x = solveSync(A, A.multiply(shortest), { ...singular, leastNorm: true });
    expect(relativeError(x, shortest)).toBeLessThan(1e-12);
  }
});

test.each([
  [1, 1e-10, 6],
  [1e-6, 1e-6, 16],
])('a gauge of many dimensions needs few dense vectors, with a contrast of %d', (contrast, accuracy, mebibytes) => {
  // Its null vectors are the circulations of a grid.
  const G = gradient([40, 40]);
  const inUnits = fromDiagonal(range(G.rows).map((i) => (i % 2 ? 1 : contrast))).multiply(G);
  for (const left of [inUnits, G]) {
    const A = left.multiply(inUnits.transpose());
    const factor = factorizeSync(A, { ...singular, maxMemory: mebibytes * 2 ** 20 });
    const shortest = inUnits.multiply(randomVector(G.cols, generator(8)));
    expect(relativeError(factor.solveSync(A.multiply(shortest), { leastNorm: true }), shortest)).toBeLessThan(accuracy);
    const outside = randomVector(A.rows, generator(9));
    expect(() => factor.solveSync(outside)).toThrow(expect.objectContaining({ code: 'SINGULAR' }));
    factor.refactorizeSync(A.scale(2));
    const x = factor.solveSync(
      A.multiply(shortest).map((value) => 2 * value),
      { leastNorm: true },
    );
    expect(relativeError(x, shortest)).toBeLessThan(accuracy);
  }
});

test('a wide matrix of full rank has a null space, and its transpose none', async () => {
  const factor = factorizeSync(fromDense([[1, 2, 2]]));
  const [u, v] = await factor.nullSpace();
  const products = [dot(u, u) - 1, dot(v, v) - 1, dot(u, v), dot(u, [1, 2, 2]), dot(v, [1, 2, 2])];
  expect(length(products)).toBeLessThan(1e-15);
  expect(await factor.nullSpace({ transpose: true })).toEqual([]);
  u.fill(0);
  expect(length(factor.nullSpaceSync()[0])).toBeCloseTo(1, 14);
});

test('a null space that does not fit is refused, and the factor goes on', () => {
  const factor = factorizeSync(fromDense([new Array(3000).fill(1)]), { maxMemory: 2 ** 25 });
  expect(() => factor.nullSpaceSync()).toThrow(expect.objectContaining({ code: 'TOO_LARGE' }));
  expect(relativeError(factor.solveSync([3000]), new Array(3000).fill(1))).toBeLessThan(1e-15);
});

test('weights of 10^±12 on many rows keep the rank, and equations that agree are solved', () => {
  const random = generator(7);
  const G = gradient([14, 14]);
  const A = fromDiagonal(range(G.rows).map(() => 10 ** (24 * random() - 12))).multiply(G);
  const exact = G.multiplyTransposed(randomVector(G.rows, random));
  const factor = factorizeSync(A, singular);
  expect(factor.stats.rank).toBe(195);
  const b = G.multiply(exact).map((value, i) => value * Math.max(...A.submatrix([i], null).values));
  expect(relativeError(factor.solveSync(b, { leastNorm: true }), exact)).toBeLessThan(1e-10);
});

describe('a constant null vector', () => {
  function expectConstant(A, accuracy) {
    const factor = factorizeSync(A, singular);
    const [z, ...more] = factor.nullSpaceSync();
    expect(more).toEqual([]);
    expect(relativeError(z, new Array(A.cols).fill(A.cols ** -0.5))).toBeLessThan(accuracy);
    const centred = range(A.cols).map((j) => j - (A.cols - 1) / 2);
    expect(relativeError(factor.solveSync(A.multiply(centred), { leastNorm: true }), centred)).toBeLessThan(accuracy);
    return factor.stats;
  }
  const network = (G, conductances) => G.transpose().multiply(fromDiagonal(conductances).multiply(G));

  test.each([
    [30, 1000, 15],
    [300, 10, 299],
  ])('is found for a queue of %i states, one of them %i times faster', (n, speed, fast) => {
    const entries = range(n).flatMap((i) => {
      const [up, down] = [i < n - 1 ? 0.5 : 0, i].map((rate) => (i === fast ? speed * rate : rate));
      return [-down, up + down, -up].flatMap((rate, d) => (rate === 0 ? [] : [[i, i + d - 1, rate]]));
    });
    expectConstant(fromEntries({ rows: n, cols: n, entries }), 1e-12);
  });

  test.each([[[1e8, 1, 1]], [[1e8, 1, 1, 1, 1e8]]])(
    'keeps its soft nodes among the conductances %j',
    (conductances) => {
      const A = network(gradient([conductances.length + 1, 1]), conductances);
      expectConstant(A, 1e-7);
      const b = range(A.cols).map((i) => +(i === 0) - +(i === A.cols - 1));
      expect(residualOf(A, solveSync(A, b, { ...singular, leastNorm: true }), b)).toBeLessThan(1e-7);
    },
  );

  test('needs no least squares for a random walk with heavy links', () => {
    const [G, random] = [gradient([60, 60]), generator(1)];
    const K = network(
      G,
      range(G.rows).map(() => (random() < 0.2 ? 1e6 : 1)),
    );
    const walk = fromDiagonal(K.diagonal().map((degree) => 1 / degree)).multiply(K);
    expect(expectConstant(walk, 1e-6).leastSquares).toBeUndefined();
  });
});

test('the waves of a pose graph’s free rotation are one fault, and take no dense vectors', () => {
  const [poses, random] = [5000, generator(2)];
  const places = [[0, 0]];
  for (let i = 1, heading = 0; i < poses; i++, heading += random() - 0.5)
    places.push([places[i - 1][0] + Math.cos(heading), places[i - 1][1] + Math.sin(heading)]);
  const links = range(poses - 1).flatMap((a) => [[a, a + 1], ...(a > 30 && random() < 0.1 ? [[a - 20, a]] : [])]);
  const entries = links.flatMap(([a, b], k) => {
    const lever = [places[b][1] - places[a][1], places[a][0] - places[b][0], 0];
    return [1, 1, 30].flatMap((weight, d) => [
      [3 * k + d, 3 * b + d, weight],
      [3 * k + d, 3 * a + d, -weight],
      [3 * k + d, 3 * a + 2, lever[d]],
    ]);
  });
  const J = fromEntries({ rows: 3 * links.length, cols: 3 * poses, entries });
  const factor = factorizeSync(J, { ...singular, maxMemory: 2 ** 24 });
  expect(factor.stats.rank).toBe(3 * poses - 3);
  const b = J.multiply(randomVector(J.cols, random));
  expect(residualOf(J, factor.solveSync(b), b)).toBeLessThan(1e-10 * length(b));
});
