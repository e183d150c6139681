import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { gridMatrix } from '../matrix/grid';
import { SparseMatrix } from '../matrix/sparse-matrix';
import { readMatrix, readVectors } from './read';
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

test.each(['x.mtx', 'x.csv', 'x.txt.gz'])('vectors read back from %s', async (name) => {
  for (const vectors of [
    [AWKWARD],
    [
      [1, 2],
      [5, 25],
    ],
  ]) {
    await writeVectors(join(folder, name), vectors.length === 1 ? vectors[0] : vectors);
    expect(await readVectors(join(folder, name))).toEqual(vectors.map((vector) => Float64Array.from(vector)));
  }
});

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
