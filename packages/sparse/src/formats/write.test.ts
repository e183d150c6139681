import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { ComplexMatrix } from '../matrix/complex-matrix';
import { gridMatrix } from '../matrix/grid';
import { SparseMatrix } from '../matrix/sparse-matrix';
import { readAnyVectors, readComplexMatrix, readMatrix, readVectors } from './read';
import { reals } from './samples.fixture';
import { writeMatrix, writeVectors } from './write';

const AWKWARD = [0.1 + 0.2, -0, 5e-324, Number.MAX_VALUE, -1 / 3, 1e21];
const large = () => gridMatrix({ size: [30, 30, 30], stencil: 'box', unknowns: 1 });

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'taskfront-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

test.each([true, false])('a matrix reads back to the same bits (symmetric: %s)', async (symmetric) => {
  const A = SparseMatrix.fromTriplets({
    rows: 3,
    cols: 3,
    i: [0, 1, 2, 1, 2, 2],
    j: [0, 0, 0, 1, 1, 2],
    values: AWKWARD,
    symmetric,
  });
  await writeMatrix(join(folder, 'a.mtx'), A);
  await writeMatrix(join(folder, 'a.mtx.gz'), A);
  expect(await readMatrix(join(folder, 'a.mtx'))).toEqual(A);
  expect(gunzipSync(readFileSync(join(folder, 'a.mtx.gz')))).toEqual(readFileSync(join(folder, 'a.mtx')));
});

test('a large matrix goes through a stream as it was at the call', async () => {
  const A = large();
  const { readable, writable } = new TransformStream<Uint8Array>();
  const writing = writeMatrix(writable, A);
  A.values.fill(0);
  const [B] = await Promise.all([readMatrix(readable), writing]);
  for (const field of ['colPtr', 'rowIdx', 'values'] as const) {
    expect(Buffer.from(B[field].buffer).equals(Buffer.from(large()[field].buffer)), field).toBe(true);
  }
});

test.each(['x.mtx', 'x.csv', 'x.txt.gz', 'x.npy', 'x.npz', 'x.mat', 'x.json'])(
  'vectors read back from %s',
  async (name) => {
    for (const vectors of [
      [AWKWARD],
      [
        [1, 3],
        [5, 25],
      ],
    ]) {
      await writeVectors(join(folder, name), vectors.length === 1 ? vectors[0] : vectors);
      expect(await readVectors(join(folder, name))).toEqual(vectors.map((vector) => Float64Array.from(vector)));
    }
  },
);

test.each(['a.mtx', 'a.mtx.gz'])(
  'a write to %s that fails or is aborted leaves the old file, and no other',
  async (name) => {
    const path = join(folder, name);
    writeFileSync(path, 'old');
    await expect(writeMatrix(path, large(), { signal: AbortSignal.timeout(1) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    await expect(writeVectors(path, [1, NaN])).rejects.toMatchObject({ code: 'INVALID_INPUT', index: 1 });
    await expect(writeVectors(path, [[1, 2], [3]])).rejects.toThrow(/vectors\[1\] has 1 elements/);
    await expect(writeVectors(join(folder, 'none', name), [1])).rejects.toMatchObject({ code: 'IO_ERROR' });
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([[name], 'old']);
  },
);

const FORMATS = {
  mtx: '%%MatrixMarket',
  npy: '\x93NUMPY',
  npz: 'PK',
  mat: 'MATLAB 5.0',
  json: '{',
  'npy.gz': '\x1f\x8b',
};
const HERMITIAN = {
  rows: 2,
  cols: 2,
  i: [0, 1],
  j: [0, 0],
  re: [0.1, 2],
  im: [0, -1 / 3],
  symmetry: 'hermitian',
} as const;

test.each(Object.entries(FORMATS))('a real or complex matrix reads back from .%s', async (extension, magic) => {
  const path = join(folder, `A.${extension}`);
  const A = SparseMatrix.fromDense([AWKWARD, [0, 1, 0, 0, 0, 2]]);
  await writeMatrix(path, A);
  expect(readFileSync(path, 'latin1').slice(0, magic.length)).toBe(magic);
  expect(await readMatrix(path)).toEqual(A);

  await writeMatrix(path, ComplexMatrix.fromTriplets(HERMITIAN));
  const whole = {
    ...HERMITIAN,
    i: [0, 1, 0],
    j: [0, 0, 1],
    re: [0.1, 2, 2],
    im: [0, -1 / 3, 1 / 3],
    symmetry: undefined,
  };
  const keepsSymmetry = extension === 'mtx' || extension === 'json';
  expect(await readComplexMatrix(path)).toEqual(ComplexMatrix.fromTriplets(keepsSymmetry ? HERMITIAN : whole));
});

test.each([...Object.keys(FORMATS), 'csv', 'txt'])('complex vectors read back from .%s', async (extension) => {
  const path = join(folder, `x.${extension}`);
  const re = Float64Array.from(AWKWARD);
  const z = { re, im: re.slice().reverse() };
  await writeVectors(path, z);
  expect(await readAnyVectors(path)).toEqual([z]);
  await writeVectors(path, [re, z]);
  expect(await readAnyVectors(path)).toEqual([{ re, im: new Float64Array(6) }, z]);
});

test('JSON is what the constructors take, and .npy has the header that NumPy asks for', async () => {
  const A = gridMatrix({ size: [2, 2, 1], stencil: 'faces', unknowns: 1 });
  await writeMatrix(join(folder, 'A.json'), A);
  expect(SparseMatrix.fromCsc(JSON.parse(readFileSync(join(folder, 'A.json'), 'utf8'))).toDense()).toEqual(A.toDense());
  await writeVectors(join(folder, 'x.JSON'), [[1, 2.5]]);
  expect(readFileSync(join(folder, 'x.JSON'), 'utf8')).toBe('[1,2.5]\n');
  await writeVectors(join(folder, 'x.npy'), [1, 2.5]);
  expect(readFileSync(join(folder, 'x.npy'))).toEqual(reals([2], 1, 2.5));
});

test('what cannot be written leaves no file', async () => {
  const Z = ComplexMatrix.fromTriplets({ ...HERMITIAN, im: [0, NaN], symmetry: 'general' });
  await expect(writeMatrix(join(folder, 'Z.mtx'), Z)).rejects.toMatchObject({ code: 'INVALID_INPUT', row: 1, col: 0 });
  await expect(writeMatrix(join(folder, 'A.npy'), large())).rejects.toThrow(/dense.*\.npz/);
  await expect(writeVectors(join(folder, 'x.npy'), { re: [1, 2], im: [3] })).rejects.toThrow(/\.im has 1 elements/);
  expect(readdirSync(folder)).toEqual([]);
});
