import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../matrix/failure.fixture';
import { readMatrix, readVectors } from './read';
import {
  banner,
  boeing,
  bytesOf,
  CSR,
  DENSE,
  HARWELL_BOEING as HB,
  ints,
  MATRIX_MARKET as MM,
  npy,
  npz,
  reals,
  tar,
  zip,
} from './samples.fixture';

type Input = string | Buffer;

const read = (input: Input) => readMatrix(typeof input === 'string' ? new Blob([input]) : input);
const RHS = banner('matrix array real general', '3 1', '1', '-2', '3.5');
const LONG = 'n'.repeat(60);

describe.each([
  ['Matrix Market', MM],
  ['Harwell-Boeing', HB],
])('%s', (_, text) => {
  test.each<[string, Input]>([
    ['as it is', text],
    ['with a byte-order mark', `\ufeff${text}`],
    ['in UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['in UTF-16 with no mark', Buffer.from(text, 'utf16le')],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['with tabs', text.replace('D 03', 'D+03').replace('00-1', '00 -1').replace(/ +/g, '\t')],
    ['in upper case', text.toUpperCase()],
    ['with blank lines', `\n${text.replaceAll('\n', '\n \n')}`],
    ['in a legacy code page', bytesOf(text.replace('A ', '\xe9\x83\x85 '))],
    ['with no final newline', text.trimEnd()],
    ['with a D exponent', text.replace(/e\+/gi, 'D+')],
    ['gzipped', gzipSync(text)],
    ['in gzipped UTF-16', gzipSync(Buffer.from(`\ufeff${text}`, 'utf16le'))],
  ])('%s', async (_, input) => {
    expect((await read(input)).toDense()).toEqual(DENSE);
    const byteByByte = Readable.from([...Buffer.from(input)].map((byte) => Uint8Array.of(byte)));
    expect((await readMatrix(byteByByte)).toDense()).toEqual(DENSE);
  });
});

test.each<[string, Input]>([
  ['the upper triangle', MM.replace('2 1 -', '1 2 -').replace('3 2 .', '2 3 .')],
  ['both triangles', `${MM.replace('3 3 5', '3 3 7')}1 2 -1.5\n2 3 0.25\n`],
  ['a field named float', MM.replace('real', 'float')],
  ['repeats', `${MM.replace('3 3 5', '3 3 6').replace('1 1 4', '1 1 1')}1 1 3\n`],
  ['indices written as reals', MM.replace('2 1 -', '2.0e+00 1.0 -')],
  ['a symmetric array', banner('matrix array real symmetric', '3 3', '4', '-1.5', '0', '1e3', '.25', '3')],
  ['symmetric elements', boeing('RSE 3 2 4 6', '(3I2) (4I2) (6F7.2)', '1 3 5', '1 2 3 2', '4. -1.5 400. 3. .25 600.')],
  [
    'a scale factor',
    boeing('rsa 3 3 5', '(4I2) (5I2) (1P5F8.1)', '1 3 5 6', '1 2 2 3 3', '40. -15. 10000. 2.5 3.0+000'),
  ],
  ['CSR .npz', npz('csr', CSR)],
  ['uncompressed CSC .npz', npz('csc', CSR, [3, 3], false)],
  ['COO .npz', npz('coo', { row: ints(0, 0, 1, 1, 1, 2, 2), col: CSR.indices, data: CSR.data })],
  ['DIA .npz', npz('dia', { offsets: ints(-1, 0, 1), data: reals([3, 3], -1.5, 0.25, 9, 4, 1000, 3, 9, -1.5, 0.25) })],
  [
    'BSR .npz',
    npz('bsr', { indptr: ints(0, 1, 2, 3), indices: ints(0, 0, 0), data: reals([3, 1, 3], ...DENSE.flat()) }),
  ],
  ['big-endian .npy', npy('>f4', [3, 3], Buffer.from(Float32Array.from(DENSE.flat()).buffer).swap32())],
  [
    "SuiteSparse's .tar.gz",
    gzipSync(tar({ 'p/p_b.mtx': bytesOf(RHS), 'p/._p.mtx': bytesOf('x'), 'p/p.mtx': bytesOf(MM) })),
  ],
  ['a tar with long names', tar({ 'other.mtx': bytesOf(RHS), [`${LONG}/${LONG}.rb`]: bytesOf(HB) })],
  ['a tar of one gzipped file', tar({ README: bytesOf('x'), 'a.mtx.gz': gzipSync(MM) })],
  ['a Zip64 archive', zip({ 'readme.html': bytesOf('x'), 'a.mtx': bytesOf(MM) }, true, true)],
])('reads %s', async (_, input) => {
  expect((await read(input)).toDense()).toEqual(DENSE);
});

test.each<[string, Input, number[][]]>([
  [
    'an array',
    banner('matrix array integer general', '2 2', '1', '2', '3', '4'),
    [
      [1, 3],
      [2, 4],
    ],
  ],
  [
    'a pattern',
    banner('matrix coordinate pattern general', '2 2 2', '1 2', '2 2'),
    [
      [0, 1],
      [0, 1],
    ],
  ],
  [
    'a skew matrix',
    banner('matrix coordinate real skew-symmetric', '2 2 1', '2 1 5'),
    [
      [0, -5],
      [5, 0],
    ],
  ],
  [
    'skew Harwell-Boeing',
    boeing('RZA 2 2 1 0', '(3I2) (1I2) (1F4.1)', '1 2 2', '2', '5.'),
    [
      [0, -5],
      [5, 0],
    ],
  ],
  [
    'unsymmetric elements',
    boeing('RUE 2 1 2 4', '(2I2) (2I2) (4F4.1)', '1 3', '2 1', '1. 2. 3. 4.'),
    [
      [4, 2],
      [3, 1],
    ],
  ],
  [
    'CSR',
    npz('csr', { indptr: ints(0, 1, 1), indices: ints(1), data: ints(7) }, [2, 2]),
    [
      [0, 7],
      [0, 0],
    ],
  ],
  [
    'DIA',
    npz('dia', { offsets: ints(1), data: reals([1, 2], 9, 7) }, [2, 2]),
    [
      [0, 7],
      [0, 0],
    ],
  ],
  [
    'a C-ordered .npy',
    reals([2, 2], 1, 2, 3, 4),
    [
      [1, 2],
      [3, 4],
    ],
  ],
  [
    'a Fortran-ordered .npy',
    npy('|u1', [2, 2], Uint8Array.of(1, 2, 3, 4), true),
    [
      [1, 3],
      [2, 4],
    ],
  ],
  ['no rows', banner('matrix coordinate real general', '0 0 0'), []],
])('keeps rows and columns apart in %s', async (_, input, dense) => {
  expect((await read(input)).toDense()).toEqual(dense);
});

test.each<[string, Input, number | undefined, RegExp]>([
  ['a truncated file', MM.slice(0, -6), 7, /ends after 4 of the 5 entries/],
  ['a truncated line', MM.slice(0, -3), 8, /value is missing/],
  ['too low a count', MM.replace('3 3 5', '3 3 4'), 8, /more entries than the 4/],
  ['index 0', MM.replace('3 2 .', '3 0 .'), 7, /column index 0.*counts from 1/],
  ['an index past 2³²', MM.replace('3 2 .', '4294967297 2 .'), 7, /row index 4294967297/],
  ['a decimal comma', MM.replace('-1.5', '-1,500'), 5, /"-1,500" is not a number.*decimal point/],
  ['a complex field', MM.replace('real', 'complex'), 1, /complex values are not supported/],
  ['a fourth field', MM.replace('.25', '.25 1'), 7, /unexpected "1"/],
  ['no banner', '3 3 1\n1 1 1\n', 1, /expected a Matrix Market banner/],
  ['an empty file', '', 1, /empty/],
  ['a web page', '<!DOCTYPE html>', 1, /web page/],
  ['complex Harwell-Boeing', HB.replace('RSA', 'CSA'), 3, /complex/],
  ['a wrong Harwell-Boeing count', HB.replace('3             5', '3             4'), 6, /pointer 4 is 6/],
  ['Harwell-Boeing index 0', HB.replace('12233', '02233'), 7, /index 0/],
  ['Harwell-Boeing cut inside a number', HB.slice(0, HB.indexOf('3.0000E+00') + 9), 9, /middle of the number/],
  ['an implied decimal point', HB.replace('3.0000E+00', '         3'), 9, /ambiguous/],
  ['an unknown Fortran format', HB.replace('(4I3)', '(4A3)'), 4, /"\(4A3\)" is not supported/],
  ['an endless Fortran format', HB.replace('(4I3)', `(${'I'.repeat(15e6)}`), 4, /expected Fortran formats/],
  ['truncated gzip', gzipSync(MM).subarray(0, -4), undefined, /cut short or damaged/],
  ['bzip2', 'BZh91AY&SY', undefined, /bzip2/],
  ['a MATLAB file', 'MATLAB 5.0 MAT-file', undefined, /MATLAB/],
  ['a tar of two matrices', tar({ 'a.mtx': bytesOf(MM), 'b.mtx': bytesOf(MM) }), undefined, /"a.mtx", "b.mtx"/],
  ['a tar of none', tar({ 'a.txt': bytesOf(MM) }), undefined, /holds no file/],
  ['a truncated tar', tar({ 'p/p.mtx': bytesOf(MM) }).subarray(0, 600), undefined, /ends too soon/],
  ['a bad line in a tar', tar({ 'p/p.mtx': bytesOf(MM.replace('.25', 'x')) }), 7, /"p\/p.mtx"/],
  ['a complex .npz', npz('csr', { ...CSR, data: npy('<c16', [7], new Float64Array(14)) }), undefined, /complex/],
  ['a pickled .npy', npy('|O', [1], bytesOf('x')), undefined, /"\|O" is not supported/],
  ['an .npz with bad indices', npz('csr', CSR, [3, 2]), undefined, /do not describe a matrix/],
  ['a dense .npz', zip({ 'arr_0.npy': CSR.data }), undefined, /save_npz/],
])('refuses %s', async (_, input, line, message) => {
  const error = await failureOf(() => read(input));
  expect([error.code, error.line, error.message]).toEqual(['PARSE_ERROR', line, expect.stringMatching(message)]);
});

test.each(['NaN', '-inf', '1e999'])('refuses the value %s', async (value) => {
  await expect(read(MM.replace('.25', value))).rejects.toMatchObject({ code: 'INVALID_INPUT', line: 7 });
});

test.each<[string, Input]>([
  ['10¹² entries', banner('matrix coordinate real general', '3 3 1000000000000', '1 1 1')],
  ['10¹² rows', banner('matrix coordinate real general', '1000000000000 1 1', '1 1 1')],
  ['2·10⁹ empty columns', banner('matrix coordinate real general', '1 2000000000 1', '1 1 1')],
  ['a huge array', banner('matrix array real general', '1000000 1000000', '1')],
  ['10¹² Harwell-Boeing entries', boeing('RUA 3 3 1000000000000 0', '(3I2) (1I2) (1F4.1)')],
  ['a huge pattern element', boeing('PSE 1 1 60000 0', '(2I6) (60000I1)', '1 60001', '1'.repeat(60000))],
  ['10¹² rows in an .npz', npz('coo', { row: ints(0), col: ints(0), data: ints(1) }, [1e12, 1e12])],
])('a small file that claims %s is too large', async (_, input) => {
  await expect(read(input)).rejects.toMatchObject({ code: 'TOO_LARGE' });
});

test.each([
  ['comments', `%${'x'.repeat(1022)}\n`],
  ['one line', 'x'.repeat(1024)],
])('gzip that expands without end, as %s, is too large', async (_, filler) => {
  async function* endless() {
    yield gzipSync(banner('matrix coordinate real general'));
    for (const member = gzipSync(filler.repeat(4096)); ; ) yield member;
  }
  await expect(readMatrix(endless())).rejects.toMatchObject({ code: 'TOO_LARGE' });
});

test('takes a Response, a web stream and an ArrayBuffer, and names any other source', async () => {
  for (const source of [new Response(MM), new Blob([MM]).stream(), await new Blob([MM]).arrayBuffer()]) {
    expect((await readMatrix(source)).toDense()).toEqual(DENSE);
  }
  await expect(readMatrix(new Response('', { status: 404 }))).rejects.toMatchObject({ code: 'IO_ERROR' });
  await expect(readMatrix('no-such-file.mtx')).rejects.toThrow(/Cannot read no-such-file.mtx: there is no such file/);
  await expect(readMatrix(MM)).rejects.toThrow(/new Blob/);
  await expect(readMatrix(7 as never)).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});

test('an abort rejects with its reason, even while the source is silent', async () => {
  const controller = new AbortController();
  const silent = new Readable({ read() {} });
  silent.push(MM);
  const reading = readMatrix(silent, { signal: controller.signal });
  setTimeout(() => controller.abort('stop'), 20);
  await expect(reading).rejects.toBe('stop');
});

test.each<[string, Input]>([
  ['an array', RHS],
  ['coordinates', banner('vector coordinate real general', '3 3', '3 3.5', '1 1', '2 -2')],
  ['Harwell-Boeing', HB],
  ['.npy', reals([3], 1, -2, 3.5)],
  ["SuiteSparse's archive", tar({ 'p/p.mtx': bytesOf(MM), 'p/p_x.mtx': bytesOf(MM), 'p/p_b.mtx': bytesOf(RHS) })],
])('reads a right-hand side from %s', async (_, input) => {
  expect(await readVectors(new Blob([input]))).toEqual([Float64Array.of(1, -2, 3.5)]);
});

test("an archive's other files are not taken for right-hand sides", async () => {
  const archive = tar({ 'p/p.mtx': bytesOf(MM), 'p/p_coord.mtx': bytesOf(RHS) });
  await expect(readVectors(archive)).rejects.toThrow(/no file named \*_b.mtx/);
});

describe.runIf(process.env.TASKFRONT_DATA)('public files', () => {
  const folder = join(process.env.TASKFRONT_DATA ?? '', 'formats');
  const filesIn = (name: string) => readdirSync(join(folder, name)).map((file) => join(folder, name, file));

  test('each reads, unless it is complex', async () => {
    for (const file of [...filesIn('mm'), ...filesIn('hb')]) {
      if (/^%%MatrixMarket.*complex|^CSA/m.test(readFileSync(file, 'latin1'))) {
        await expect(readMatrix(file)).rejects.toThrow(/complex values are not supported/);
      } else {
        expect((await readMatrix(file)).values.every(Number.isFinite), file).toBe(true);
      }
    }
  });

  test('each malformed one is refused with its line', async () => {
    for (const file of filesIn('mm-invalid')) {
      await expect(readMatrix(file), file).rejects.toMatchObject({ code: 'PARSE_ERROR', line: expect.any(Number) });
    }
  });

  test.each([
    ['hb/bcsstk01.rsa', 'mm/bcsstk01.mtx'],
    ['hb/bcsstk01.rb', 'mm/bcsstk01.mtx'],
    ['hb/bcsstk02.rsa', 'mm/bcsstk02.mtx'],
    ['hb/west0479.rua', 'hb/west0479.rb'],
    ['hb/can_24.psa', 'mm/cholmod_can___24.mtx'],
    ['hb/lap_25.pse', 'hb/lap_25.rb'],
    ['mm/array_skew-symmetric.mtx', 'mm/array_skew-symmetric_general.mtx'],
  ])('%s equals %s', async (...names) => {
    const [A, B] = await Promise.all(names.map((name) => readMatrix(join(folder, name))));
    expect(A.toDense()).toEqual(B.toDense());
  });
});
