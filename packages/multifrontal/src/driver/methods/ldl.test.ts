import { BlockMatrix, backwardError, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { factorize, factorizeSync } from '../../index';
import {
  BACKENDS,
  dense,
  denseInverse,
  distance,
  dominant,
  dot,
  eigenvalues,
  failure,
  generator,
  indefinite,
  laplacian,
  product,
  randomSymmetric,
  randomVector,
  sparse,
  transpose,
} from '../../matrices.fixture';

const inertiaOf = (values) => ({
  positive: values.filter((value) => value > 1e-10).length,
  negative: values.filter((value) => value < -1e-10).length,
  zero: values.filter((value) => Math.abs(value) <= 1e-10).length,
});

describe.each(BACKENDS)('on back end %s', (backend) => {
  const ldl = (A, options = {}) => factorizeSync(A, { kind: 'ldl', backend, ...options });

  test('zero and tiny diagonals solve to full accuracy', () => {
    expect(
      ldl(
        sparse([
          [0, 1],
          [1, 0],
        ]),
      ).solveSync([2, 3]),
    ).toEqual(Float64Array.of(3, 2));
    expect(
      ldl(
        sparse([
          [1e-20, 1],
          [1, 1e-20],
        ]),
      ).solveSync([2, 3]),
    ).toEqual(Float64Array.of(3, 2));
    const saddle = SparseMatrix.fromTriplets({
      rows: 3,
      cols: 3,
      i: [0, 1, 2, 1, 2],
      j: [0, 0, 0, 1, 2],
      values: [0, 1, 1, 2, 2],
      symmetric: true,
    });
    const factor = ldl(saddle, { ordering: 'natural', maxZeros: 0 });
    expect(distance(factor.solveSync([5, 5, 7]), [1, 2, 3])).toBeLessThan(2e-16);
    expect(factor.inertia()).toEqual({ positive: 2, negative: 1, zero: 0 });
  });

  test('random indefinite matrices match a dense reference', async () => {
    let delayed = 0;
    for (let seed = 0; seed < 200; seed++) {
      const random = generator(seed);
      const n = [2, 4, 6, 8, 10, 16, 18, 34, 50, 70][seed % 10];
      const M = indefinite(n, [1, 3, n][seed % 3], random);
      const spectrum = eigenvalues(M);
      const blockSize = [4, 8, 16, undefined][Math.floor(4 * random())];
      const ordering = seed % 4 < 2 ? 'natural' : 'auto';
      const options = { kind: 'ldl', backend, blockSize, ordering, maxZeros: seed % 7 < 3 ? 0 : undefined };
      const factor = await factorize(sparse(M), { ...options, threads: seed % 11 === 0 ? 6 : 1 });
      expect(factor.inertia()).toEqual(inertiaOf(spectrum));
      expect(factor.logDeterminant()).toBeCloseTo(
        dot(
          spectrum.map((value) => Math.log(Math.abs(value))),
          spectrum.map(() => 1),
        ),
        5,
      );
      const many = Array.from({ length: 1 + (seed % 6) }, () => randomVector(n, random));
      const inverse = denseInverse(M);
      for (const [c, x] of factor.solveSync(many).entries()) {
        expect(backwardError(sparse(M), x, many[c])).toBeLessThan(2e-15);
        expect(
          distance(
            x,
            inverse.map((row) => dot(row, many[c])),
          ),
        ).toBeLessThan(1e-9);
      }
      delayed += factor.stats.delayed;
      factor.dispose();
    }
    expect(delayed).toBeGreaterThan(200);
  });

  test('a dense matrix whose pivots all lie far off the diagonal', () => {
    const random = generator(1);
    const M = Array.from({ length: 200 }, () => new Array(200).fill(0));
    for (let i = 0; i < 100; i++) for (let j = 100; j < 200; j++) M[i][j] = M[j][i] = random() - 0.5;
    const b = randomVector(200, random);
    const factor = ldl(sparse(M), { ordering: 'natural', blockSize: 8 });
    expect(factor.inertia()).toEqual({ positive: 100, negative: 100, zero: 0 });
    expect(backwardError(sparse(M), factor.solveSync(b), b)).toBeLessThan(2e-15);
  });

  test('new values may need new pivots', () => {
    const pattern = randomSymmetric(60, 4, generator(2));
    const factor = ldl(
      sparse(dominant(pattern.map((row, i) => row.map((value, j) => (Math.abs(i - j) === 30 ? 1 : value))))),
      { blockSize: 8 },
    );
    for (let seed = 0; seed < 20; seed++) {
      const random = generator(seed);
      const M = indefinite(60, 0, random);
      for (let i = 0; i < 60; i++) for (let j = 0; j < i; j++) if (pattern[i][j]) M[i][j] = M[j][i] = random() - 0.5;
      const b = randomVector(60, random);
      factor.refactorizeSync(sparse(M));
      expect(backwardError(sparse(M), factor.solveSync(b), b)).toBeLessThan(2e-15);
    }
  });

  test('a singular matrix is refused, or gives its rank and solves only consistent systems', async () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = generator(seed);
      const [n, rank] = [
        [3, 2],
        [10, 7],
        [30, 29],
        [40, 20],
      ][seed % 4];
      const B = Array.from({ length: n }, (_, i) =>
        Array.from({ length: rank }, (_, j) => (i % rank === j ? 2 : random() * rank < 2 ? random() : 0)),
      );
      const M = product(
        B.map((row) => row.map((value, j) => (j % 2 ? -value : value))),
        transpose(B),
      );
      const A = sparse(M);
      const options = { blockSize: seed % 3 ? 8 : undefined };
      expect((await failure(() => ldl(A, options))).code).toBe('SINGULAR');
      const factor = ldl(A, { ...options, allowSingular: true });
      expect(factor.inertia()).toEqual({ positive: Math.ceil(rank / 2), negative: rank >> 1, zero: n - rank });
      const b = A.multiply(randomVector(n, random));
      expect(backwardError(A, factor.solveSync(b), b)).toBeLessThan(1e-13);
      expect((await failure(() => factor.solveSync(randomVector(n, random)))).code).toBe('SINGULAR');
    }
    const graph = ldl(laplacian(120, 1e12, generator(1)), { allowSingular: true });
    expect(graph.inertia()).toEqual({ positive: 14399, negative: 0, zero: 1 });
  });

  test('a quasi-definite matrix needs no pivoting', () => {
    for (let seed = 0; seed < 30; seed++) {
      const random = generator(seed);
      const signs = Array.from({ length: 60 }, () => (random() < 0.4 ? -1 : 1));
      const A = sparse(dominant(randomSymmetric(60, 5, random), signs));
      const b = randomVector(60, random);
      const factor = ldl(A, { signs, blockSize: 4 + seed, panelWidth: 5 });
      expect(backwardError(A, factor.solveSync(b, { refine: false }), b)).toBeLessThan(1e-15);
      expect(factor.inertia().negative).toBe(signs.filter((sign) => sign < 0).length);
      expect(factor.stats).toMatchObject({ regularized: 0, delayed: 0 });
    }
  });

  test('regularization is counted, reported, and refined away', async () => {
    const M = [
      [0, 1, 1],
      [1, 2, 0],
      [1, 0, 2],
    ];
    const b = [5, 5, 7];
    const options = { signs: [-1, 1, 1], ordering: 'natural' };
    const factor = ldl(sparse(M), { ...options, regularization: { replacement: 1e-6 } });
    expect(factor.stats.regularized).toBe(1);
    expect([...factor.shifts()]).toEqual([-1e-6, 0, 0]);
    expect(distance(factor.solveSync(b), [1, 2, 3])).toBeLessThan(1e-14);

    factor.refactorizeSync(sparse(M), { regularization: { static: 0.5 } });
    expect(factor.stats.regularized).toBe(0);
    const shifted = sparse(M.map((row, i) => row.map((value, j) => value + (i === j ? factor.shifts()[i] : 0))));
    expect([...factor.shifts()]).toEqual([-0.5, 0.5, 0.5]);
    expect(backwardError(shifted, factor.solveSync(b, { refine: false }), b)).toBeLessThan(1e-15);

    const wrong = ldl(
      sparse([
        [-1, 0],
        [0, 1],
      ]),
      { signs: [1, 1] },
    );
    expect((await failure(() => wrong.solveSync([1, 1]))).code).toBe('INACCURATE');
  });
});

test.each(['natural', 'auto'])('blocks stay together under ordering %s', (ordering) => {
  const random = generator(4);
  const sizes = [6, 3, 6, 5, 6, 1, 6];
  const blocks = new BlockMatrix(sizes);
  for (const [k, size] of sizes.entries()) {
    if (k % 2 === 0) blocks.set(k, k, dominant(randomSymmetric(size, 3, random)));
    else
      for (const body of [k - 1, k + 1])
        blocks.set(
          k,
          body,
          Array.from({ length: size }, () => [...randomVector(6, random)]),
        );
  }
  const factor = factorizeSync(blocks, { kind: 'ldl', ordering });
  const A = blocks.toSparse();
  const b = randomVector(A.cols, random);
  expect(backwardError(A, factor.solveSync(b), b)).toBeLessThan(2e-15);
  expect(factor.inertia()).toEqual(inertiaOf(eigenvalues(dense(A))));
  const { perm } = factor.solver.analysis.tree;
  const blockOf = sizes.flatMap((size, k) => new Array(size).fill(k));
  expect([...perm].filter((index, k) => k === 0 || blockOf[index] !== blockOf[perm[k - 1]])).toHaveLength(sizes.length);
});
