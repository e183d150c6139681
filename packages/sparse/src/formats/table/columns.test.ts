import { expect, test, vi } from 'vitest';
import { readAnyVectors, readVectors } from '../read';
import type { ReadVectorsOptions } from '../request';
import { reals } from '../samples.fixture';

type Columns = ReadVectorsOptions['columns'];

/** The vectors, as in "1 2; 3 4", and then each warning. */
async function read(input: string | Buffer, columns?: Columns): Promise<string[]> {
  const warnings: string[] = [];
  const vectors = await readAnyVectors(new Blob([input]), { columns, onWarning: (message) => warnings.push(message) });
  const shown = vectors.map((b) => ('re' in b ? `${b.re.join(' ')} + i ${b.im.join(' ')}` : b.join(' ')));
  return [shown.join('; '), ...warnings];
}

const NODES = 'node,load\n1,5\n2,-7\n';

test.each<[string | Buffer, Columns, string, ...RegExp[]]>([
  [NODES, undefined, '1 2; 5 -7', /column 1 \("node"\) only counts from 1 to 2.*--columns/],
  ['A 5 0\nB -7 1\n', undefined, '5 -7; 0 1', /column 3 only counts from 0 to 1/],
  ['1\n2\n3\n', undefined, '1 2 3'],
  [NODES, ['load'], '5 -7'],
  [NODES, ['LOAD', 1], '5 -7; 1 2'],
  ['# node load\n1 5\n2 -7\n', ['load'], '5 -7'],
  ['day,load,note\n-,kN,-\n2024-01-01,5,\n2024-01-02,-7,late\n', ['load'], '5 -7'],
  [reals([2, 2], 1, 5, 2, -7), [2], '5 -7'],
  ['name,load\nleft,5\n"right, top",-7\n', undefined, '5 -7'],
  ['load;unit\n5,5;kN\n-7;\n', undefined, '5.5 -7'],
  ['name load\nn1 5\nn2 -7\n', undefined, '5 -7'],
  ['Case 1\nStep 2\n5\n-7\n', undefined, '5 -7'],
  ['a,5\nb,-7\nTotal,-2\n', undefined, '5 -7 -2', /"Total", is read as data/],
  ['re,im\nV,V\n5,1\n-7,2\n', undefined, '5 -7 + i 1 2'],
  ['u_im,v_re,u_re,v_im\n1,2,3,4\n', undefined, '3 + i 1; 2 + i 4'],
  ['node,real,imag\n1,5,1\n2,-7,2\n', [2, 3], '5 -7 + i 1 2'],
])('reads %j with the columns %j', async (input, columns, vectors, ...warnings) => {
  expect(await read(input, columns)).toEqual([vectors, ...warnings.map((warning) => expect.stringMatching(warning))]);
});

test.each<[string | Buffer, Columns, RegExp]>([
  [NODES, ['force'], /no column is named "force". The headings are "node", "load"/],
  [NODES, [3], /no column 3: the last is 2/],
  [NODES, [0], /count from 1/],
  [NODES, [], /must be a list/],
  ['b,b\n1,2\n', ['b'], /several columns/],
  [reals([2], 1, 2), ['load'], /give a number/],
  ['O.5,2\n1.5,3\n', undefined, /line 2: column 1 has the number "1.5" here, but text on line 1/],
  ['A 2,5\nB 3,5\n', undefined, /"2,5" is ambiguous/],
  ['1.5 k\n2 M\n', undefined, /"k" is not a number.*--columns/],
  ['name,load\nle\tft,5\nright,7\n', undefined, /may be a heading or a row/],
  ['name,load\n"le\nft",5\nright,7\n', undefined, /may be a heading or a row/],
])('refuses %j with the columns %j', async (input, columns, message) => {
  await expect(read(input, columns)).rejects.toThrow(message);
});

test('readVectors gives its doubts as warnings of the process, and leaves re and im apart', async () => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  expect(await readVectors(new Blob(['re,im\n1,5\n2,7\n']))).toEqual([Float64Array.of(1, 2), Float64Array.of(5, 7)]);
  expect(emit.mock.calls).toEqual([[expect.stringMatching(/only counts/), { type: 'TaskfrontWarning' }]]);
  emit.mockRestore();
});

test('a row of 15 MiB is one vector, where one of its length is expected', async () => {
  const length = 15 << 16;
  const [b] = await readAnyVectors(new Blob(['-0.062500000000,'.repeat(length - 1), '7\n']), { length });
  expect((b as Float64Array).reduce((sum, value) => sum + value)).toBe(7 - (length - 1) / 16);
});
