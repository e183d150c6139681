import { SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import {
  assembled,
  dense,
  denseInverse,
  distance,
  eigenvalues,
  failure,
  generator,
  product,
  transpose,
} from '../../../multifrontal/src/matrices.fixture';
import { differences, gridSpectrum, range } from '../problems.fixture';
import { eigs, eigsSync } from './eigs';
import { chain, check, expectPairs, IS_FULL, laplacian, wanted } from './pairs.fixture';

const { fromBlocks, fromDiagonal, identity } = SparseMatrix;
const within = (spectrum, [low, high]) => spectrum.filter((value) => low - 1e-13 <= value && value <= high + 1e-13);

test.each([51, 201, 1001])('sigma may be the middle eigenvalue of a chain of %i', (n) => {
  check(laplacian([n], true), gridSpectrum([n], true), 5, { sigma: 2 });
});

test('tight clusters', () => {
  for (const n of IS_FULL ? [60, 150, 400] : [400]) {
    for (const levels of IS_FULL ? [2, 3, 5] : [2]) {
      const A = chain(n, (j) => 1 + (((j * j) % 11) % levels), 1e-7);
      for (const [k, sigma] of [[3], [3, 2], ...(IS_FULL ? [[8], [8, 2]] : [])]) {
        const pairs = eigsSync(A, { k, sigma });
        // Neighbours on one level split by the coupling, and a lone site moves by its square.
        expect(distance(pairs.values, new Array(k).fill(sigma ?? 1))).toBeLessThan(2e-7);
        expectPairs(pairs, pairs.values, A);
      }
    }
  }
});

test('the largest ascend, also where M is singular, and a remote sigma finds them too', () => {
  const [L, spectrum] = [laplacian([12, 12]), gridSpectrum([12, 12])];
  for (const options of [{ which: 'largest' }, { sigma: 1e300 }])
    expectPairs(eigsSync(L, { k: 4, ...options }), spectrum.slice(-4), L);
  expectPairs(eigsSync(L, { k: 3, sigma: -1e300 }), spectrum.slice(0, 3), L);
  const [K, M] = [laplacian([99], true), fromDiagonal(range(99).map((i) => +(i % 5 === 4)))];
  const largest = gridSpectrum([19], true)
    .slice(-3)
    .map((value) => value / 5);
  expectPairs(eigsSync(K, { k: 3, M, which: 'largest' }), largest, K, M);
});

test('an interval holds its ends, with all their copies', () => {
  const [L, spectrum] = [laplacian([8, 8]), gridSpectrum([8, 8])];
  for (const interval of [
    [0, 1],
    [0, 0],
    [4, 4],
    [2, 4],
    [-Infinity, 0.5],
    [7, Infinity],
    [-1e300, 1e300],
    [0.01, 0.02],
    [9, 10],
  ]) {
    const pairs = eigsSync(L, { interval, count: false });
    expectPairs(pairs, within(spectrum, interval), L);
    expect(pairs.counted).toBe(true);
  }
  expect(eigsSync(identity(0), { interval: [0, 1] }).values.length).toBe(0);
});

test.runIf(IS_FULL)('an interval may hold more than a round finds', () => {
  const [L, spectrum] = [laplacian([20, 21], true), gridSpectrum([20, 21], true)];
  expectPairs(eigsSync(L, { interval: [1, 4] }), within(spectrum, [1, 4]), L);
});

test('an interval that needs too much memory is refused before the search', async () => {
  const error = await failure(() => eigs(laplacian([3000]), { interval: [0, 4], maxMemory: 2 ** 25 }));
  expect(error).toMatchObject({ code: 'TOO_LARGE', message: expect.stringMatching(/shorter interval/) });
});

test('multipliers, beside a mass that is not diagonally dominant', () => {
  // With M = PᵀP, the pencil PᵀAP has the eigenvalues of A. Neither matrix has an entry on a multiplier's diagonal.
  const P = range(3).reduce(
    (sum, k) => sum.add(fromDiagonal(new Array(20 - k).fill(1 / (k + 1)), k)),
    identity(20).scale(0),
  );
  const ends = identity(20).submatrix([0, 19], null).multiply(P);
  const A = fromBlocks(
    [
      [differences(20).gram().congruence(P), null],
      [ends, null],
    ],
    { symmetric: true },
  );
  const M = identity(22).submatrix(range(20), null);
  const mass = P.gram().congruence(M);
  check(A, gridSpectrum([18], true), 4, { M: mass });
  expectPairs(eigsSync(A, { M: mass, interval: [-Infinity, Infinity] }), gridSpectrum([18], true), A, mass);
});

// M = BᵀB is all but singular in its range too, so some eigenvectors are long, and their values lie far below the rest.
test.runIf(IS_FULL).each([31, 61, 191, 443])('forty pairs of an indefinite A and a singular M: seed %i', (seed) => {
  const random = generator(seed);
  const below = (limit) => Math.floor(random() * limit);
  const n = 70 + below(130);
  const m = 45 + below(n - 50);
  const A = assembled(
    n,
    (add) => {
      for (const i of range(n)) for (const c of range(3)) add(i, c ? below(i + 1) : i, 2 * random() - 1);
    },
    true,
  );
  const B = assembled(n, (add) => {
    for (const i of range(m)) for (const c of range(3)) add(i, c ? below(n) : i, c ? 2 * random() - 1 : 1 + random());
  }).submatrix(range(m), null);
  const rows = dense(B).slice(0, m);
  const reciprocals = eigenvalues(product(product(rows, denseInverse(dense(A))), transpose(rows)));
  const { values, vectors } = eigsSync(A, { M: B.gram(), k: 40 });
  const expected = wanted(
    reciprocals.map((value) => 1 / value),
    40,
  );
  expect(
    distance(
      values.map((value) => 1 / value),
      expected.map((value) => 1 / value),
    ),
  ).toBeLessThan(1e-10);
  const images = vectors.map((x) => [...B.multiply(x)]);
  expect(distance(product(images, transpose(images)), dense(identity(40)))).toBeLessThan(1e-6);
});
