import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Assembler } from './assembler';
import { checkStructure } from './checks';

const ORDER = 7;

test.each([true, false])('any sequence of elements and resets matches a dense sum (symmetric: %s)', (symmetric) => {
  const step = fc.oneof(
    fc.constantFrom('reset', 'toSparse'),
    fc.array(fc.integer({ min: -1, max: ORDER - 1 }), { maxLength: 4 }),
  );
  const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
    const assembler = new Assembler({ order: ORDER, symmetric });
    const dense = Array.from({ length: ORDER }, () => new Array<number>(ORDER).fill(0));
    for (const indices of [...steps, 'toSparse']) {
      if (indices === 'reset') {
        assembler.reset();
        for (const row of dense) row.fill(0);
      } else if (typeof indices === 'string') {
        checkStructure(assembler.toSparse());
        expect(assembler.toSparse().toDense()).toEqual(dense);
      } else {
        const element = indices.map((_, r) => indices.map((_, c) => 1 + r + (symmetric ? c : 10 * c)));
        assembler.add(indices, indices.length % 2 ? element : element.flat());
        for (const [r, i] of indices.entries()) {
          for (const [c, j] of indices.entries()) if (i >= 0 && j >= 0) dense[i][j] += element[r][c];
        }
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a refill keeps the pattern, even where an element is left out, and leaves the first matrix alone', () => {
  const assembler = new Assembler({ order: 3, symmetric: true });
  assembler.add([0, 1], [1, -1, -1, 1]);
  assembler.add([2, 1], [2, 0, 0, 2]);
  const first = assembler.toSparse();
  assembler.reset();
  assembler.add([1, 2], [3, -3, -3, 3]);
  const second = assembler.toSparse();
  expect(second.rowIdx).toBe(first.rowIdx);
  expect([[...first.values], [...second.values]]).toEqual([
    [1, -1, 3, 0, 2],
    [0, 0, 3, -3, 3],
  ]);
});

test('a bad element is refused whole', () => {
  const assembler = new Assembler({ order: 2, symmetric: true });
  expect(() => assembler.add([0, 2], [1, 0, 0, 1])).toThrow(/indices\[1\] is 2/);
  expect(() => assembler.add([0, 1], [1, 0, 1])).toThrow(/2 × 2 block/);
  expect(() => assembler.add([0, 1], [1, 0, 1, 1])).toThrow(/not symmetric/);
  expect(assembler.toSparse().nnz).toBe(0);
});
