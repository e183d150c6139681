import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadedAddon } from '../../../../dense/src/index';
import { expandSymmetric, gramRefill } from '../../index';
import { Random } from '../../ordering/dissection/random';
import { checkStructure } from '../checks';
import { failureOf } from '../failure.fixture';
import { gridMatrix } from '../grid';
import { SparseMatrix } from '../sparse-matrix';
import { accelerateWith } from '../storage/accelerator';

const range = (n) => Array.from({ length: n }, (_, k) => k);
const table = (m, n, entry) => range(m).map((i) => range(n).map((j) => entry(i, j)));
const total = (n, term) => range(n).reduce((sum, k) => sum + term(k), 0);
const size = fc.integer({ min: 0, max: 7 });
const check = (arbitrary, body) => fc.assert(fc.property(arbitrary, body), { seed: 16, numRuns: 200 });

/** Small whole entries, so that every sum is exact. A square one is symmetric half of the time. */
function matrix(rows, cols) {
  const entry = fc.tuple(fc.nat(7), fc.nat(7), fc.integer({ min: -3, max: 3 }));
  return fc.tuple(fc.array(entry, { maxLength: 25, size: 'max' }), fc.boolean()).map(([list, marked]) => {
    const symmetric = marked && rows === cols;
    const entries = list.filter(([i, j]) => i < rows && j < cols && (!symmetric || i >= j));
    return SparseMatrix.fromEntries({ rows, cols, entries, symmetric });
  });
}
const shaped = (make) =>
  fc.tuple(size, size, size, fc.boolean()).chain(([m, n, k, same]) => (same ? make(m, m, m) : make(m, n, k)));

function expectMatrix(A, rows, cols, entry, symmetric) {
  checkStructure(A);
  expect([A.rows, A.cols, A.symmetric, A.values.length]).toEqual([rows, cols, symmetric, A.nnz]);
  expect(table(rows, cols, (i, j) => A.get(i, j) + 0)).toEqual(table(rows, cols, (i, j) => entry(i, j) + 0));
}

test('sums, differences and multiples equal dense ones', () => {
  check(
    shaped((m, n) => fc.tuple(matrix(m, n), matrix(m, n))),
    ([A, B]) => {
      const both = A.symmetric && B.symmetric;
      expectMatrix(A.add(B), A.rows, A.cols, (i, j) => A.get(i, j) + B.get(i, j), both);
      expectMatrix(A.subtract(B, 0.5), A.rows, A.cols, (i, j) => A.get(i, j) - B.get(i, j) / 2, both);
      expectMatrix(A.add(A.scale(3), 2), A.rows, A.cols, (i, j) => 7 * A.get(i, j), A.symmetric);
    },
  );
});

test('products equal dense ones', () => {
  check(
    shaped((m, n, k) => fc.tuple(matrix(m, n), matrix(n, k), matrix(n, n))),
    ([A, B, S]) => {
      const n = A.cols;
      expectMatrix(A.multiply(B), A.rows, B.cols, (i, j) => total(n, (k) => A.get(i, k) * B.get(k, j)), false);
      expectMatrix(S.multiply(S), n, n, (i, j) => total(n, (k) => S.get(i, k) * S.get(k, j)), S.symmetric);
      expectMatrix(A.gram(), n, n, (i, j) => total(A.rows, (k) => A.get(k, i) * A.get(k, j)), true);
      const projected = (i, j) => total(n, (k) => total(n, (l) => B.get(k, i) * S.get(k, l) * B.get(l, j)));
      expectMatrix(S.congruence(B), B.cols, B.cols, projected, S.symmetric);
      const x = range(A.rows);
      expect([...A.multiplyTransposed(x)]).toEqual(range(n).map((j) => total(A.rows, (i) => A.get(i, j) * i)));
    },
  );
});

test('a product with long columns outgrows its room, and comes out sorted', () => {
  const n = 150;
  const entries = range(2 * n).map((k) => [(k * 7) % n, (k * 7) % n < n / 2 ? 1 : 0, 1 + (k % 3)]);
  const U = SparseMatrix.fromEntries({ rows: n, cols: 2, entries });
  const V = SparseMatrix.fromDense(table(2, n, (i, j) => i + j + 1));
  expectMatrix(U.multiply(V), n, n, (i, j) => total(2, (k) => U.get(i, k) * V.get(k, j)), false);
});

