// Seeded mutations of valid files. For a long run: TASKFRONT_FUZZ_RUNS=100000 npm test -- fuzz
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { TaskfrontError } from '@taskfront/errors';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkFinite, checkStructure } from '../matrix/checks';
import { COMPLEX, MatFile, SPARSE } from './matlab/samples.fixture';
import { readAnyMatrix, readAnyVectors, readMatrix } from './read';
import { bytesOf, CSR, DENSE, HARWELL_BOEING, ints, MATRIX_MARKET, npz, reals, tar, zip } from './samples.fixture';
import { partsOf } from './stored-matrix';

const RUNS = Number(process.env.TASKFRONT_FUZZ_RUNS ?? 400);
const TIMEOUT = 60_000 + 50 * RUNS;
const TOKENS = [...'0123456789 \n\r\t-+.,;"%eD()\0\xff', '99999', '1e400', '4294967297', 'nan'];

type Mutation = [kind: number, place: number, token: string];

const mutations = fc.array(fc.tuple(fc.nat(9), fc.noBias(fc.nat(1 << 20)), fc.constantFrom(...TOKENS)), {
  minLength: 1,
  maxLength: 3,
});

function mutate(sample: Buffer, changes: Mutation[]): Buffer {
  let text = sample.toString('latin1');
  for (const [kind, place, token] of changes) {
    const at = place % (text.length + 1);
    const rest = text.slice(at);
    const overwritten = token + rest.slice(token.length);
    const tails = ['', rest.slice(1), rest.slice(9), rest.slice(0, 9) + rest, token + rest, token + rest];
    text = text.slice(0, at) + (tails[kind] ?? overwritten);
  }
  return bytesOf(text);
}

/** Undefined when the file is refused in the proper way. */
function attempt<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error) => {
    if (error instanceof TaskfrontError) return undefined;
    throw error;
  });
}

const fuzz = (check: (changes: Mutation[]) => Promise<void>) =>
  fc.assert(fc.asyncProperty(mutations, check), { seed: 1, numRuns: RUNS });

const asIs = (bytes: Buffer) => bytes;
const BLOCKS = { indptr: ints(0, 1, 2, 3), indices: ints(0, 0, 0), data: reals([3, 1, 3], ...DENSE.flat()) };

const [plain, packed] = [new MatFile(), new MatFile(false, true)];
const PROBLEM = plain.struct('Problem', {
  A: plain.sparse('', SPARSE | COMPLEX, Float64Array.of(1, 2, 3), Int16Array.of(4, 5, 6)),
  b: plain.dense('', [2, 1], 5, 6),
});
const WORKSPACE = readFileSync(new URL('octave/samples/workspace.txt', import.meta.url), 'latin1');
/** From a variable up to the next one named. Few at a time, since a choice among several is refused before any is built. */
const octave = (from: string, to: string) =>
  bytesOf(WORKSPACE.slice(WORKSPACE.indexOf(`# name: ${from}\n`), WORKSPACE.indexOf(`# name: ${to}\n`)));
const QUIET = { onWarning() {} };

