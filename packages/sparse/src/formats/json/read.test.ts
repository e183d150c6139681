import { expect, test } from 'vitest';
import { readMatrix, readVectors } from '../read';

const vectors = async (text: string) => (await readVectors(new Blob([text]))).map((vector) => vector.join(' '));

test('each inner array is a vector, or a row of a matrix', async () => {
  const text = JSON.stringify(
    [
      [1, 2, 3],
      [4, 5, 6],
    ],
    null,
    2,
  );
  expect(await vectors(text)).toEqual(['1 2 3', '4 5 6']);
  expect((await readMatrix(new Blob([text]))).toDense()).toEqual(JSON.parse(text));
  expect(await vectors('\ufeff [1.5,\n-2]')).toEqual(['1.5 -2']);
});

test.each(['[kN]', '{"unit": "kN"}'])('the heading %s does not make a table JSON', async (heading) => {
  expect(await vectors(`${heading}\n5\n7\n`)).toEqual(['5 7']);
});

test.each<[string, RegExp]>([
  ['[1, 2', /cut short or malformed/],
  ['[1, null]', /element 1 is null/],
  ['[1e999]', /must be finite/],
  ['[[1, 2], [3]]', /has 1 values, but the first has 2/],
  ['{"0": 1}', /not a vector or a matrix/],
  ['{"re": [1], "im": [2]}', /readComplexMatrix/],
  ['{"rows": 1, "cols": 1, "colPtr": [0, 1], "rowIdx": [3], "values": [1]}', /do not describe a matrix/],
  ['{"rows": 1, "cols": 1, "colPtr": [0, 1], "rowIdx": {"length": 2e9}, "values": [1]}', /not a matrix/],
  ['{"rows": 2e9, "cols": 1, "colPtr": [0, 0], "rowIdx": [], "values": []}', /passes the limit/],
])('refuses %s', async (text, message) => {
  await expect(vectors(text)).rejects.toThrow(message);
});

test.each(['[\n1\n2\n', '[\n1,\n2\n]\n', '[\r\n 1\r\n ,2\r\n]', '[\n1, 2\n]'])(
  '%j is the vector 1, 2',
  async (text) => {
    expect(await readVectors(new Blob([text]))).toEqual([Float64Array.of(1, 2)]);
  },
);
