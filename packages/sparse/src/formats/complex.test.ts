import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readAnyMatrix, readAnyVectors, readComplexMatrix, readMatrix } from './read';
import { banner, boeing, ints, MATRIX_MARKET, npy, npz } from './samples.fixture';

type Input = string | Buffer;

/** The symmetry, and the entries row after row. */
async function read(input: Input): Promise<string> {
  const Z = await readComplexMatrix(new Blob([input]), { indexBase: 1 });
  const entries = Array.from({ length: Z.rows * Z.cols }, (_, k) => Z.get(Math.floor(k / Z.cols), k % Z.cols));
  return `${Z.symmetry}: ${entries.map(({ re, im }) => `${re}${im < 0 ? '' : '+'}${im}i`).join(' ')}`;
}

const market = (symmetry: string, ...lines: string[]) =>
  banner(`matrix coordinate complex ${symmetry}`, `2 2 ${lines.length}`, ...lines);
const complex = (shape: number[], ...parts: number[]) => npy('<c16', shape, Float64Array.from(parts));

const GENERAL = 'general: 1+2i 0+3i 4+0i 0+0i';
const HERMITIAN = 'hermitian: 1+0i 2-3i 2+3i 0+0i';
const SKEW = 'general: 0+0i -2-3i 2+3i 0+0i';
const FORMATS = '(3I2) (3I2) (6F4.1)';

test.each<[string, Input, string]>([
  ['coordinates, with a repeat', market('general', '1 2 0 3', '1 1 1 0', '2 1 4 0', '1 1 0 2'), GENERAL],
  ['a symmetric matrix', market('symmetric', '1 1 1 5', '2 1 2 3'), 'symmetric: 1+5i 2+3i 2+3i 0+0i'],
  ['a Hermitian one', market('hermitian', '1 1 1 0', '2 1 2 3'), HERMITIAN],
  ['its upper triangle', market('hermitian', '1 1 1 0', '1 2 2 -3'), HERMITIAN],
  ['a skew one', market('skew-symmetric', '2 1 2 3'), SKEW],
  ['an array', banner('matrix array complex general', '2 2', '1 2', '4 0', '0 3', '0 0'), GENERAL],
  ['a Hermitian array', banner('matrix array complex hermitian', '2 2', '1 0', '2 3', '0 0'), HERMITIAN],
  ['a skew array', banner('matrix array complex skew-symmetric', '2 2', '2 3'), SKEW],
  ['Harwell-Boeing', boeing('CUA 2 2 3 0', FORMATS, '1 3 4', '1 2 1', '1. 2. 4. 0. 0. 3.'), GENERAL],
  ['Hermitian elements', boeing('CHE 2 1 2 3', FORMATS, '1 3', '2 1', '0. 0. 2. -3. 1. 0.'), HERMITIAN],
  ['.npy', complex([2, 2], 1, 2, 0, 3, 4, 0, 0, 0), GENERAL],
  ['single precision', npy('<c8', [2, 2], Float32Array.of(1, 2, 4, 0, 0, 3, 0, 0), true), GENERAL],
  [
    'CSR',
    npz('csr', { indptr: ints(0, 2, 3), indices: ints(1, 0, 0), data: complex([3], 0, 3, 1, 2, 4, 0) }, [2, 2]),
    GENERAL,
  ],
  [
    'DIA',
    npz('dia', { offsets: ints(0, 1, -1), data: complex([3, 2], 1, 2, 0, 0, 9, 9, 0, 3, 4, 0, 9, 9) }, [2, 2]),
    GENERAL,
  ],
  ['triplets', '1 1 1 2\n1 2 0 3\n2 1 4 0\n2 2 0 0\n', GENERAL],
  ['named triplets', 'i,j,im,re\n1,1,2,1\n1,2,3,0\n2,1,0,4\n', GENERAL],
])('reads %s, which readMatrix refuses', async (_, input, expected) => {
  expect(await read(input)).toBe(expected);
  await expect(readMatrix(new Blob([input]), { indexBase: 1 })).rejects.toThrow(/readComplexMatrix/);
});

test('a real file has imaginary parts of zero, or stays real for the command', async () => {
  const file = new Blob([MATRIX_MARKET.replace('symmetric', 'hermitian')]);
  const A = await readMatrix(file);
  const Z = await readComplexMatrix(file);
  expect(Z).toMatchObject({ symmetry: 'symmetric', rowIdx: A.rowIdx, re: A.values, im: new Float64Array(5) });
  expect(await readAnyMatrix(file)).toStrictEqual(A);
});

test.each<[Input, RegExp]>([
  [market('general', '1 1 1'), /line 3: the imaginary part is missing/],
  [market('general', '1 1 1 nan'), /line 3: "nan" is not a finite number/],
  [market('hermitian', '1 1 1 2'), /not hermitian.*not real/],
  [complex([1], 1, NaN), /element 0 is NaN/],
  [npy('<c32', [1], new Float64Array(4)), /astype\(complex\)/],
])('refuses %j', async (input, message) => {
  await expect(read(input)).rejects.toThrow(message);
});

test.each<[string, Input]>([
  ['a vector', banner('vector coordinate complex general', '2 2', '1 1 2', '2 0 3')],
  ['a row', banner('matrix array complex general', '1 2', '1 2', '0 3')],
  ['Harwell-Boeing', `T\n4 1 1 1 1\nCUA 2 2 1 0\n${FORMATS} (4F4.1)\nF 1 0\n1 2 2\n1\n9. 9.\n1. 2. 0. 3.\n`],
])('reads a complex right-hand side from %s', async (_, input) => {
  const vectors = await readAnyVectors(new Blob([input]), { length: 2 });
  expect(vectors).toEqual([{ re: Float64Array.of(1, 0), im: Float64Array.of(2, 3) }]);
});

describe.runIf(process.env.TASKFRONT_DATA)('public files', () => {
  const path = (...names: string[]) => join(process.env.TASKFRONT_DATA ?? '', ...names);

  test('each of the collection reads', async () => {
    for (const file of readdirSync(path('complex'))) {
      const { im } = await readComplexMatrix(path('complex', file));
      expect(im.some(Boolean), file).toBe(true);
    }
  });

  test.each(['array_hermitian', 'coordinate_hermitian_row'])('%s equals its general form', async (name) => {
    const columns = (suffix: string) => readAnyVectors(path('formats/mm', `${name}${suffix}.mtx`));
    expect(await columns('')).toEqual(await columns('_general'));
  });
});