test.skipIf(!loadedAddon())('the native kernels give the same bits, and refuse a damaged matrix', async () => {
  const random = new Random(1);
  const scattered = (n, count) => {
    const entries = range(count).map(() => [random.below(n), random.below(n), random.below(1000) / 7]);
    return SparseMatrix.fromEntries({ rows: n, cols: n, entries });
  };
  const mesh = gridMatrix({ size: [25, 20, 1], stencil: 'box', unknowns: 1 });
  const all = [mesh, scattered(500, 1500), scattered(500, 12_000)];
  const combined = () => all.flatMap((A) => [A.gram(), ...all.flatMap((B) => [A.add(B, 0.3), A.multiply(B)])]);
  const refilled = (A) => {
    const [whole, x] = [expandSymmetric(A), Float64Array.from({ length: A.cols }, (_, j) => (j % 5) / 7)];
    const C = whole.transpose().gram();
    gramRefill(whole, whole.transpose(), C)(x);
    return [C, SparseMatrix.fromDiagonal(whole.multiplyTransposed(x))];
  };
  const [C] = refilled(all[1]);
  const weights = SparseMatrix.fromDiagonal(range(500).map((j) => (j % 5) / 7));
  expect(C.subtract(weights.congruence(all[1].transpose())).norm() / C.norm()).toBeLessThan(1e-15);
  const results = () => [...combined(), ...all.flatMap(refilled)];
  const plain = results();
  accelerateWith(loadedAddon);
  try {
    for (const [k, result] of results().entries()) {
      for (const field of ['colPtr', 'rowIdx', 'values'])
        expect(result[field].every((x, p) => x === plain[k][field][p])).toBe(true);
    }
    all[1].rowIdx[700] = 2 ** 30;
    all[2].colPtr[300] = -5;
    for (const action of [
      () => all[1].multiply(mesh),
      () => mesh.multiply(all[1]),
      () => mesh.add(all[2]),
      () => all[1].multiplyTransposed(range(500)),
    ]) {
      expect((await failureOf(action)).message).toMatch(/damaged/);
    }
  } finally {
    accelerateWith(() => undefined);
  }
});

test('submatrices, triangles, diagonals and norms equal dense ones', () => {
  const list = fc.array(fc.nat(7), { maxLength: 12 });
  check(fc.tuple(shaped(matrix), list, list, fc.integer({ min: -8, max: 8 })), ([A, r, c, offset]) => {
    const [m, n] = [A.rows, A.cols];
    const [rows, cols] = [r.filter((i) => i < m), c.filter((j) => j < n)];
    const same = A.symmetric && String(rows) === String(cols);
    expectMatrix(A.submatrix(rows, cols), rows.length, cols.length, (i, j) => A.get(rows[i], cols[j]), same);
    for (const both of m === n ? [rows, range(m).filter((i) => rows.includes(i))] : []) {
      expectMatrix(A.submatrix(both), both.length, both.length, (i, j) => A.get(both[i], both[j]), A.symmetric);
    }
    expect(A.submatrix(null, cols).toDense()).toEqual(A.submatrix(range(m), cols).toDense());
    expectMatrix(A.lower(offset), m, n, (i, j) => (j - i <= offset ? A.get(i, j) : 0), false);
    expectMatrix(A.upper(offset), m, n, (i, j) => (j - i >= offset ? A.get(i, j) : 0), false);
    const diagonal = range(m).flatMap((i) => (i + offset >= 0 && i + offset < n ? [A.get(i, i + offset)] : []));
    expect([...A.diagonal(offset)]).toEqual(diagonal);
    const order = diagonal.length + Math.abs(offset);
    const placed = (i, j) => (j - i === offset ? diagonal[Math.min(i, j)] : 0);
    expectMatrix(SparseMatrix.fromDiagonal(diagonal, offset), order, order, placed, offset === 0);
    const sizes = A.toDense().flat().map(Math.abs);
    expect(A.norm(1)).toBe(Math.max(0, ...range(n).map((j) => total(m, (i) => Math.abs(A.get(i, j))))));
    expect(A.norm('inf')).toBe(A.transpose().norm(1));
    expect(A.norm('max')).toBe(Math.max(0, ...sizes));
    expect(A.norm()).toBeCloseTo(Math.hypot(...sizes), 12);
  });
  expect(SparseMatrix.fromDiagonal([3e200, 4e200]).norm() / 5e200).toBeCloseTo(1, 14);
});

