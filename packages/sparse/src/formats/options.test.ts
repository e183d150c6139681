import { afterEach, expect, test, vi } from 'vitest';
import { SparseMatrix } from '../matrix/sparse-matrix';
import { MatFile } from './matlab/samples.fixture';
import { readAnyMatrix, readComplexMatrix, readMatrix, readVectors } from './read';
import type { ReadMatrixOptions } from './request';
import { bytesOf, CSR, DENSE, HARWELL_BOEING, MATRIX_MARKET, npz, reals } from './samples.fixture';
import { writeMatrix, writeVectors } from './write';

afterEach(() => vi.restoreAllMocks());

const mat = new MatFile();
const ALL: ReadMatrixOptions = { variable: 'A', layout: 'triplets', indexBase: 1, decimal: '.' };

test.each<[string, Uint8Array, string[]]>([
  ['Matrix Market', bytesOf(MATRIX_MARKET), []],
  ['Harwell-Boeing', bytesOf(HARWELL_BOEING), []],
  ['JSON', bytesOf('[[1]]'), []],
  ['.npy', reals([3, 3], ...DENSE.flat()), []],
  ['a sparse .npz', npz('csr', CSR, [3, 3], false), []],
  ['.mat', mat.file(mat.dense('A', [1, 1], 5)), ['variable']],
  ["Octave's text", bytesOf('# name: A\n# type: scalar\n5\n'), ['variable']],
  ['a table', bytesOf('1 1 5\n'), ['layout', 'indexBase', 'decimal']],
])('%s warns of each option that it has no use for', async (_, file, used) => {
  const ignored: (string | undefined)[] = [];
  await readAnyMatrix(file, { ...ALL, onWarning: (text) => ignored.push(/option (\w+) is ignored/.exec(text)?.[1]) });
  expect(ignored).toEqual(Object.keys(ALL).filter((name) => !used.includes(name)));
});

test.each<[string, (options: object) => Promise<unknown>]>([
  ['readMatrix', (options) => readMatrix(bytesOf(MATRIX_MARKET), options)],
  ['readComplexMatrix', (options) => readComplexMatrix(bytesOf(MATRIX_MARKET), options)],
  ['readVectors', (options) => readVectors(bytesOf(MATRIX_MARKET), options)],
  ['writeMatrix', (options) => writeMatrix(new WritableStream(), SparseMatrix.identity(1), options)],
  ['writeVectors', (options) => writeVectors(new WritableStream(), [1], options)],
])('%s warns of a field that it does not know', async (name, call) => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await call({ format: 'csv', signal: new AbortController().signal });
  expect(emit.mock.calls.map(([message]) => message)).toEqual([expect.stringMatching(`${name}: .*no field 'format'`)]);
});

test('a reader has copied its bytes when it returns', async () => {
  const bytes = new Uint8Array(bytesOf(MATRIX_MARKET));
  const readings = [readMatrix(bytes), readMatrix(bytes.buffer)];
  bytes.fill(0);
  for (const A of await Promise.all(readings)) expect(A.toDense()).toEqual(DENSE);
});

test('a writer has copied the pattern and the values when it returns', async () => {
  const A = SparseMatrix.fromDense(DENSE);
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writing = writeMatrix(writable, A);
  for (const array of [A.colPtr, A.rowIdx, A.values]) array.fill(0);
  const [copy] = await Promise.all([readMatrix(readable), writing]);
  expect(copy.toDense()).toEqual(DENSE);
});
