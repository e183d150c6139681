import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../../matrix/failure.fixture';
import { readAnyVectors, readComplexMatrix, readMatrix, readVectors } from '../read';
import { CELL, CHAR, COMPLEX, DOUBLE, INT16, INT64, LOGICAL, MatFile, SINGLE, SPARSE, UINT8 } from './samples.fixture';

const VALUES = Float64Array.of(1, 2, 3, NaN);

const byRows = async (file: Buffer, variable?: string) => (await readMatrix(file, { variable })).toDense().flat();
const vectors = async (file: Buffer, variable?: string) =>
  (await readVectors(file, { variable })).map((vector) => [...vector]);

describe.each([
  [true, false],
  [true, true],
  [false, false],
  [false, true],
])('little-endian: %s, compressed: %s', (little, compressed) => {
  const mat = new MatFile(little, compressed);

  test('reads every class of numbers', async () => {
    for (const array of [
      mat.dense('A', [2, 2], 1, 2, 3, 0),
      mat.dense('A', [2, 2, 1], 1, 2, 3, 0),
      mat.array('narrowed', DOUBLE, [2, 2], Uint8Array.of(1, 2, 3, 0)),
      mat.array('A', SINGLE, [2, 2], Float32Array.of(1, 2, 3, 0)),
      mat.array('A', INT16, [2, 2], Int16Array.of(1, 2, 3, 0)),
      mat.array('A', INT64, [2, 2], BigInt64Array.of(1n, 2n, 3n, 0n)),
      mat.sparse('A', SPARSE, VALUES),
    ]) {
      expect(await byRows(mat.file(array))).toEqual([1, 3, 2, 0]);
    }
  });

  test('reads logical arrays as MATLAB, SciPy and Octave write them', async () => {
    for (const array of [
      mat.array('A', UINT8 | LOGICAL, [2, 2], Uint8Array.of(1, 1, 1, 0)),
      mat.sparse('A', SPARSE | LOGICAL, mat.element(9, Buffer.of(1, 1, 1))),
      mat.sparse('A', SPARSE | LOGICAL, Uint8Array.of(1, 1, 1)),
      mat.sparse('A', UINT8 | LOGICAL, Float64Array.of(1, 1, 1)),
    ]) {
      expect(await byRows(mat.file(array))).toEqual([1, 1, 1, 0]);
    }
  });

  test('reads complex arrays', async () => {
    const b = mat.array('b', DOUBLE | COMPLEX, [2, 1], Float64Array.of(0.5, 0), Int16Array.of(-1, 7));
    const file = mat.file(mat.sparse('A', SPARSE | COMPLEX, VALUES, Float64Array.of(4, 0, -6)), b);
    const Z = await readComplexMatrix(file);
    expect([...Z.rowIdx, ...Z.re, ...Z.im]).toEqual([0, 1, 0, 1, 2, 3, 4, 0, -6]);
    expect(await readAnyVectors(file)).toEqual([{ re: Float64Array.of(0.5, 0), im: Float64Array.of(-1, 7) }]);
    await expect(readMatrix(file)).rejects.toThrow(/readComplexMatrix/);
  });

  test("finds A and b in SuiteSparse's struct, and any other field by its name", async () => {
    const file = mat.file(
      mat.struct('Problem', {
        title: mat.array('', CHAR, [1, 2], Int16Array.of(104, 105)),
        notes: mat.element(14, Buffer.alloc(0)),
        aux: mat.struct('', { M: mat.dense('', [2, 2], 9, 0, 0, 9) }),
        A: mat.sparse('', SPARSE, VALUES),
        b: mat.dense('', [2, 2], 5, 6, 7, 8),
      }),
    );
    expect(await byRows(file)).toEqual([1, 3, 2, 0]);
    expect(await byRows(file, 'Problem')).toEqual([1, 3, 2, 0]);
    expect(await byRows(file, 'Problem.aux.M')).toEqual([9, 0, 0, 9]);
    expect((await vectors(file)).flat()).toEqual([5, 6, 7, 8]);
  });
});

