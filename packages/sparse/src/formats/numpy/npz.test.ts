import { expect, test } from 'vitest';
import { readMatrix, readVectors } from '../read';
import { CSR, DENSE, ints, npy, npz, reals, zip } from '../samples.fixture';

const SPARE = { indptr: ints(0, 1, 2), indices: ints(0, 1, -5), data: reals([3], 4, 7, NaN) };

test.each<[string, Buffer, number[]]>([
  [
    'NaN in the padding of DIA',
    npz('dia', { offsets: ints(1, -1), data: reals([2, 2], NaN, 7, 4, Infinity) }, [2, 2]),
    [0, 7, 4, 0],
  ],
  ['CSR with spare room', npz('csr', SPARE, [2, 2]), [4, 0, 0, 7]],
  ['CSC with spare room', npz('csc', SPARE, [2, 2]), [4, 0, 0, 7]],
  ['BSR with spare room', npz('bsr', { ...SPARE, data: reals([3, 1, 1], 4, 7, NaN) }, [2, 2]), [4, 0, 0, 7]],
  [
    'repeated booleans',
    npz(
      'coo',
      { row: ints(0, 0, 1, 1), col: ints(0, 0, 1, 1), data: npy('|b1', [4], Uint8Array.of(1, 1, 0, 1)) },
      [2, 2],
    ),
    [1, 0, 0, 1],
  ],
  ['a COO vector', npz('coo', { coords: ints(2), data: ints(7) }, [3]), [0, 0, 7]],
  ['a CSR vector', npz('csr', { indptr: ints(0, 1), indices: ints(2), data: ints(7) }, [3]), [0, 0, 7]],
])('reads %s', async (_, file, byRows) => {
  expect((await readMatrix(file)).toDense().flat()).toEqual(byRows);
});

test('refuses a NaN that the matrix uses, and pointers past the entries', async () => {
  await expect(readMatrix(npz('csr', { ...SPARE, data: reals([3], 4, NaN, 0) }, [2, 2]))).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringMatching(/entry \(1, 1\).* is NaN/),
  });
  await expect(readMatrix(npz('csr', { ...CSR, indptr: ints(0, 2, 5, 9) }))).rejects.toThrow(/do not describe/);
});

test('reads arrays that expand further than text may', async () => {
  // 80 MB from 80 kB. Most of it is padding, which keeps the matrix small.
  const data = npy('<f8', [1, 1e7], new Float64Array(1e7).fill(6, 0, 2));
  const file = npz('dia', { offsets: ints(0), data }, [2, 2]);
  expect(data.length).toBeGreaterThan(2 ** 26 + 100 * file.length);
  expect((await readMatrix(file)).toDense().flat()).toEqual([6, 0, 0, 6]);
});

test('chooses among the dense arrays of numpy.savez', async () => {
  const arrays = { 'K.npy': reals([3, 3], ...DENSE.flat()), 'f.npy': reals([3], 1, 2, 3) };
  expect((await readMatrix(zip(arrays))).toDense()).toEqual(DENSE);
  expect(await readVectors(zip(arrays))).toEqual([Float64Array.of(1, 2, 3)]);
  const more = zip({ ...arrays, 'g.npy': ints(4, 5, 6) });
  await expect(readVectors(more)).rejects.toThrow(/"f" \(3 × 1\), "g" \(3 × 1\)/);
  expect(await readVectors(more, { variable: 'g' })).toEqual([Float64Array.of(4, 5, 6)]);
});
