import { expect, test } from 'vitest';
import { failureOf } from '../../matrix/failure.fixture';
import { readVectors } from '../read';

const read = async (text: string, decimal?: '.' | ',') =>
  (await readVectors(new Blob([text]), { decimal })).map((vector) => [...vector]);

test.each([
  '1.5 10\n-2 20\n',
  '  1.5\t\t10 \n\n-2\t\t2.0D+1',
  '1.5,10\r\n-2,20\r\n',
  '\ufeff"load, kN","b2"\n"1.5","10"\n"-2","20"\n,\n',
  'Loads of 2024\n\nb1;b2\n1,5;10;\n-2;20;\n',
  'sep=;\n1.5;10\n−2;20\n',
  '1,5\t10\n-2\t20\n',
  '"1,5",10\n-2,20\n',
  '# a comment\n1.5, 10\n% another\n-2, 20\n',
  ',0,1\n0,1.5,10\n1,-2,20\n',
  '"","V1","V2"\n"a",1.5,10\n"b",-2,20\n',
])('reads %j', async (text) => {
  expect(await read(text)).toEqual([
    [1.5, -2],
    [10, 20],
  ]);
});

test('a heading or the option settles what a comma is', async () => {
  expect(await read('1,5\n2,25\n', ',')).toEqual([[1.5, 2.25]]);
  expect(await read('1,5\n2,25\n', '.')).toEqual([
    [1, 2],
    [5, 25],
  ]);
  expect(await read('a,b\n1,5\n2,25\n')).toEqual([
    [1, 2],
    [5, 25],
  ]);
  expect(await read('1,234;1\n0,5;1\n')).toEqual([
    [1.234, 0.5],
    [1, 1],
  ]);
});

test.each<[string, number, RegExp]>([
  ['1,5\n2,25\n', 1, /"1,5" is ambiguous/],
  ['b\n1,234.5\n2,000.0\n', 2, /ambiguous/],
  ['1;7\n1,234;5\n', 2, /"1,234" is ambiguous.*thousands/],
  ['1,5;2.5\n', 1, /decimal mark/],
  ['1\n2,5\n', 2, /decimal/],
  ['1 2\n3\n', 2, /number of values is 1 here, but 2/],
  ['1.5,2,3\n4,,6\n', 2, /missing/],
  [',2.5\n3,4.5\n', 1, /missing/],
  ['1\u00a0200\n', 1, /"1\\u00a0200" is not a number/],
  ['1.O\n2\n', 1, /"1.O" is not a number/],
  ['1\n#N/A\n2\n', 2, /"#N\/A" is not a number/],
  ['#DIV/0!\n2\n', 1, /not a number/],
  ['NaN\n2\n', 1, /not a finite number/],
  ['1\n2\nTotal\n', 3, /"Total" is not a number/],
  ['b\n', 1, /no numbers/],
  ['% saved today\n%%MatrixMarket matrix array real general\n1 1\n5\n', 1, /banner/],
])('refuses %j', async (text, line, message) => {
  const error = await failureOf(() => read(text));
  expect([error.line, error.message]).toEqual([line, expect.stringMatching(message)]);
});
