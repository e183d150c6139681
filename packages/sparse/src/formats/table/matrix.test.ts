import { expect, test } from 'vitest';
import { failureOf } from '../../matrix/failure.fixture';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { readAnyMatrix, readMatrix } from '../read';
import type { ReadMatrixOptions } from '../request';

/** The rows, as in "1 2; 3 4", and then each warning. */
async function read(text: string, options?: ReadMatrixOptions): Promise<string[]> {
  const warnings: string[] = [];
  const A = await readAnyMatrix(new Blob([text]), { ...options, onWarning: (message) => warnings.push(message) });
  const rows = (A as SparseMatrix).toDense().map((row) => row.join(' '));
  return [rows.join('; '), ...warnings];
}

const LAYOUT = /read as triplets, but may be a dense 4 × 3 matrix.*--layout/;
const BASE = /no index is 0.*--index-base/;
const SQUARE = '1 1 4\n2 1 5\n2 2 6\n';

test.each<[string, ReadMatrixOptions, string, ...RegExp[]]>([
  ['4,-1,0\n-1,4,2\n0,2,5\n', {}, '4 -1 0; -1 4 2; 0 2 5'],
  ['a;b\n1,5;0\n0;2\n', {}, '1.5 0; 0 2'],
  [',0,1\n0,4,1\n1,2,3\n', {}, '4 1; 2 3'],
  ['"","u","v"\n"u",4,1\n"v",2,3\n', {}, '4 1; 2 3'],
  ['4 1\n2 3\n', {}, '4 1; 2 3'],
  ['0,1\n4.5,1\n2,3\n', {}, '0 1; 4.5 1; 2 3', /first row only counts up/],
  ['1,4.5,1\n2,2,3\n', {}, '1 4.5 1; 2 2 3', /first column only counts up/],
  [SQUARE, { layout: 'dense' }, '1 1 4; 2 1 5; 2 2 6'],
  [SQUARE, { layout: 'triplets' }, '4 0; 5 6', BASE],
  [SQUARE, { indexBase: 1 }, '4 0; 5 6'],
  [SQUARE, { indexBase: 0 }, '0 0 0; 0 4 0; 0 5 6'],
  [`${SQUARE}1 1 0.5\n`, {}, '4.5 0; 5 6', LAYOUT, BASE],
  ['0 0 4\n1 0 5\n1 1 6\n0 1 7\n', {}, '4 7; 5 6', LAYOUT],
  ['row,col,value\n0,0,4\n1,0,5\n', {}, '4; 5'],
  ['value,j,i\nkN,-,-\n4,0,0\n5,0,1\n', {}, '4; 5'],
  ['  1.0e+00  2.0e+00  7.0e+00\n  2.0e+00  3.0e+00  0.0e+00\n', { indexBase: 1 }, '0 7 0; 0 0 0'],
  ['0 1\n1 0\n1 1\n', { layout: 'triplets' }, '0 1; 1 1'],
])('reads %j with %j', async (text, options, rows, ...warnings) => {
  expect(await read(text, options)).toEqual([rows, ...warnings.map((warning) => expect.stringMatching(warning))]);
});

test("stores no zero of a dense matrix, nor the one that gives spconvert's size", async () => {
  expect((await readMatrix(new Blob(['1.5,0\n-0,2\n']))).nnz).toBe(2);
  expect([...(await readMatrix(new Blob(['1 1 0\n2 1 5\n3 3 0\n']), { indexBase: 1 })).values]).toEqual([0, 5]);
});

test.each<[string, ReadMatrixOptions, number | undefined, RegExp]>([
  [SQUARE, {}, 1, /dense 3 × 3 matrix, or triplets.*--layout/],
  ['1 2\n2 3\n3 1\n', {}, 1, /dense 3 × 2 matrix, or entries/],
  [`${SQUARE}\n2.5 1 1\n`, {}, 5, /triplets with a mistake/],
  [`% no banner\n2 2 3\n${SQUARE}`, {}, 2, /Matrix Market banner.*size line/],
  [`%%MatrixMarkt matrix coordinate real general\n2 2 9\n${SQUARE}`, {}, 1, /Matrix Market banner/],
  ['1 1 4\n\n0 1 5\n', { indexBase: 1 }, 3, /index 0 is not a whole number, 1 or more/],
  ['1 1 4 5 6\n', { layout: 'triplets' }, 1, /5 values/],
  ['1 1 4 5\n', { layout: 'triplets' }, 1, /readComplexMatrix/],
  ['1 1e12 4\n', { indexBase: 1 }, undefined, /passes the limit/],
  ['1+2i,0\n0,3\n', {}, 1, /is complex/],
  ['Error 404\n', {}, 1, /only one line/],
  [`# name: K\n${SQUARE}# name: M\n${SQUARE}`, {}, 5, /second variable.*-v7/],
  [SQUARE, { layout: 'dense', indexBase: 1 }, undefined, /index base is for triplets/],
  [SQUARE, { indexBase: 2 as never }, undefined, /'indexBase' must be 0 or 1/],
])('refuses %j with %j', async (text, options, line, message) => {
  const error = await failureOf(() => readMatrix(new Blob([text]), options));
  expect([error.line, error.message]).toEqual([line, expect.stringMatching(message)]);
});