test('Kronecker products and blocks equal dense ones', () => {
  check(
    shaped((m, n, k) => fc.tuple(matrix(m, n), matrix(k, n), matrix(k, m))),
    ([A, B, C]) => {
      const [m, n, k] = [A.rows, A.cols, B.rows];
      const both = A.symmetric && B.symmetric;
      const entry = (i, j) => A.get(Math.floor(i / k), Math.floor(j / n)) * B.get(i % k, j % n);
      expectMatrix(A.kron(B), m * k, n * n, entry, both);
      const joined = (i, j) => (j < n ? (i < m ? A.get(i, j) : B.get(i - m, j)) : i < m ? 0 : C.get(i - m, j - n));
      expectMatrix(
        SparseMatrix.fromBlocks([
          [A, null],
          [B, C],
        ]),
        m + k,
        n + m,
        joined,
        false,
      );
      const apart = (i, j) => (j < n && i >= m ? 0 : joined(i, j));
      expectMatrix(
        SparseMatrix.fromBlocks([
          [A, null],
          [null, C],
        ]),
        m + k,
        n + m,
        apart,
        A.symmetric && C.symmetric,
      );

      const K = A.gram();
      const saddle = (i, j) => (i < j ? saddle(j, i) : i < n ? K.get(i, j) : j < n ? B.get(i - n, j) : 0);
      for (const [above, below] of [
        [null, B],
        [B.transpose(), null],
        [B.transpose(), B],
      ]) {
        expectMatrix(
          SparseMatrix.fromBlocks(
            [
              [K, above],
              [below, null],
            ],
            { symmetric: true },
          ),
          n + k,
          n + k,
          saddle,
          true,
        );
      }
    },
  );
});

test('a pattern depends on the operands’ patterns alone, and can be refilled', () => {
  const A = gridMatrix({ size: [4, 3, 1], stencil: 'faces', unknowns: 1 });
  const I = SparseMatrix.identity(12);
  expect(A.subtract(A).nnz).toBe(A.nnz);
  const out = I.add(A, 0);
  const { values } = out;
  expect(I.add(A, 2, { out })).toBe(out);
  expect(values).toEqual(A.scale(2).add(I).values);
  expect(I.scale(3, { out }).toDense()).toEqual(I.scale(3).toDense());
  expect(out.multiply(I.scale(2), { out }).toDense()).toEqual(I.scale(6).toDense());
  const whole = A.multiply(I);
  expect(A.add(I, 1, { out: whole }).toDense()).toEqual(A.add(I).toDense());
});

test('a refill that does not fit leaves out as it was', async () => {
  const A = gridMatrix({ size: [4, 1, 1], stencil: 'faces', unknowns: 1 });
  const out = A.scale(1);
  expect(await failureOf(() => A.gram({ out }))).toMatchObject({ code: 'PATTERN_MISMATCH', row: 2, col: 0 });
  expect((await failureOf(() => A.lower().scale(2, { out }))).code).toBe('NOT_SYMMETRIC');
  expect(out.values).toEqual(A.values);
});

const [I2, I3] = [SparseMatrix.identity(2), SparseMatrix.identity(3)];
test.each([
  [() => I2.add(I3), /2 × 2 and 3 × 3/],
  [() => I2.add([[1]]), /B must be a SparseMatrix/],
  [() => I2.add(I2, { out: I2 }), /factor must be a finite number/],
  [() => I2.add(I2, 1, { out: I3 }), /out is 3 × 3/],
  [() => I2.scale(2, { into: I2 }), /no field 'into'/],
  [() => I2.multiply(I3), /would need 2 rows/],
  [() => I3.submatrix([0], [0, 1]).congruence(I2), /square A/],
  [() => I2.submatrix([1, 2]), /rows\[1\] is 2.*count from 0/],
  [() => I2.submatrix([true, false]), /rows\[0\] is true/],
  [() => I2.lower(0.5), /whole number/],
  [() => I2.norm(2), /must be 1, 'inf'/],
  [() => SparseMatrix.fromBlocks([[I2, I3]]), /Block \(0, 1\) is 3 × 3, but its place is 2 × 3/],
  [() => SparseMatrix.fromBlocks([[I2, null], [I2]]), /Block row 1 has 1 blocks/],
  [
    () =>
      SparseMatrix.fromBlocks([
        [I2, null],
        [I2, null],
      ]),
    /Block column 1 holds no matrix/,
  ],
  [
    () =>
      SparseMatrix.fromBlocks([
        [I2, 0],
        [I2, I2],
      ]),
    /Block \(0, 1\) must be a SparseMatrix/,
  ],
  [() => SparseMatrix.identity(1e5).kron(SparseMatrix.identity(1e5)), /more than the/],
])('wrong operands are refused: %#', async (action, message) => {
  expect((await failureOf(action)).message).toMatch(message);
});
