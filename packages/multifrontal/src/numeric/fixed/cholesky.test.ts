import { backwardError, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { analyze, analyzeSync, factorize, factorizeSync } from '../../index';
import {
  BACKENDS,
  dense,
  denseCholesky,
  distance,
  dominant,
  failure,
  generator,
  grid,
  laplacian,
  randomSymmetric,
  randomVector,
  select,
  sparse,
} from '../../matrices.fixture';

const ORDERINGS = ['auto', 'amd', 'nd', 'rcm', 'natural'];

function expectDenseFactor(factor, M) {
  const { L, permutation } = factor.parts();
  expect(distance(dense(L), denseCholesky(select(M, permutation)))).toBeLessThan(1e-13);
}

describe.each(BACKENDS)('on back end %s', (backend) => {
  test('random matrices match a dense Cholesky, with tiles so small that borders and split extend-adds occur', () => {
    for (let seed = 0; seed < 150; seed++) {
      const random = generator(seed);
      const n = [0, 1, 2, 3, 5, 7, 8, 9, 10, 15, 16, 17, 50, 77, 120][seed % 15];
      const M = dominant(randomSymmetric(n, [1, 3, 6, n][seed % 4], random));
      const A = sparse(M);
      const factor = factorizeSync(A, {
        backend,
        blockSize: [4, 8, 12, 16, 24, undefined, 1][seed % 7],
        panelWidth: 1 + Math.floor(12 * random()),
        maxZeros: [0, 20, undefined][Math.floor(3 * random())],
        ordering: ORDERINGS[Math.floor(5 * random())],
      });
      expectDenseFactor(factor, M);
      const many = Array.from({ length: [1, 2, 9, 35][seed % 4] }, () => randomVector(n, random));
      for (const [c, x] of factor.solveSync(many).entries()) expect(backwardError(A, x, many[c])).toBeLessThan(1e-15);
      factor.dispose();
    }
  });

  test.each([2, 8, 32])('%i threads give the same factor', async (threads) => {
    for (let seed = 0; seed < 4; seed++) {
      const M = dominant(randomSymmetric(150, 4, generator(seed)));
      const factor = await factorize(sparse(M), { backend, threads, blockSize: 8 });
      expect(factor.stats.threads).toBe(threads);
      expectDenseFactor(factor, M);
      factor.dispose();
    }
  });

  test('deterministic results agree to the bit at any thread count', async () => {
    const A = grid(22, 22, 22);
    const many = [1, 2, 3].map((seed) => randomVector(A.cols, generator(seed)));
    const options = { backend, deterministic: true, blockSize: 32 };
    const sequential = factorizeSync(A, options);
    for (const threads of [1, 3, 8]) {
      const factor = await factorize(A, { ...options, threads });
      expect(await factor.solve(many[0])).toEqual(sequential.solveSync(many[0]));
      expect(await factor.solve(many)).toEqual(sequential.solveSync(many));
      factor.dispose();
    }
    expect(backwardError(A, sequential.solveSync(many[0]), many[0])).toBeLessThan(1e-15);
  });

  test.each([0, 7, 8, 9, 23, 39])('names pivot %i when it fails', async (index) => {
    const M = dominant(randomSymmetric(40, 8, generator(index)));
    M[index][index] *= -1;
    for (const threads of [1, 4]) {
      const error = await failure(() => factorize(sparse(M), { backend, threads, blockSize: 8 }));
      expect(error).toMatchObject({ code: 'NOT_POSITIVE_DEFINITE', index });
    }
  });

  test.each([Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY])('finds %d at any entry', async (bad) => {
    const A = sparse(dominant(randomSymmetric(12, 3, generator(1))));
    for (let col = 0; col < A.cols; col++) {
      for (let p = A.colPtr[col]; p < A.colPtr[col + 1]; p++) {
        const kept = A.values[p];
        A.values[p] = bad;
        for (const options of [{}, { kind: 'ldl' }, { kind: 'ldl', signs: new Array(12).fill(1) }]) {
          const error = await failure(() => factorizeSync(A, { backend, blockSize: 4, ...options }));
          expect(error).toMatchObject({ code: 'INVALID_INPUT', row: A.rowIdx[p], col });
        }
        A.values[p] = kept;
      }
    }
  });

  test.each([1e-12, 1, 1e12])('refuses a singular Laplacian scaled by %d', async (scale) => {
    for (let seed = 0; seed < 12; seed++) {
      const A = laplacian([2, 5, 20, 70][seed % 4], scale, generator(seed));
      const refusal = await failure(() => factorizeSync(A, { backend }));
      expect(refusal.code).toBe('NOT_POSITIVE_DEFINITE');
      expect(refusal.message).toContain('singular to working precision');
      expect((await failure(() => factorizeSync(A, { backend, kind: 'ldl' }))).code).toBe('SINGULAR');
      A.values[0] += 1e-6 * scale;
      factorizeSync(A, { backend }).dispose();
    }
  });
});

test('upper, lower and full forms give the same solution under every ordering', () => {
  const M = dominant(randomSymmetric(30, 4, generator(5)));
  const b = randomVector(30, generator(6));
  const form = (keep, symmetric) => {
    const entries = M.flatMap((row, i) => row.flatMap((value, j) => (value && keep(i, j) ? [[i, j, value]] : [])));
    const [i, j, values] = [0, 1, 2].map((field) => entries.map((entry) => entry[field]));
    return SparseMatrix.fromTriplets({ rows: 30, cols: 30, i, j, values, symmetric });
  };
  for (const ordering of [...ORDERINGS, M.map((_, k) => 29 - k)]) {
    const x = factorizeSync(
      form((i, j) => i >= j, true),
      { ordering },
    ).solveSync(b);
    for (const A of [form((i, j) => i <= j, true), form(() => true, true), form(() => true, false)]) {
      expect(factorizeSync(A, { ordering }).solveSync(b)).toEqual(x);
    }
  }
});

test('an empty row is reported as empty, and an unsymmetric matrix by its entry', async () => {
  const A = sparse([
    [2, 0, 1],
    [0, 0, 0],
    [1, 0, 2],
  ]);
  for (const kind of ['cholesky', 'ldl']) {
    const error = await failure(() => factorize(A, { kind }));
    expect(error).toMatchObject({ index: 1, message: expect.stringContaining('empty') });
  }
  const error = await failure(() =>
    factorize(
      SparseMatrix.fromDense([
        [2, 1],
        [0.5, 2],
      ]),
    ),
  );
  expect(error.code).toBe('NOT_SYMMETRIC');
  expect([error.row, error.col].sort()).toEqual([0, 1]);
});

test('very many children are summed in groups, so dense rows cost memory in proportion to L', () => {
  const [n, hubs] = [6000, 40];
  const random = generator(3);
  const [i, j, values] = [[], [], []];
  for (let col = 0; col < n; col++) {
    for (const row of [col, ...Array.from({ length: hubs }, (_, h) => n - 1 - h).filter((row) => row > col)]) {
      i.push(row);
      j.push(col);
      values.push(row === col ? n : random());
    }
  }
  const A = SparseMatrix.fromTriplets({ rows: n, cols: n, i, j, values, symmetric: true });
  const b = randomVector(n, random);
  for (const blockSize of [16, undefined]) {
    const factor = factorizeSync(A, { maxZeros: 0, blockSize });
    expect(backwardError(A, factor.solveSync(b), b)).toBeLessThan(1e-15);
    expect(factor.stats.peakBytes).toBeLessThan((8 * n * hubs * hubs) / 4);
  }
});

test('a very sparse factor matches a dense Cholesky and serves every call', async () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = generator(seed);
    const M = dominant(randomSymmetric(80, 1.8, random));
    const factor = factorizeSync(sparse(M.map((row) => row.map((value) => 3 * value))), {
      ordering: ORDERINGS[seed % 2],
    });
    factor.refactorizeSync(sparse(M), { trace: seed === 0 });
    expectDenseFactor(factor, M);
    const b = randomVector(80, random);
    for (const x of [factor.solveSync(b), ...factor.solveSync([b, b])]) {
      expect(backwardError(sparse(M), x, b)).toBeLessThan(1e-15);
    }
    M[seed][seed] *= -1;
    expect(await failure(() => factor.refactorizeSync(sparse(M)))).toMatchObject({
      code: 'NOT_POSITIVE_DEFINITE',
      index: seed,
    });
    factor.dispose();
  }
});

test('an analysis serves several factors, and predicts their memory', async () => {
  const A = grid(14, 14, 14);
  const b = randomVector(A.cols, generator(1));
  const analysis = await analyze(A);
  expect(analyzeSync(A).stats.nnzL).toBe(analysis.stats.nnzL);
  const factors = await Promise.all(
    [{}, {}, { backend: 'wasm' }, { kind: 'ldl' }].map((options) => factorize(A, { analysis, ...options })),
  );
  expect(factors[0].stats).toMatchObject(analysis.stats);
  for (const factor of factors) expect(backwardError(A, await factor.solve(b), b)).toBeLessThan(1e-15);
  expect((await failure(() => factorize(grid(14, 196, 1), { analysis }))).code).toBe('PATTERN_MISMATCH');
});
