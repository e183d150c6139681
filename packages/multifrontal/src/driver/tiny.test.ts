import { SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test, vi } from 'vitest';
import { withValues } from '../analysis/input';
import { factorizeSync } from '../index';
// biome-ignore format: a list
import {
  BACKENDS, dense, denseDeterminant, distance, dominant, general, generator, laplacian, randomSymmetric, randomVector,
  sparse, times, unsymmetric,
} from '../matrices.fixture';
import { solveIfSmall } from './small';
import { StandIn } from './stand-in';

const alternating = (n) => Array.from({ length: n }, (_, i) => (i % 3 ? 1 : -1));

const MAKERS = {
  cholesky: (n, degree, random) => dominant(randomSymmetric(n, degree, random)),
  ldl: (n, degree, random) => dominant(randomSymmetric(n, degree, random), alternating(n)),
  lu: (n, degree, random) => dominant(unsymmetric(n, degree, random)).toReversed(),
};

// Sparse; sparse, but filling in; and full.
// biome-ignore format: a table
const SHAPES = [[1, 1], [7, 2], [300, 1], [100, 10], [40, 40], [131, 131]];

describe.each(Object.entries(MAKERS))('one solve by %s', (kind, make) => {
  test.each(SHAPES)('of order %i with %i entries a row finds a known x, in other units', (n, degree) => {
    const random = generator(n);
    const M = make(n, degree, random);
    const units = M.map(() => 10 ** Math.round(8 * random() - 4));
    const scaled = M.map((row, i) => row.map((value, j) => value * (units[i] * units[j])));
    const known = randomVector(n, random);
    const b = Float64Array.from(times(M, known), (value, i) => value * units[i]);
    for (const A of kind === 'lu' ? [general(scaled)] : [general(scaled), sparse(scaled)]) {
      const before = [A.values.slice(), b.slice()];
      const x = solveIfSmall(A, b, { kind });
      expect(
        distance(
          x.map((value, i) => value * units[i]),
          known,
        ),
      ).toBeLessThan(1e-11);
      expect([A.values, b]).toEqual(before);
    }
  });
});

test.each(SHAPES.slice(1))(
  'order %i with %i entries a row: whatever is in doubt is left to the driver',
  (n, degree) => {
    const random = generator(n);
    const M = MAKERS.cholesky(n, degree, random);
    const b = randomVector(n, random);
    const dependent = M.with(
      0,
      M[1].map((value, j) => 0.3 * value - 0.7 * M[2][j]),
    );
    const declined = [
      [general(dependent), b, {}],
      [general(dependent), Float64Array.from(times(dependent, b)), {}],
      [
        general(
          M.with(
            3,
            M[3].map(() => 0),
          ),
        ),
        b,
        {},
      ],
      [general(MAKERS.ldl(n, degree, random)), b, { kind: 'cholesky' }],
      [general(M.with(0, M[0].with(1, 1.5))), b, { kind: 'ldl' }],
      [withValues(sparse(M), sparse(M).values.with(0, Number.NaN)), b, {}],
      [general(M), b.with(1, Number.POSITIVE_INFINITY), {}],
      [general(M), b.subarray(1), {}],
      [general(M), b, { transpose: true }],
    ];
    expect(solveIfSmall(general(M), b, {})).toHaveLength(n);
    expect(declined.map((call) => solveIfSmall(...call))).toEqual(declined.map(() => undefined));
  },
);

test('a Laplacian is never solved, in any units', () => {
  for (let seed = 0; seed < 60; seed++) {
    const random = generator(seed);
    const A = laplacian(2 + (seed % 14), 10 ** (seed - 30), random);
    const b = A.multiply(randomVector(A.cols, random));
    for (const kind of ['auto', 'cholesky']) expect(solveIfSmall(A, b, { kind })).toBeUndefined();
  }
});

function outcomeOf(call) {
  try {
    return call();
  } catch ({ code }) {
    return code;
  }
}

describe.each(Object.entries(MAKERS))('a loop of sync calls by %s', (kind, make) => {
  const cases = BACKENDS.flatMap((backend) => [
    [30, 3, backend],
    [24, 24, backend],
  ]);

  test.each(cases)(
    'of order %i with %i entries a row, on back end %s, does what a new factor does',
    (n, degree, backend) => {
      const random = generator(n);
      const first = (kind === 'lu' ? general : sparse)(make(n, degree, random));
      const factor = factorizeSync(first, { kind, backend });
      const taken = vi.spyOn(StandIn.prototype, 'refactorize');
      const b = randomVector(n, random);
      const spoilers = [
        (values) => values.fill(0, 0, first.colPtr[1]),
        (values) => values.fill(Number.NaN, 2, 3),
        (values) => values.map((value) => -value),
      ];
      for (let step = 1; step <= 150; step++) {
        const drifted = first.values.map((value) => value * (1 + random() / 200));
        const A = withValues(first, step % 40 === 0 ? spoilers[step / 40 - 1](drifted) : drifted);
        const found = outcomeOf(() => factor.refactorizeSync(A) ?? factor.solveSync(b));
        const expected = outcomeOf(() => factorizeSync(A, { kind, backend }).solveSync(b));
        if (typeof expected === 'string') {
          expect(found).toBe(expected);
          expect(outcomeOf(() => factor.solveSync(b))).toBeTypeOf('string');
          continue;
        }
        expect(distance(found, expected)).toBeLessThan(1e-11);
        if (step % 13 > 0) continue;
        expect(factor.logDeterminant()).toBeCloseTo(denseDeterminant(dense(A)).log, 9);
        expect(distance(A.transpose().multiply(factor.solveSync(b, { transpose: true })), b)).toBeLessThan(1e-11);
      }
      expect(taken.mock.calls.length).toBeGreaterThan(80);
      taken.mockRestore();
    },
  );
});

test('a loop notices values that have lost their symmetry, and a pattern that has changed', () => {
  const M = MAKERS.cholesky(12, 4, generator(1));
  const A = general(M);
  const factor = factorizeSync(A);
  const b = randomVector(12, generator(2));
  const loop = () => Array.from({ length: 20 }, () => factor.refactorizeSync(A));
  loop();
  const off = A.rowIdx.findIndex((row, p) => p > 0 && p < A.colPtr[1] && row > 0);
  expect(outcomeOf(() => factor.refactorizeSync(withValues(A, A.values.with(off, 0.01))))).toBe('NOT_SYMMETRIC');
  loop();
  factor.refactorizeSync(SparseMatrix.fromDense(M.map((row, i) => row.map((_, j) => (i === j ? 2 : 0)))));
  expect(
    distance(
      factor.solveSync(b),
      b.map((value) => value / 2),
    ),
  ).toBeLessThan(1e-15);
});
