import { backwardError } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { factorize, factorizeSync } from '../index';
import {
  BACKENDS,
  dense,
  denseInverse,
  distance,
  dominant,
  eigenvalues,
  failure,
  generator,
  norm1,
  product,
  randomSymmetric,
  randomVector,
  select,
  sparse,
  times,
  transpose,
} from '../matrices.fixture';

/** Twelve problems for a method. Those for pivoting are badly scaled and have zeros on the diagonal. */
function* problems(method, backend) {
  for (let seed = 0; seed < 12; seed++) {
    const random = generator(seed);
    const n = [2, 9, 40, 66][seed % 4];
    const signs = Array.from({ length: n }, () => (method !== 'cholesky' && random() < 0.5 ? -1 : 1));
    let M = dominant(randomSymmetric(n, [2, 5, n][seed % 3], random), signs);
    for (let i = 0; method === 'pivoted' && i + 1 < n; i += 3) {
      M[i][i + 1] = M[i + 1][i] = M[i][i];
      M[i][i] = M[i + 1][i + 1] = 0;
    }
    if (method === 'pivoted') M = M.map((row, i) => row.map((value, j) => value * 3 ** ((i % 4) + (j % 4))));
    const kind = { cholesky: {}, signed: { kind: 'ldl', signs }, pivoted: { kind: 'ldl' } }[method];
    const options = { ...kind, backend, blockSize: seed % 5 ? 8 : undefined, ordering: seed % 3 ? 'auto' : 'rcm' };
    yield { M, n, options, b: randomVector(n, random), seed };
  }
}

describe.each(BACKENDS.flatMap((backend) => ['cholesky', 'signed', 'pivoted'].map((method) => [method, backend])))(
  '%s on back end %s',
  (method, backend) => {
    test('the parts satisfy their identity, and each solves alone', () => {
      for (const { M, options, b } of problems(method, backend)) {
        const factor = factorizeSync(sparse(M), options);
        const { permutation, scaling, ...parts } = factor.parts();
        const [L, D] = [dense(parts.L), dense(parts.D)];
        const scaled = M.map((row, i) => row.map((value, j) => scaling[i] * value * scaling[j]));
        expect(distance(product(product(L, D), transpose(L)), select(scaled, permutation))).toBeLessThan(1e-12);
        expect(L.every((row, i) => row.every((value, j) => j <= i || value === 0))).toBe(true);
        for (const [system, part] of Object.entries({ L, D, Lt: transpose(L) })) {
          for (const x of [factor.solveSync(b, { system }), ...factor.solveSync([b, b], { system })]) {
            expect(distance(times(part, x), b)).toBeLessThan(1e-11);
          }
        }
      }
    });

    test('the determinant and the condition number', () => {
      for (const { M, options } of problems(method, backend)) {
        const factor = factorizeSync(sparse(M), options);
        expect(factor.logDeterminant()).toBeCloseTo(
          eigenvalues(M).reduce((sum, value) => sum + Math.log(Math.abs(value)), 0),
          8,
        );
        const share = factor.conditionEstimateSync() / (norm1(M) * norm1(denseInverse(M)));
        expect(share).toBeLessThan(1 + 1e-9);
        expect(share).toBeGreaterThan(1 / 3);
      }
    });

    test('the selected inverse matches the dense one on the pattern of L', async () => {
      for (const { M, n, options, seed } of problems(method, backend)) {
        const factor = await factorize(sparse(M), { ...options, threads: seed % 2 ? 5 : 1 });
        const selected = await factor.selectedInverse();
        const { L, permutation } = factor.parts();
        factor.dispose();
        const inverse = denseInverse(M);
        expect(
          distance(
            selected.diagonal,
            inverse.map((row, i) => row[i]),
          ),
        ).toBeLessThan(1e-11);
        const got = inverse.map((row, i) => row.map((_, j) => selected.get(i, j)));
        const known = inverse.map((row, i) => row.map((value, j) => (got[i][j] === undefined ? 0 : value)));
        expect(distance(dense(selected.toSparse()), known)).toBeLessThan(1e-11);
        expect(
          distance(
            got.map((row) => row.map((value) => value ?? 0)),
            known,
          ),
        ).toBeLessThan(1e-11);
        const covered = select(got, permutation);
        expect(dense(L).every((row, i) => row.every((value, j) => value === 0 || covered[i][j] !== undefined))).toBe(
          true,
        );
        expect((await failure(() => selected.get(0, n))).code).toBe('INVALID_INPUT');
        selected.dispose();
        expect((await failure(() => selected.get(0, 0))).code).toBe('DISPOSED');
      }
    });

    test('the Schur complement, with reduce and expand', async () => {
      for (const { M, n, options, b, seed } of problems(method, backend)) {
        const all = M.map((_, i) => i);
        const schur = n === 2 ? [1, 0] : all.filter((i) => i % 3 === 2).reverse();
        const factor = await factorize(sparse(M), { ...options, schur, threads: seed % 2 ? 5 : 1 });
        const S = denseInverse(select(denseInverse(M), schur));
        expect(distance(factor.schurComplement(), S)).toBeLessThan(1e-11);
        const y = times(denseInverse(S), await factor.reduce(b));
        expect(backwardError(sparse(M), await factor.expand(b, y), b)).toBeLessThan(1e-13);
        expect((await failure(() => factor.solve(b))).message).toContain('reduce and expand');
      }
    });
  },
);

test('a Schur complement waits for no pivot of its own rows, and needs a nonsingular rest', async () => {
  const tiny = factorizeSync(
    sparse([
      [1e-9, 1],
      [1, 0],
    ]),
    { kind: 'ldl', schur: [1] },
  );
  expect(tiny.schurComplement()[0] / -1e9).toBeCloseTo(1, 14);
  const error = await failure(() =>
    factorizeSync(
      sparse([
        [0, 1],
        [1, 0],
      ]),
      { kind: 'ldl', schur: [1] },
    ),
  );
  expect(error).toMatchObject({ code: 'SINGULAR', index: 0 });
});
