import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../../matrix/failure.fixture';
import { readAnyMatrix, readComplexMatrix, readMatrix, readVectors } from '../read';
import type { ReadMatrixOptions } from '../request';
import { partsOf } from '../stored-matrix';

const sample = (name: string) => readFileSync(new URL(`samples/${name}`, import.meta.url));
const WORKSPACE = sample('workspace.txt').toString();

/** A variable, with a semicolon for each line's end. */
const saved = (name: string, type: string, body: string) =>
  `# name: ${name}\n# type: ${type}\n${body.replaceAll(';', '\n')}\n\n\n`;
const square = (name: string, corner = 1) => saved(name, 'matrix', `# rows: 2;# columns: 2; ${corner} 2; 3 4`);
const column = (name: string) => saved(name, 'matrix', '# rows: 2;# columns: 1; 7; 8');
const struct = (name: string, ...fields: string[]) =>
  saved(name, 'scalar struct', `# ndims: 2; 1 1;# length: ${fields.length};${fields.join('')}`);

async function read(source: string | Uint8Array<ArrayBuffer>, options?: ReadMatrixOptions) {
  const warnings: string[] = [];
  const A = await readAnyMatrix(new Blob([source]), { ...options, onWarning: (message) => warnings.push(message) });
  return { shape: [A.rows, A.cols], parts: partsOf(A).map((part) => part.toDense()), warnings };
}

describe("Octave's own samples", () => {
  const script = sample('write.m').toString().split('save -v7')[0];
  const names = [...script.matchAll(/^([\w.]+) = /gm)].map(([, name]) => name).filter((name) => !/label/.test(name));

  test.each(names)('%s reads as it does from the .mat file', async (variable) => {
    const expected = await read(sample('arrays.mat'), { variable });
    for (const file of [WORKSPACE, WORKSPACE.replaceAll('\n', '\r\n'), gzipSync(WORKSPACE)]) {
      expect(await read(file, { variable })).toEqual(expected);
    }
  });

  test('each reader takes them', async () => {
    const file = new Blob([WORKSPACE]);
    expect((await readMatrix(file, { variable: 'diagonal' })).toDense().flat()).toEqual([2, 0, 0, 0, 0, 0, 0, 0, 4]);
    expect((await readComplexMatrix(file, { variable: 'z_scalar' })).im).toEqual(Float64Array.of(-2));
    expect(await readVectors(file, { variable: 'integers', columns: [2] })).toEqual([Float64Array.of(-2, 4)]);
    await expect(readMatrix(file, { variable: 'z_sparse' })).rejects.toThrow(/line \d+: .*readComplexMatrix/);
  });

  test.each(['decoy', 'a_text', 'a_cell', 'a_cube', 'a_struct_array.full_'])('%s is no array', async (variable) => {
    await expect(read(WORKSPACE, { variable })).rejects.toThrow(/no matrix or vector named/);
  });

  test('values that are not finite count only where they are chosen', async () => {
    const error = await failureOf(() => read(WORKSPACE, { variable: 'not_finite' }));
    expect([error.code, error.line]).toEqual(['INVALID_INPUT', WORKSPACE.split('\n').indexOf(' 1 Inf') + 1]);
    expect((await read(saved('gap', 'scalar', 'NA') + square('A'))).shape).toEqual([2, 2]);
  });
});

test('the variable is chosen as in a .mat file', async () => {
  const system = square('K') + column('f') + saved('n', 'scalar', '2');
  expect((await read(system)).shape).toEqual([2, 2]);
  expect(await readVectors(new Blob([system]))).toEqual([Float64Array.of(7, 8)]);
  const collection = square('K') + struct('Problem', square('A', 9), column('b'));
  expect((await read(collection)).parts[0][0]).toEqual([9, 2]);
  expect(await readVectors(new Blob([collection]), { variable: 'Problem' })).toEqual([Float64Array.of(7, 8)]);
  await expect(read(square('K') + square('M'))).rejects.toThrow(/several arrays.*"K" \(2 × 2\), "M"/);
  await expect(readVectors(new Blob([column('a') + column('b')]))).rejects.toThrow(/several arrays/);
});

test('a variable that is appended replaces its namesake', async () => {
  expect((await read(square('K') + square('K', 9))).parts[0][0]).toEqual([9, 2]);
});

