import { ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import { assembled, BACKENDS, dot, failure, generator } from '../../../multifrontal/src/matrices.fixture';
import { gridSpectrum, length, minus, orthonormal, range, scaledBy } from '../problems.fixture';
import { eigs, eigsSync } from './eigs';
import { ascending, expectPairs, IS_FULL, laplacian } from './pairs.fixture';

const { fromBlocks, fromDense, fromDiagonal, identity } = SparseMatrix;
const CASES = process.env.TASKFRONT_CASES ? Math.ceil(process.env.TASKFRONT_CASES / 50) : IS_FULL ? 40 : 4;

/** Its eigenvalues are the sums of one of each matrix. It fills as badly as a hypercube. */
const kroneckerSum = (matrices) => matrices.reduce((A, B) => A.kron(identity(B.cols)).add(identity(A.cols).kron(B)));
const sumsOf = (spectra) => ascending(spectra.reduce((all, next) => all.flatMap((a) => next.map((b) => a + b))));

/** A ring of spins in a transverse field. */
const ising = (spins) =>
  assembled(2 ** spins, (add) => {
    for (const state of range(2 ** spins)) {
      for (let k = 0; k < spins; k++) {
        add(state, state ^ (1 << k), -1);
        add(state, state, ((state >> k) ^ (state >> ((k + 1) % spins))) & 1 ? 1 : -1);
      }
    }
  });
const [H, GROUND] = [ising(10), -2 / Math.sin(Math.PI / 20)];

function run(A, options) {
  const phases = new Set();
  const pairs = eigsSync(A, { ...options, onProgress: ({ phase }) => phases.add(phase) });
  expect(phases.has('factorize')).toBe(pairs.counted);
  return pairs;
}

test.each(BACKENDS)('a ground state needs no factor, on %s', (backend) => {
  for (const [which, value] of [
    ['smallest', GROUND],
    ['largest', -GROUND],
  ]) {
    const pairs = run(H, { k: 1, which, backend });
    expectPairs(pairs, [value], H);
    expect(pairs.counted).toBe(false);
  }
});

test('the count is kept when it is asked for, for several pairs, and where a factor is cheap', () => {
  const [counted, free] = [run(H, { k: 3 }), run(H, { k: 3, count: false })];
  expect([counted.counted, free.counted]).toEqual([true, false]);
  expectPairs(free, counted.values, H);
  expect(run(H, { k: 1, count: true }).counted).toBe(true);
  const tree = assembled(2000, (add) => range(1999).map((v) => add(v + 1, v >> 2, 1)), true);
  for (const A of [laplacian([30, 30]), tree]) expect(run(A, { k: 1, count: false }).counted).toBe(true);
});

test('what does not converge goes back to the factor', () => {
  // The bottom of the spectrum is that of a long chain, which products would take thousands of steps to resolve.
  const A = fromBlocks([
    [H.add(identity(1024), 13), null],
    [null, laplacian([900], true)],
  ]);
  const seen = [];
  const pairs = eigsSync(A, { k: 1, onProgress: ({ phase }) => seen.push(phase) });
  expectPairs(pairs, gridSpectrum([900], true).slice(0, 1), A);
  expect([pairs.counted, seen.indexOf('iterate') < seen.indexOf('factorize')]).toEqual([true, true]);
});

test('products serve where the factor does not fit, and stop on an abort', async () => {
  const maxMemory = 2 ** 20;
  expectPairs(await eigs(H, { k: 1, maxMemory }), [GROUND], H);
  expect((await failure(() => eigs(H, { k: 1, maxMemory, count: true }))).code).toBe('TOO_LARGE');
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === 'iterate' && controller.abort(phase);
  await expect(eigs(H, { k: 1, signal: controller.signal, onProgress })).rejects.toBe('iterate');
});

test('a Hermitian matrix has each pair once', () => {
  const flip = fromDense([
    [0, 1],
    [-1, 0],
  ]);
  const fields = range(10).map((k) => 1 + Math.floor(k / 2) / 7);
  const im = kroneckerSum(fields.map((field) => flip.scale(field)));
  const Z = ComplexMatrix.fromParts(identity(1024).scale(0), im);
  const { values, vectors, counted } = run(Z, { k: 4, count: false });
  expect(counted).toBe(false);
  expect(length(minus(values, sumsOf(fields.map((field) => [-field, field]))))).toBeLessThan(1e-12);
  for (const [c, x] of vectors.entries()) {
    const y = Z.multiply(x);
    for (const part of ['re', 'im']) expect(length(minus(y[part], scaledBy(x[part], values[c])))).toBeLessThan(1e-10);
    const angles = vectors.map((z) => Math.hypot(dot(z.re, x.re) + dot(z.im, x.im), dot(z.re, x.im) - dot(z.im, x.re)));
    expect(length(angles.map((angle, d) => angle - +(d === c)))).toBeLessThan(1e-11);
  }
});

test('Kronecker sums with a chosen spectrum, repeats and clusters included', {
  timeout: 120_000 + 2000 * CASES,
}, () => {
  let uncounted = 0;
  for (const seed of range(CASES).map((k) => Number(process.env.TASKFRONT_SEED ?? 1) + k)) {
    const random = generator(seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const [side, parts] = pick([
      [2, 10],
      [4, 5],
      [6, 4],
      [11, 3],
    ]);
    const [levels, width] = [range(side).map((j) => (j + random()) / side), pick([0, 0, 1, 1, 10 ** (-14 * random())])];
    const spectra = range(parts).map(() => levels.map((level) => level + width * random()));
    const plain = kroneckerSum(
      spectra.map((values) => fromDiagonal(values).congruence(fromDense(orthonormal(side, side, random)))),
    );
    const [n, offset, unit] = [plain.cols, pick([0, 0, -parts / 2, 10 ** (6 * random())]), 10 ** (24 * random() - 12)];
    const [k, which] = [pick([1, 1, 2, 5, 12]), pick(['smallest', 'largest'])];
    const units = random() < 0.3 ? range(n).map(() => 10 ** (24 * random() - 12)) : undefined;
    const moved = plain.add(identity(n), offset);
    const A = (units ? moved.congruence(fromDiagonal(units)) : moved).scale(unit);
    const M = units && fromDiagonal(units).gram();
    const { values, vectors, counted } = run(A, { k, which, M, count: false });
    const spectrum = sumsOf(spectra).map((value) => value + offset);
    const pairs = {
      values: scaledBy(values, 1 / unit),
      vectors: vectors.map((x) => x.map((entry, i) => entry * (units?.[i] ?? 1))),
    };
    expectPairs(pairs, which === 'largest' ? spectrum.slice(-k) : spectrum.slice(0, k), moved);
    uncounted += !counted;
  }
  if (process.env.TASKFRONT_CASES) console.log({ cases: CASES, uncounted });
  expect(uncounted).toBeGreaterThan(CASES / 2);
});