const mat = new MatFile(true, true);
const plain = new MatFile();
const [K, M, f] = [mat.sparse('K', SPARSE, VALUES), mat.dense('M', [2, 2], 9, 0, 0, 9), mat.dense('f', [2, 1], 5, 6)];

test('takes the only matrix or the only vector, and otherwise lists the names', async () => {
  const workspace = mat.file(mat.dense('n', [1, 1], 2), mat.array('c', CELL, [1, 1], M), K, f);
  expect([await byRows(workspace), await vectors(workspace)]).toEqual([[1, 3, 2, 0], [[5, 6]]]);
  await expect(byRows(mat.file(K, M, f))).rejects.toThrow(/"K" \(2 × 2\), "M" \(2 × 2\)\. .*option variable/);
  expect(await byRows(mat.file(K, M, f), 'M')).toEqual([9, 0, 0, 9]);
  await expect(byRows(workspace, 'A')).rejects.toThrow(/no matrix or vector named "A", only "n".*"K".*"f"/);
  await expect(vectors(mat.file(mat.struct('Problem', { A: K })))).rejects.toThrow(/no right-hand side Problem.b/);
});

const claiming = (bytes: number) =>
  Buffer.concat([M.subarray(0, 4), Buffer.from(Uint32Array.of(bytes).buffer), M.subarray(8)]);

test.each<[string, Buffer, string, RegExp]>([
  ['version 7.3', Buffer.from('MATLAB 7.3 MAT-file'.padEnd(600)), 'PARSE_ERROR', /v7\.3.*-v7/],
  ['version 4', Buffer.from(Int32Array.of(0, 1, 1, 0, 2, 65).buffer), 'PARSE_ERROR', /-v7, not -v4/],
  ['a file cut short', mat.file(K).subarray(0, -3), 'PARSE_ERROR', /cut short/],
  ['text alone', mat.file(mat.array('t', CHAR, [1, 1], Int16Array.of(104))), 'PARSE_ERROR', /no array of numbers/],
  ['too few values', mat.file(mat.dense('A', [2e9, 2e9], 1)), 'PARSE_ERROR', /damaged/],
  ['a length of 4 GiB', plain.file(claiming(2 ** 32 - 8)), 'PARSE_ERROR', /damaged/],
  ['a compressed length of 4 GiB', mat.file(claiming(2 ** 32 - 8)), 'PARSE_ERROR', /ends too soon/],
  ['a NaN', mat.file(mat.sparse('A', SPARSE, VALUES.slice(1))), 'INVALID_INPUT', /\(0, 1\).* is NaN/],
  [
    '2·10⁹ empty rows',
    mat.file(mat.array('A', SPARSE, [2e9, 1], Int32Array.of(0), Int32Array.of(0, 0), VALUES)),
    'TOO_LARGE',
    /empty rows/,
  ],
])('refuses %s', async (_, file, code, message) => {
  expect(await failureOf(() => readMatrix(file))).toMatchObject({ code, message: expect.stringMatching(message) });
});

describe.runIf(process.env.TASKFRONT_DATA)('public files', () => {
  const path = (name: string) => join(process.env.TASKFRONT_DATA ?? '', name);

  test.each([
    ['Hamrle2', 'general'],
    ['illc1850', 'rectangular'],
  ])('%s equals its Matrix Market file', async (name, folder) => {
    const A = await readMatrix(path(`formats/mat/${name}.mat`));
    expect(A).toEqual(await readMatrix(path(`${folder}/${name}.mtx.gz`)));
    expect((await readVectors(path(`formats/mat/${name}.mat`))).map((b) => b.length)).toEqual([A.rows]);
  });

  test('version 7.3 is refused by name', async () => {
    await expect(readMatrix(path('formats/mat/collins_15NN.mat'))).rejects.toThrow(/v7\.3/);
  });
});