test.each<[string, string, number[][]]>([
  ['range', '# base, limit, increment;1 2.9 1', [[1, 2]]],
  ['range', '# base, length, increment;7 3 0', [[7, 7, 7]]],
  ['range', '# base, limit, increment;1 0 1', [[]]],
  ['double_range', '# base, limit, increment;-17 32.999999999999986 25', [[-17, 8, 33]]],
  ['float scalar', '0.100000001', [[Math.fround(0.1)]]],
  ['matrix', '# rows: 1;# columns: 2;% typed; 1\t2 # so is this', [[1, 2]]],
  [
    'permutation matrix',
    '# size: 3;# orient: r;2;3;1',
    [
      [0, 1, 0],
      [0, 0, 1],
      [1, 0, 0],
    ],
  ],
])('reads the %s %j', async (type, body, dense) => {
  expect(await read(saved('v', type, body))).toMatchObject({ parts: [dense], warnings: [] });
});

test('a full matrix holds triplets only if the caller says so', async () => {
  const file = saved('T', 'matrix', '# rows: 4;# columns: 3; 1 1 4; 2 1 5; 2 2 6; 1 2 7');
  expect(await read(file)).toMatchObject({
    shape: [4, 3],
    warnings: [expect.stringMatching(/dense 4 × 3 matrix, but may be triplets/)],
  });
  expect(await read(file, { layout: 'dense' })).toMatchObject({ shape: [4, 3], warnings: [] });
  const { parts, warnings } = await read(file, { layout: 'triplets', indexBase: 1 });
  expect([parts.flat(2), warnings]).toEqual([[4, 7, 5, 6], []]);
});

test.each(['# name: run 1\n# type: loads\n', '# name: K\n# type: matrix\n'])(
  'under %j it is a table',
  async (heading) => {
    expect((await read(`${heading}1.5 2\n3 4\n`)).parts.flat(2)).toEqual([1.5, 2, 3, 4]);
  },
);

test.each([
  [square('A').trimEnd(), /no ending.*cut short/],
  [square('A') + saved('g', 'galois', '# m: 3;1 2'), /line 10: .*unknown type "galois"/],
])('reads %j with a warning', async (text, warning) => {
  expect(await read(text)).toMatchObject({ shape: [2, 2], warnings: [expect.stringMatching(warning)] });
});

test.each<[string, number, RegExp]>([
  [square('A').replace('rows: 2', 'rows: 3'), 8, /in "A", its values end after 2 of 3 lines/],
  [square('A').replace('rows: 2', 'rows: 3') + column('b'), 9, /end after 2 of 3 lines/],
  [square('A').replace('rows: 2', 'rows: 1'), 6, /"3 4" is more than its heading declares/],
  [square('A').replace('3 4', '3 4 5'), 6, /"5" is more/],
  [square('A').replace('3 4', '3'), 6, /a value is missing/],
  [square('A').replace('3 4', '3 4,5'), 6, /"4,5" is not a number/],
  [square('A').replace('rows: 2', 'rows: -2'), 3, /"# rows" must be a whole number/],
  [square('A').replace('columns', 'nnz'), 4, /expected "# columns"/],
  ['# Created by Octave 7.3.0\n# name: A\n', 2, /ends before "# type"/],
  [`${square('A')}# name: B\n# type: spar`, 10, /ends inside "# type"/],
  [saved('S', 'sparse matrix', '# nnz: 1;# rows: 2;# columns: 2;3 1 4'), 6, /index from 1 to 2, but found "3"/],
  [saved('P', 'permutation matrix', '# size: 2;# orient: c;1;1'), 6, /index 1 comes twice/],
  [saved('z', 'complex scalar', '(1,'), 3, /not a number/],
  [saved('r', 'double_range', '# base, limit, increment;1 5'), 4, /a value is missing/],
  [saved('s', 'string', '# elements: 1;# length: 99;short'), 7, /ends inside its text/],
  [struct('s', square('A')).replace('length: 1', 'length: 2'), 16, /ends before the last member/],
])('refuses %j at line %i', async (text, line, message) => {
  const error = await failureOf(() => read(text));
  expect([error.code, error.line, error.message]).toEqual(['PARSE_ERROR', line, expect.stringMatching(message)]);
});

test.each([
  saved('r', 'double_range', '# base, limit, increment;0 Inf 1'),
  saved('S', 'sparse matrix', '# nnz: 0;# rows: 4000000000;# columns: 2'),
])('%j is too large', async (text) => {
  await expect(read(text)).rejects.toMatchObject({ code: 'TOO_LARGE' });
});

test("Octave's binary format is refused by name", async () => {
  await expect(readVectors(new Blob(['Octave-1-L\0\x01\0\0\0A']))).rejects.toThrow(/binary format.*-text/);
});
