import { ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import {
  BACKENDS,
  dominant,
  dot,
  eigenvalues,
  failure,
  generator,
  randomSymmetric,
  randomVector,
  shuffled,
  sparse,
} from '../../../multifrontal/src/matrices.fixture';
import { differences, gridSpectrum, length, minus, range, scaledBy } from '../problems.fixture';
import { eigs, eigsSync } from './eigs';
import { check, expectPairs, laplacian, wanted } from './pairs.fixture';

const { fromBlocks, fromDense, fromDiagonal, fromEntries, identity } = SparseMatrix;

test.each(BACKENDS)('grids give their closed forms, multiplicities included, on %s', async (backend) => {
  for (const [sides, fixed, k, sigma] of [
    [[12, 12, 12], true, 20],
    [[10, 10, 10], false, 9],
    [[30, 30], false, 12, 0],
    [[20, 20], true, 20, 4],
    [[25, 24], true, 7, 2.345],
    [[3000], true, 5],
  ]) {
    const A = laplacian(sides, fixed);
    expectPairs(await eigs(A, { k, sigma, backend, threads: 5 }), wanted(gridSpectrum(sides, fixed), k, sigma), A);
  }
});

test('random pencils agree with a dense reference', () => {
  const random = generator(1);
  for (const n of [1, 2, 3, 5, 7, 8, 9, 17, 50]) {
    for (const definite of [true, false]) {
      const rows = definite ? dominant(randomSymmetric(n, 4, random)) : randomSymmetric(n, 4, random);
      const spectrum = eigenvalues(rows);
      // With M = PᵀP, the pencil PᵀAP has the eigenvalues of A.
      const P = sparse(dominant(randomSymmetric(n, 2, random))).add(identity(n));
      for (const k of new Set([1, Math.ceil(n / 4), n])) {
        for (const sigma of [undefined, 4 * random() - 1]) {
          const expected = wanted(spectrum, k, sigma);
          expectPairs(eigsSync(sparse(rows), { k, sigma }), expected, sparse(rows), undefined, 100);
          const [A, M] = [sparse(rows).congruence(P), P.gram()];
          expectPairs(eigsSync(A, { k, sigma, M }), expected, A, M, 100);
        }
      }
    }
  }
});

test('an eigenvalue is found more often than a block is wide', () => {
  const phases = [];
  const copies = identity(30).kron(laplacian([8, 5], true));
  const spectrum = gridSpectrum([8, 5], true).flatMap((value) => new Array(30).fill(value));
  check(copies, spectrum, 33, { onProgress: ({ phase, fraction }) => fraction === 0 && phases.push(phase) });
  expect(phases.filter((phase) => phase === 'count').length).toBeGreaterThan(1);
  check(copies, spectrum, 12, { sigma: 3 });
  check(
    identity(25).kron(laplacian([9])),
    gridSpectrum([9]).flatMap((value) => new Array(25).fill(value)),
    28,
  );
  check(identity(500), new Array(500).fill(1), 21);
  check(identity(12).scale(0), new Array(12).fill(0), 12);
  const star = fromEntries({
    rows: 2000,
    cols: 2001,
    entries: range(2000).flatMap((i) => [
      [i, 0, 1],
      [i, i + 1, -1],
    ]),
  });
  check(star.gram(), [0, ...new Array(1999).fill(1), 2001], 10);
});

test('the shift follows a spectrum that lies far from it', () => {
  const [L, spectrum] = [laplacian([30, 29], true), gridSpectrum([30, 29], true)];
  const moved = (by) => [L.add(identity(870), by), spectrum.map((value) => value + by)];
  for (const by of [1e4, -3, -1e4]) check(...moved(by), 8);
  for (const sigma of [-50, 1e6]) check(L, spectrum, 5, { sigma });
  const [[high, above], [low, below]] = [moved(100), moved(-108.001)];
  check(
    fromBlocks([
      [high, null],
      [null, low],
    ]),
    [...above, ...below],
    9,
    { sigma: 0 },
  );
  check(
    fromBlocks([
      [high, null],
      [null, fromDiagonal([0, -7])],
    ]),
    [...above, 0, -7],
    6,
  );
});

test('units, penalties and numbering change nothing', () => {
  const random = generator(2);
  const [L, spectrum] = [laplacian([14, 14]), gridSpectrum([14, 14])];
  const units = fromDiagonal(randomVector(196, random).map((power) => 10 ** (6 * power)));
  const order = shuffled(196, random);
  for (const [stiffness, mass] of [
    [1e150, 1],
    [1e-100, 1e50],
    [2e11, 1e-9],
  ]) {
    const [A, M] = [L.congruence(units).scale(stiffness).submatrix(order), units.gram().scale(mass).submatrix(order)];
    const values = eigsSync(A, { k: 8, M }).values.map((value) => (value * mass) / stiffness);
    expect(length(minus(values, spectrum))).toBeLessThan(1e-13);
  }
  const isEdge = (k) => [k % 14, Math.floor(k / 14)].some((at) => at === 0 || at === 13);
  const held = L.add(fromDiagonal(range(196).map((k) => (isEdge(k) ? 1e20 : 0))));
  expect(length(minus(eigsSync(held, { k: 10 }).values, gridSpectrum([12, 12], true)))).toBeLessThan(1e-13);
});

test('penalties or token masses on most rows, or one weak spring, do not set the scale', () => {
  const isInner = (k) => [k % 6, Math.floor(k / 6) % 6, Math.floor(k / 36)].every((at) => at > 0 && at < 5);
  const held = laplacian([6, 6, 6]).add(fromDiagonal(range(216).map((k) => (isInner(k) ? 0 : 1e30))));
  expect(length(minus(eigsSync(held, { k: 4 }).values, gridSpectrum([4, 4, 4], true)))).toBeLessThan(1e-13);
  const M = fromDiagonal(range(99).map((i) => (i % 5 === 4 ? 1 : 1e-25)));
  const values = scaledBy(eigsSync(laplacian([99], true), { k: 3, M }).values, 5);
  expect(length(minus(values, gridSpectrum([19], true)))).toBeLessThan(1e-13);
  const springs = fromDiagonal(range(30).map((k) => (k ? 1 : 1e-40))).congruence(differences(31));
  expect(length(minus(eigsSync(springs, { k: 4 }).values, [0, ...gridSpectrum([30])]))).toBeLessThan(1e-13);
});

test('lone vertices, and eigenvalues far below the rest', () => {
  check(
    fromBlocks([
      [laplacian([2]), null],
      [null, fromDiagonal([0])],
    ]),
    [0, 0, 2],
    1,
  );
  const { values } = eigsSync(
    fromBlocks([
      [laplacian([20], true), null],
      [null, fromDiagonal([-1e20])],
    ]),
    { k: 4 },
  );
  expect(length(minus([values[0] / 1e20, ...values.slice(1)], [-1, ...gridSpectrum([20], true)]))).toBeLessThan(1e-13);
  const soft = 2 ** -24;
  for (const [A, M, smallest] of [
    [
      fromDense([
        [1, 0, 0],
        [0, 1, 1],
        [0, 1, soft],
      ]),
      fromDiagonal([1, 1, 0]),
      1 - 1 / soft,
    ],
    [
      fromDense([
        [0, 1],
        [1, 0],
      ]),
      fromDense([
        [1, 1 - soft],
        [1 - soft, 1],
      ]),
      -1 / soft,
    ],
  ]) {
    const all = eigsSync(A, { M }).values;
    expect(all.length).toBe(2);
    for (const [value] of [all, eigsSync(A, { k: 1, M }).values]) expect(value / smallest).toBeCloseTo(1, 7);
  }
});

test('a beam, whose eigenvalues span many orders', () => {
  const T = laplacian([1000], true);
  const { values } = eigsSync(T.multiply(T), { k: 30 });
  for (const [k, value] of gridSpectrum([1000], true).slice(0, 30).entries()) {
    expect(Math.abs(values[k] - value ** 2)).toBeLessThan(1e-10 * value ** 2 + 1e-16);
  }
});

describe('a semidefinite M', () => {
  const n = 299;
  const K = laplacian([n], true);
  // Every fifth node has a mass, so five springs in a row join two masses.
  const lumped = fromDiagonal(range(n).map((i) => (i % 5 === 4 ? 1 : 0)));
  const spectrum = gridSpectrum([59], true).map((value) => value / 5);

  test('with massless unknowns, also in a basis that mixes them', async () => {
    const P = identity(n).add(fromDiagonal(new Float64Array(n - 1).fill(0.7), 1));
    for (const [A, M] of [
      [K, lumped],
      [K.congruence(P), lumped.congruence(P)],
    ]) {
      for (const [k, sigma] of [[4], [25], [59], [6, 0.41]]) check(A, spectrum, k, { M, sigma });
      expect((await failure(() => eigs(A, { k: 60, M }))).message).toMatch(/only 59 eigenvalues are finite/);
    }
  });

  test('with constraints', () => {
    const ends = identity(102).submatrix([0, 101], null);
    const A = fromBlocks(
      [
        [differences(102).gram(), null],
        [ends, null],
      ],
      { symmetric: true },
    );
    const M = fromDiagonal(range(104).map((i) => (i < 102 ? 1 : 0)));
    for (const sigma of [undefined, 1.01]) check(A, gridSpectrum([100], true), 7, { M, sigma });
  });
});

test('a Hermitian ring in a magnetic field', async () => {
  const n = 120;
  for (const phase of [0, 0.01]) {
    const [i, j] = [
      [...range(n), ...range(n).map((k) => (k + 1) % n)],
      [...range(n), ...range(n)],
    ];
    const [re, im] = [i.map((_, k) => (k < n ? 2 : -Math.cos(phase))), i.map((_, k) => (k < n ? 0 : Math.sin(phase)))];
    const Z = ComplexMatrix.fromTriplets({ rows: n, cols: n, i, j, re, im, symmetry: 'hermitian' });
    const spectrum = range(n).map((k) => 1 - Math.cos((2 * Math.PI * k) / n + phase));
    for (const [k, sigma] of [[8], [5, 0.7], [n]]) {
      const { values, vectors } = await eigs(Z, { k, sigma, M: identity(n).scale(2) });
      expect(values.length).toBe(k);
      expect(length(minus(values, wanted(spectrum, k, sigma)))).toBeLessThan(1e-13);
      for (const [c, x] of vectors.entries()) {
        const y = Z.multiply(x);
        for (const part of ['re', 'im'])
          expect(length(minus(y[part], scaledBy(x[part], 2 * values[c])))).toBeLessThan(1e-11);
        const angles = vectors.map(
          (z) => 2 * Math.hypot(dot(z.re, x.re) + dot(z.im, x.im), dot(z.re, x.im) - dot(z.im, x.re)),
        );
        expect(length(angles.map((angle, d) => angle - (d === c ? 1 : 0)))).toBeLessThan(1e-10);
      }
    }
  }
});

test('it reports each phase, stops on an abort in any, and has read its arguments when it returns', async () => {
  const A = laplacian([15, 15], true);
  const seen = [];
  const call = eigs(A, { onProgress: (progress) => seen.push(progress) });
  const kept = A.scale(1);
  A.values.fill(0);
  expectPairs(await call, gridSpectrum([15, 15], true).slice(0, 6), kept);
  const phases = ['analyze', 'factorize', 'iterate', 'count'];
  expect([...new Set(seen.map(({ phase }) => phase))]).toEqual(phases);
  expect(seen.at(-1)).toEqual({ phase: 'count', fraction: 1 });
  for (const stop of phases) {
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === stop && controller.abort(stop);
    await expect(eigs(kept, { signal: controller.signal, onProgress })).rejects.toBe(stop);
  }
});

const I3 = identity(3);
const indefinite = fromDense([
  [1, 2, 0],
  [2, 1, 0],
  [0, 0, 1],
]);
test.each([
  [I3, { k: 4 }, 'INVALID_INPUT', /order 3/],
  [I3, { which: 'SM' }, 'INVALID_INPUT', /'smallest' or 'largest'/],
  [I3, { tol: 1 }, 'INVALID_INPUT', /no field 'tol'/],
  [I3, { which: 'largest', sigma: 1 }, 'INVALID_INPUT', /'which' and 'sigma'/],
  [I3, { sigma: 1, interval: [0, 1] }, 'INVALID_INPUT', /'sigma' and 'interval'/],
  [I3, { k: 1, interval: [0, 1] }, 'INVALID_INPUT', /takes no 'k'/],
  [I3, { interval: [1, 0] }, 'INVALID_INPUT', /low ≤ high/],
  [I3, { interval: [0, Number.NaN] }, 'INVALID_INPUT', /two numbers/],
  [I3, { interval: 1 }, 'INVALID_INPUT', /two numbers/],
  [I3, { count: 3 }, 'INVALID_INPUT', /true or false/],
  [I3, { sigma: Number.NaN }, 'INVALID_INPUT', /finite number/],
  [I3, { M: identity(2) }, 'INVALID_INPUT', /M has order 2/],
  [fromDiagonal([1, Number.NaN]), {}, 'INVALID_INPUT', /Entry \(1, 1\)/],
  [indefinite.upper(), {}, 'NOT_SYMMETRIC', /entry \(1, 0\) of A/],
  [differences(3), {}, 'NOT_SYMMETRIC', /A is 2 × 3/],
  [ComplexMatrix.fromParts(I3, indefinite), {}, 'NOT_SYMMETRIC', /Hermitian/],
  [indefinite, { M: indefinite }, 'NOT_POSITIVE_DEFINITE', /semidefinite/],
  [I3, { M: indefinite, k: 3 }, 'INVALID_INPUT', /only 2 eigenvalues are positive/],
  [fromDiagonal([1, 0, 1]), { M: fromDiagonal([1, 1, -1]) }, 'NOT_POSITIVE_DEFINITE', /row 2 of M and row 1 of A/],
  [fromDiagonal([1, 0, 2]), { interval: [0, 3], M: fromDiagonal([1, 0, 1]) }, 'SINGULAR', /null vector in common/],
  [fromDiagonal([1, 0, 2]), { k: 1, M: fromDiagonal([1, 0, 1]) }, 'SINGULAR', /null vector in common/],
  [I3, { k: 1, M: I3.scale(0) }, 'INVALID_INPUT', /only 0 eigenvalues/],
])('bad input is refused: %#', async (A, options, code, message) => {
  expect(await failure(() => eigs(A, options))).toMatchObject({ code, message: expect.stringMatching(message) });
});
