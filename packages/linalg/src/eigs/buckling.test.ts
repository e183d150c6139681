import { Assembler, SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import {
  dense,
  denseCholesky,
  denseInverse,
  dot,
  eigenvalues,
  product,
  transpose,
} from '../../../multifrontal/src/matrices.fixture';
import { gridSpectrum, length, minus, scaledBy } from '../problems.fixture';
import { eigs, eigsSync } from './eigs';
import { ascending, IS_FULL, laplacian, wanted } from './pairs.fixture';

const { identity } = SparseMatrix;

/** Of a cubic element of length h, for the deflection and the slope at each end. */
const element = (h, [a, b, c, d], factor) =>
  [
    [a, b * h, -a, b * h],
    [b * h, c * h * h, -b * h, d * h * h],
    [-a, -b * h, a, -b * h],
    [b * h, d * h * h, -b * h, c * h * h],
  ].map((row) => row.map((value) => value * factor));
const bending = (h) => element(h, [12, 6, 4, 2], h ** -3);
const geometric = (h, push) => element(h, [36, 3, 4, -1], push / (30 * h));

/** Pinned at both ends, with its upper half pulled as hard as its lower half is pushed. */
function column(count) {
  const [K, G] = [0, 1].map(() => new Assembler({ order: 2 * count, symmetric: true }));
  const node = (v) => (v === 0 ? [-1, 0] : v === count ? [-1, 2 * count - 1] : [2 * v - 1, 2 * v]);
  for (let e = 0; e < count; e++) {
    K.add([...node(e), ...node(e + 1)], bending(1 / count));
    G.add([...node(e), ...node(e + 1)], geometric(1 / count, 2 * e < count ? 1 : -1));
  }
  return [K.toSparse(), G.toSparse()];
}

/** A portal on clamped feet. One post is pushed, and the other and the beam are pulled. No load acts on a stretch. */
function portal(pieces) {
  const nodes = 3 * pieces;
  const [K, G] = [0, 1].map(() => new Assembler({ order: 3 * (nodes - 1), symmetric: true }));
  for (let e = 0; e < nodes; e++) {
    const member = Math.floor(e / pieces);
    const unknown = (v, axis) => (v === 0 || v === nodes ? -1 : 3 * (v - 1) + axis);
    // Across a member is to its left. That is −x on the way up, +y along the beam, and +x on the way down.
    const [across, sign] = [+(member === 1), member === 0 ? -1 : 1];
    const turned = (rows) => rows.map((row, i) => row.map((value, j) => ((i + j) % 2 ? sign * value : value)));
    const bent = [e, e + 1].flatMap((v) => [unknown(v, across), unknown(v, 2)]);
    K.add(bent, turned(bending(1 / pieces)));
    G.add(bent, turned(geometric(1 / pieces, [1, -0.5, -3][member])));
    K.add(
      [e, e + 1].map((v) => unknown(v, 1 - across)),
      [
        [1e4, -1e4],
        [-1e4, 1e4],
      ],
    );
  }
  return [K.toSparse(), G.toSparse()];
}

function expectModes({ values, vectors, counted }, expected, K, G, tolerance = 1e-9) {
  expect([values.length, counted]).toEqual([expected.length, true]);
  for (const [k, x] of vectors.entries()) {
    expect(Math.abs(values[k] / expected[k] - 1)).toBeLessThan(tolerance);
    const kx = K.multiply(x);
    const residual = length(minus(kx, scaledBy(G.multiply(x), values[k])));
    expect(residual).toBeLessThan(1e-9 * length(kx) + 1e-15 * K.norm(1) * length(x));
    expect(length(vectors.map((y, j) => dot(y, kx) - +(j === k)))).toBeLessThan(tolerance);
  }
}

// A column of 2,000 elements has a condition number of 10¹³, so even xᵀK x has few digits.
test.each([[20, 2e-5], ...(IS_FULL ? [[500, 1e-6]] : []), [2000, 1e-4]])(
  'a half-pulled column of %i elements',
  async (count, tolerance) => {
    const [K, G] = column(count);
    const load = 4 * Math.PI ** 2;
    expectModes(await eigs(K, { M: G, k: 1 }), [load], K, G, tolerance);
    if (!IS_FULL && count > 20) return;
    expectModes(await eigs(K, { M: G, interval: [-50, 50] }), [-load, load], K, G, tolerance);
    expectModes(await eigs(K, { M: G, k: 1, sigma: -30 }), [-load], K, G, tolerance);
    const { values } = await eigs(G, { M: K, k: 1, which: 'largest' });
    expect(Math.abs(values[0] * load - 1)).toBeLessThan(tolerance);
  },
);

test('a frame agrees with a dense reference', () => {
  const [K, G] = portal(4);
  const inverse = denseInverse(denseCholesky(dense(K)));
  const reciprocals = eigenvalues(product(product(inverse, dense(G)), transpose(inverse)));
  const loads = ascending(reciprocals.filter((value) => Math.abs(value) > 1e-12).map((value) => 1 / value));
  const positive = loads.filter((load) => load > 0);
  expect(positive.length).toBeGreaterThan(3);
  expectModes(eigsSync(K, { M: G, k: 3 }), positive.slice(0, 3), K, G);
  expectModes(eigsSync(K, { M: G, k: 4, sigma: 0 }), wanted(loads, 4, 0), K, G);
  expectModes(eigsSync(K, { M: G, k: 2, which: 'largest' }), loads.slice(-2), K, G);
  expectModes(eigsSync(K, { M: G, interval: [0, Infinity] }), positive, K, G);
  expect(() => eigsSync(K, { M: G, k: positive.length + 1 })).toThrow(
    `only ${positive.length} eigenvalues are positive`,
  );
});

test.each([1, 30])('a plate that is pushed one way, and pulled %i times as hard the other', (pull) => {
  const side = IS_FULL ? 60 : 16;
  const [T, I, line] = [laplacian([side], true), identity(side), gridSpectrum([side], true)];
  const [xx, yy] = [T.kron(I), I.kron(T)];
  const [K, G] = [xx.add(yy).gram(), xx.subtract(yy, pull)];
  const loads = line.flatMap((a) => line.map((b) => (a + b) ** 2 / (a - pull * b))).filter(Number.isFinite);
  const positive = loads.filter((load) => load > 0);
  expectModes(eigsSync(K, { M: G, k: 5 }), wanted(positive, 5), K, G);
  const sigma = wanted(loads, 1, -1e-9)[0];
  expectModes(eigsSync(K, { M: G, k: 1, sigma }), [sigma], K, G);
});

test('a structure that is only pulled has no positive load', () => {
  const [K, M] = [laplacian([9], true), identity(9).scale(-1)];
  expect(eigsSync(K, { M }).values.length).toBe(0);
  expectModes(
    eigsSync(K, { M, k: 2, which: 'largest' }),
    scaledBy(gridSpectrum([9], true), -1)
      .slice(0, 2)
      .reverse(),
    K,
    M,
  );
  expect(() => eigsSync(laplacian([9]), { M })).toThrow(/supports that stop every rigid motion/);
});
