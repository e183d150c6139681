import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BlockMatrix } from './block-matrix';
import { checkStructure } from './checks';
import { failureOf } from './failure.fixture';

test('any sequence of changes matches a dense model', () => {
  const kinds = ['set', 'set', 'add', 'add', 'remove', 'addColumn', 'removeColumn', 'toSparse'] as const;
  const step = fc.tuple(fc.constantFrom(...kinds), fc.nat(99), fc.nat(99), fc.integer({ min: 1, max: 4 }));
  const property = fc.property(fc.array(step, { maxLength: 50, size: 'max' }), (steps) => {
    const sizes = [2, 1, 3];
    const B = new BlockMatrix(sizes);
    const dense = Array.from({ length: 6 }, () => new Array<number>(6).fill(0));
    const offset = (k: number) => sizes.slice(0, k).reduce((a, b) => a + b, 0);
    const block = (i: number, j: number) =>
      dense.slice(offset(i), offset(i + 1)).map((row) => row.slice(offset(j), offset(j + 1)));
    for (const [kind, a, b, size] of steps) {
      const [i, j] = [a % sizes.length, b % sizes.length];
      if (kind === 'addColumn' || sizes.length === 0) {
        const at = a % (sizes.length + 1);
        expect(B.addColumn(size, at)).toBe(at);
        for (const row of dense) row.splice(offset(at), 0, ...new Array(size).fill(0));
        dense.splice(offset(at), 0, ...Array.from({ length: size }, () => new Array(dense.length + size).fill(0)));
        sizes.splice(at, 0, size);
      } else if (kind === 'removeColumn') {
        B.removeColumn(i);
        dense.splice(offset(i), sizes[i]);
        for (const row of dense) row.splice(offset(i), sizes[i]);
        sizes.splice(i, 1);
      } else if (kind === 'toSparse') {
        expect(B.toSparse().toDense()).toEqual(dense);
      } else {
        const before = block(i, j);
        const given = before.map((row, r) => row.map((_, c) => (i === j ? a + r * c + r + c : a + 10 * r + c)));
        if (kind === 'remove') B.remove(i, j);
        else B[kind](i, j, size % 2 ? given : Float64Array.from(given.flat()));
        for (const [r, row] of given.entries()) {
          for (const [c, value] of row.entries()) {
            const after = { set: value, add: before[r][c] + value, remove: 0 }[kind];
            dense[offset(i) + r][offset(j) + c] = dense[offset(j) + c][offset(i) + r] = after;
          }
        }
        expect(B.get(j, i)).toEqual(kind === 'remove' ? undefined : block(j, i));
      }
    }
    const A = B.toSparse();
    checkStructure(A);
    expect(A.toDense()).toEqual(dense);
    expect([...(A.groups ?? [])]).toEqual(sizes.flatMap((size, k) => new Array(size).fill(k)));
    expect(sizes.map((_, k) => [B.offsetOf(k), B.sizeOf(k)])).toEqual(sizes.map((size, k) => [offset(k), size]));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('new values keep the pattern, and leave an earlier matrix alone', () => {
  const B = new BlockMatrix([1, 2]);
  B.set(0, 1, [1, 2]);
  const first = B.toSparse();
  B.set(1, 0, [[3], [0]]);
  const second = B.toSparse();
  expect(second.rowIdx).toBe(first.rowIdx);
  expect([[...first.values], [...second.values]]).toEqual([
    [1, 2],
    [3, 0],
  ]);
});

test.each<[string, (B: BlockMatrix) => unknown, string, RegExp]>([
  ['a transposed shape', (B) => B.set(1, 0, [[1, 2]]), 'INVALID_INPUT', /2 × 1 block.*got 1 rows/],
  ['a ragged block', (B) => B.set(1, 1, [[1, 2], [2]]), 'INVALID_INPUT', /Row 1 .* has 1 elements/],
  ['text', (B) => B.add(1, 1, [1, 2, 2, '4' as never]), 'INVALID_INPUT', /Entry \(1, 1\).*"4"/],
  ['an unsymmetric diagonal block', (B) => B.set(1, 1, [1, 0, 2, 1]), 'NOT_SYMMETRIC', /\(1, 0\) is 2/],
  ['an index past the end', (B) => B.set(2, 0, [1]), 'INVALID_INPUT', /from 0 to 1/],
  ['a fractional index', (B) => B.remove(0.5, 0), 'INVALID_INPUT', /0.5/],
  ['an empty column', (B) => B.addColumn(0), 'INVALID_INPUT', /1 or more/],
  ['a huge column', (B) => B.addColumn(1e12), 'TOO_LARGE', /rows/],
])('%s is refused and changes nothing', async (_, change, code, message) => {
  const B = new BlockMatrix([1, 2]);
  B.set(1, 1, [5, 6, 6, 7]);
  const error = await failureOf(() => change(B));
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  expect([B.order, ...B.toSparse().values]).toEqual([3, 5, 6, 7]);
});

test('a NaN in the upper triangle of a diagonal block is not lost', () => {
  const B = new BlockMatrix([2]);
  B.set(0, 0, [1, NaN, 0, 1]);
  expect(B.toSparse().get(1, 0)).toBeNaN();
});