test.each<[string, Buffer, (mutant: Buffer) => Buffer]>([
  ['a Matrix Market array', bytesOf('%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2.5\n-3\n'), asIs],
  ['Harwell-Boeing', bytesOf(HARWELL_BOEING), asIs],
  ['elements', bytesOf('T\n3 1 1 1\nRSE 3 2 4 6\n(3I2) (4I2) (6F7.2)\n1 3 5\n1 2 3 2\n4. -1.5 4. 3. .25 6.\n'), asIs],
  ['CSV', bytesOf('"a";"b"\n1,5;2\n-3;4e2\n'), asIs],
  ['labelled CSV', bytesOf('name,re,im\nleft,1.5,2\nright,-3,4e2\n'), asIs],
  ['triplets', bytesOf('1 1 4\n2 1 -1.5\n2 2 1e3\n3 3 0\n'), asIs],
  ['complex Matrix Market', bytesOf('%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2.5 -3\n4 0\n'), asIs],
  ['complex Harwell-Boeing', bytesOf('T\n3 1 1 1\nCHA 2 2 2 0\n(3I2) (2I2) (4F4.1)\n1 3 3\n1 2\n4. 0. 2. -3.\n'), asIs],
  ['JSON vectors', bytesOf('[{"re":[1.5,2],"im":[0,-3]},[4,5]]'), asIs],
  ['a JSON matrix', bytesOf('{"rows":2,"cols":2,"colPtr":[0,1,2],"rowIdx":[1,0],"values":[4,5]}'), asIs],
  ["Octave's text, cells, handles and a permutation", octave('a_blank', 'diagonal'), asIs],
  ["Octave's diagonal matrix and range", octave('diagonal', 'found'), asIs],
  ["Octave's integers", octave('integer', 'nested'), asIs],
  ["Octave's struct", octave('nested', 'no_columns'), asIs],
  ["Octave's complex matrix", octave('z_full', 'z_singles'), asIs],
  ['the elements of a .mat', PROBLEM, (variable) => plain.file(variable)],
  ['tar', tar({ 'p/p.mtx': bytesOf(MATRIX_MARKET) }).subarray(0, 1536), asIs],
  ['.npy', reals([3, 3], ...DENSE.flat()), asIs],
  ['the pointers of an .npz', CSR.indptr, (indptr) => npz('csr', { ...CSR, indptr }, [3, 3], false)],
  ['the blocks of an .npz', BLOCKS.data, (data) => npz('bsr', { ...BLOCKS, data }, [3, 3], false)],
])(
  '%s: a mutant gives a sound matrix or a TaskfrontError',
  (_, sample, wrap) =>
    fuzz(async (changes) => {
      const file = wrap(mutate(sample, changes));
      const A = await attempt(readAnyMatrix(file, QUIET));
      for (const part of A === undefined ? [] : partsOf(A))
        for (const check of [checkStructure, checkFinite]) check(part);
      for (const b of (await attempt(readAnyVectors(file, QUIET))) ?? []) {
        expect(('re' in b ? [...b.re, ...b.im] : b).every(Number.isFinite)).toBe(true);
      }
    }),
  TIMEOUT,
);

test.each([
  ['gzip', gzipSync(MATRIX_MARKET)],
  ['gzipped Harwell-Boeing', gzipSync(HARWELL_BOEING)],
  ['.tar.gz', gzipSync(tar({ 'p/p.mtx': bytesOf(MATRIX_MARKET) }))],
  ['a compressed .mat', packed.file(packed.dense('A', [3, 3], ...DENSE.flat()))],
  ['.npz', npz('csr', CSR, [3, 3], false)],
  ['zip', zip({ 'a.mtx': bytesOf(MATRIX_MARKET) }, true, true)],
])(
  '%s has a checksum, so a mutant gives the same matrix or none',
  (_, sample) =>
    fuzz(async (changes) => {
      const mutant = mutate(sample, changes);
      const A = await attempt(readMatrix(mutant));
      // Cut down to nothing and then given a digit, it is a table.
      if (A !== undefined && mutant.length > 20) expect(A.toDense()).toEqual(DENSE);
    }),
  TIMEOUT,
);

test(
  'Matrix Market: a mutant that is accepted means what a naive reader says it means',
  () => {
    const banner = '%%MatrixMarket matrix coordinate real general\n';
    const body = bytesOf('30 30 5\n1 1 4\n12 1 -1.50000000001\n2 22 1.0e+3\n3 2 .25\n3 3 0.30000000000000004\n');
    return fuzz(async (changes) => {
      const text = mutate(body, changes).toString('latin1');
      const A = await attempt(readMatrix(bytesOf(banner + text)));
      if (A === undefined) return;
      const lines = text
        .split('\n')
        .map((line) => line.split('%')[0].trim())
        .filter(Boolean);
      const [size, ...entries] = lines.map((line) => line.replaceAll('D', 'e').split(/\s+/).map(Number));
      expect([A.rows, A.cols, entries.length]).toEqual(size);
      for (const [row, col] of entries) {
        const sum = entries.reduce((total, [i, j, value]) => total + (i === row && j === col ? value : 0), 0);
        expect(A.get(row - 1, col - 1) + 0).toBe(sum);
      }
    });
  },
  TIMEOUT,
);
