import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backwardError } from './backward-error';
import { checkFinite, checkStructure } from './checks';
import { failureOf } from './failure.fixture';
import { normInf } from './norms';
import { SparseMatrix } from './sparse-matrix';
import { expandSymmetric, lowerTriangle } from './symmetry';

const cases = fc.tuple(fc.integer({ min: 1, max: 150 }), fc.integer({ min: 1, max: 5 })).chain(([rows, cols]) => {
  const entry = fc.tuple(fc.nat(rows - 1), fc.nat(cols - 1), fc.integer({ min: -9, max: 9 }));
  return fc.record({
    rows: fc.constant(rows),
    cols: fc.constant(cols),
    entries: fc.array(entry, { maxLength: 400, size: 'max' }),
  });
});

/** Entries grouped by one of their indices, and in no order within a group. */
function grouped(entries: number[][], axis: number, lines: number): [number[], number[], number[]] {
  const sorted = entries.toSorted((a, b) => a[axis] - b[axis]);
  const pointers = Array.from({ length: lines + 1 }, (_, k) => entries.filter((entry) => entry[axis] < k).length);
  return [pointers, sorted.map((entry) => entry[1 - axis]), sorted.map((entry) => entry[2])];
}

test('every form gives the sum of its entries, and leaves its arrays alone', () => {
  const property = fc.property(cases, ({ rows, cols, entries }) => {
    const dense = Array.from({ length: rows }, () => new Array<number>(cols).fill(0));
    for (const [i, j, value] of entries) dense[i][j] += value;
    const [i, j, values] = [0, 1, 2].map((k) => Float64Array.from(entries, (entry) => entry[k]));
    const [colPtr, rowIdx, byColumn] = grouped(entries, 1, cols).map((array) => Int32Array.from(array));
    const [rowPtr, colIdx, byRow] = grouped(entries, 0, rows);
    const inputs = [i, j, values, colPtr, rowIdx, byColumn];
    const before = inputs.join(';');
    const x = Array.from({ length: cols }, (_, k) => k + 1);
    for (const A of [
      SparseMatrix.fromTriplets({ rows, cols, i, j, values }),
      SparseMatrix.fromEntries({ rows, cols, entries }),
      SparseMatrix.fromCsc({ rows, cols, colPtr, rowIdx, values: byColumn }),
      SparseMatrix.fromCsr({ rows, cols, rowPtr, colIdx, values: byRow }),
      SparseMatrix.fromDense(dense).transpose().transpose(),
    ]) {
      checkStructure(A);
      expect(A.toDense().join(';')).toBe(dense.join(';'));
      expect([...A.multiply(x)]).toEqual(dense.map((row) => row.reduce((sum, value, k) => sum + value * x[k], 0)));
    }
    expect(inputs.join(';')).toBe(before);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const FULL = [
  [4, 1, 0],
  [1, 5, -2],
  [0, -2, 6],
];
const triangle = (keep: (i: number, j: number) => boolean) =>
  FULL.map((row, i) => row.map((v, j) => (keep(i, j) ? v : 0)));

test('the upper, lower and full forms give one symmetric matrix', () => {
  for (const form of [FULL, triangle((i, j) => i >= j), triangle((i, j) => i <= j)]) {
    const A = SparseMatrix.fromCsc({ ...SparseMatrix.fromDense(form), symmetric: true });
    expect([A.nnz, A.toDense(), A.get(1, 2), [...A.multiply([1, 2, 3])]]).toEqual([5, FULL, -2, [6, 5, 14]]);
    expect(SparseMatrix.fromDense(form, { symmetric: true })).toEqual(A);
    expect(expandSymmetric(A)).toEqual(SparseMatrix.fromDense(FULL));
    expect([normInf(A), backwardError(A, [1, 2, 3], [6, 5, 16])]).toEqual([8, 2 / 40]);
  }
});

test('symmetry is judged to round-off, at any scale', () => {
  for (const scale of [1e-200, 1, 1e200]) {
    const scaled = (dense: number[][]) => SparseMatrix.fromDense(dense.map((row) => row.map((v) => v * scale)));
    expect(
      lowerTriangle(
        scaled([
          [2, 0.1 + 0.2],
          [0.3, 2],
        ]),
      ).get(0, 1) / scale,
    ).toBeCloseTo(0.3, 15);
    expect(() =>
      lowerTriangle(
        scaled([
          [2, 1],
          [0.5, 2],
        ]),
      ),
    ).toThrow(/entry \(1, 0\) is/);
  }
});

const ONE = { rows: 2, cols: 2, i: [0], j: [0], values: [1] };
const CSC = { rows: 2, cols: 2, colPtr: [0, 1, 2], rowIdx: [0, 1], values: [1, 1] };

test.each<[() => unknown, string, RegExp]>([
  [() => SparseMatrix.fromTriplets({ ...ONE, i: [2] }), 'INVALID_INPUT', /i\[0\] is 2.*count from 0/],
  [() => SparseMatrix.fromTriplets({ ...ONE, j: [0.5] }), 'INVALID_INPUT', /j\[0\] is 0.5/],
  [() => SparseMatrix.fromTriplets({ ...ONE, values: [1, 2] }), 'INVALID_INPUT', /values has 2 elements/],
  [() => SparseMatrix.fromTriplets({ ...ONE, values: ['1' as never] }), 'INVALID_INPUT', /"1"/],
  [() => SparseMatrix.fromTriplets({ ...ONE, rows: 1e12 }), 'TOO_LARGE', /rows/],
  [() => SparseMatrix.fromTriplets(undefined as never), 'INVALID_INPUT', /Expected/],
  [() => SparseMatrix.fromEntries({ rows: 2, cols: 2, entries: [[0, 0]] }), 'INVALID_INPUT', /entries\[0\]/],
  [() => SparseMatrix.fromCsc({ ...CSC, colPtr: [1, 2, 3] }), 'INVALID_INPUT', /count from 0/],
  [() => SparseMatrix.fromCsc({ ...CSC, colPtr: [0, 1, 1] }), 'INVALID_INPUT', /must end in 2/],
  [() => SparseMatrix.fromCsc({ ...CSC, cols: 3, colPtr: [0, 2, 1, 2] }), 'INVALID_INPUT', /never decrease/],
  [() => SparseMatrix.fromDense([[1, 2], [3]]), 'INVALID_INPUT', /Row 1 has 1/],
  [() => SparseMatrix.fromDense([1, 2] as never), 'INVALID_INPUT', /Row 0 must be an array/],
  [
    () =>
      SparseMatrix.fromDense(
        [
          [2, 1],
          [0.5, 2],
        ],
        { symmetric: true },
      ),
    'NOT_SYMMETRIC',
    /\(1, 0\) is 0.5/,
  ],
  [
    () =>
      SparseMatrix.fromDense(
        triangle((i, j) => i < 2 || j === 2),
        { symmetric: true },
      ),
    'NOT_SYMMETRIC',
    /\(2, 1\) is 0/,
  ],
  [() => SparseMatrix.fromMathjs([[1]] as never), 'INVALID_INPUT', /fromDense/],
  [() => lowerTriangle(SparseMatrix.fromDense(triangle((i, j) => i >= j))), 'NOT_SYMMETRIC', /Only one triangle/],
  [
    () =>
      checkFinite(
        SparseMatrix.fromDense([
          [1, 0],
          [0, NaN],
        ]),
      ),
    'INVALID_INPUT',
    /\(1, 1\)/,
  ],
  [() => SparseMatrix.fromTriplets({ ...ONE, rows: 1e5, cols: 1e5 }).toDense(), 'TOO_LARGE', /toDense/],
])('bad input %# is refused', async (action, code, message) => {
  const error = await failureOf(action);
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
});

test.each([BigInt64Array, BigUint64Array])('takes 64-bit indices: %o', (type) => {
  const wide = (...indices: number[]) => type.from(indices.map(BigInt));
  const form = { rows: 2, cols: 3, values: [5, 7] };
  for (const A of [
    SparseMatrix.fromTriplets({ ...form, i: wide(1, 0), j: [0, 2] }),
    SparseMatrix.fromCsc({ ...form, colPtr: wide(0, 1, 1, 2), rowIdx: wide(1, 0) }),
    SparseMatrix.fromCsr({ ...form, values: [7, 5], rowPtr: wide(0, 1, 2), colIdx: wide(2, 0) }),
  ]) {
    expect(A.toDense().flat()).toEqual([0, 0, 7, 5, 0, 0]);
  }
  // Its low 32 bits would be in range.
  expect(() => SparseMatrix.fromTriplets({ ...form, i: wide(1, 2 ** 32), j: wide(0, 2) })).toThrow(
    /i\[1\] is 4294967296/,
  );
});

test.each([true, false])('a shared copy comes back from a message with no other copy; symmetric: %s', (symmetric) => {
  const A = SparseMatrix.fromDense(FULL, { symmetric });
  const shared = A.toShared();
  const received = SparseMatrix.fromShared(structuredClone(shared));
  shared.values[0] = 9;
  expect([shared.toShared() === shared, A.toDense(), received.symmetric]).toEqual([true, FULL, symmetric]);
  expect(received.toDense()).toEqual([[9, ...FULL[0].slice(1)], ...FULL.slice(1)]);
  const faults = [
    { rows: 2 },
    { cols: 2 },
    { rowIdx: shared.rowIdx.toReversed() },
    { values: [1] },
    { symmetric: 'yes' },
  ];
  for (const fault of faults) expect(() => SparseMatrix.fromShared({ ...received, ...fault })).toThrow(/use fromCsc/);
});
