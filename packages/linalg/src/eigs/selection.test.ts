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
import { ascending, beam, chain, check, expectPairs, IS_FULL, laplacian, wanted } from './pairs.fixture';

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

const BEAM_ROOTS = {
  0: [0, 0, 4.730040745, 7.853204624, 10.99560784],
  2: [1.875104069, 4.694091133, 7.854757438, 10.99554073],
};

test.each([
  [3000, 0, 1],
  ...(IS_FULL
    ? [
        [2000, 0, 1e7],
        [5000, 0, 1],
        [5000, 2, 1],
        [4000, 2, 3e-9],
      ]
    : []),
])('the low modes of a beam of %i elements are told apart: %i held, in units of %d', (count, held, unit) => {
  const [K, M] = beam(count, held);
  const spectrum = BEAM_ROOTS[held].map((root) => root ** 4);
  const expectValues = (options, expected) => {
    const { values } = eigsSync(K.scale(unit), { M, ...options });
    expect(values.length).toBe(expected.length);
    for (const [k, value] of expected.entries()) expect(Math.abs(values[k] / unit - value)).toBeLessThan(0.5);
  };
  for (const sigma of IS_FULL ? [240, 255, 450, 500, 3800] : [500, 3800])
    expectValues({ k: 1, sigma: sigma * unit }, wanted(spectrum, 1, sigma));
  for (const interval of [
    [1, 1000],
    [100, 200],
    ...(IS_FULL
      ? [
          [0, 100],
          [1000, 5000],
        ]
      : []),
  ])
    expectValues({ interval: interval.map((end) => end * unit) }, within(spectrum, interval));
});

test.each([
  [100, 40, 1e-9, 3, 0.2],
  [10, 400, 1e-7, 3, 0],
  [300, 20, 1e-11, 0, 0.55],
])(
  'sigma picks the nearest in a cluster: chains of %i, %i of them, coupled by %d',
  (n, chains, coupling, at, share) => {
    const A = laplacian([n], true)
      .kron(identity(chains))
      .add(identity(n).kron(laplacian([chains])), coupling);
    const [least] = gridSpectrum([n], true);
    const cluster = gridSpectrum([chains]).map((value) => least + coupling * value);
    check(A, cluster, 1, { sigma: cluster[at] + share * (cluster[at + 1] - cluster[at]) });
  },
);

test.each(IS_FULL ? [1000, 3000] : [1000])(
  'the values of an interval may crowd at either end, or both: order %i',
  (n) => {
    const T = chain(n, () => 3, -1);
    const band = gridSpectrum([n], true).map((value) => 1 + value);
    const [cut, top] = [(band[8] + band[9]) / 2, (band[n - 4] + band[n - 3]) / 2];
    for (const interval of [
      [0, cut],
      ...(IS_FULL
        ? [
            [-Infinity, cut],
            [top, 9],
          ]
        : []),
    ])
      expectPairs(eigsSync(T, { interval }), within(band, interval), T);
    const signs = fromDiagonal([1, -1]);
    const [gapped, bands] = [signs.kron(T), ascending([...band, ...band.map((value) => -value)])];
    for (const interval of [
      [-cut, cut],
      ...(IS_FULL
        ? [
            [0, cut],
            [-cut, 0],
          ]
        : []),
    ]) {
      const expected = within(bands, interval);
      expectPairs(eigsSync(gapped, { interval }), expected, gapped);
      const loads = eigsSync(identity(2).kron(T), { M: signs.kron(identity(n)), interval }).values;
      expect(loads.length).toBe(expected.length);
      expect(distance(loads, expected)).toBeLessThan(1e-13);
    }
  },
);

test.each([1, -1])('an interval that ends just short of a null space does not search it: sign %i', (sign) => {
  const nullity = 1000;
  const A = fromBlocks([
    [laplacian([50], true), null],
    [null, identity(nullity).kron(laplacian([2]))],
  ]).scale(sign);
  const spectrum = ascending(gridSpectrum([50], true).map((value) => sign * value));
  for (const near of IS_FULL ? [1e-11, 1e-12, 1e-13] : [1e-12]) {
    const interval = ascending([sign * near, sign * 0.1]);
    // The vectors of the null space would not fit.
    const pairs = eigsSync(A, { interval, maxMemory: 4 * nullity * A.cols });
    expectPairs(pairs, within(spectrum, interval), A);
  }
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
