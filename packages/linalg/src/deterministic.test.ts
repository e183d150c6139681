import { readdirSync, readFileSync } from 'node:fs';
import { backwardError, ComplexMatrix, modulus, SparseMatrix } from '@taskfront/sparse';
import { afterEach, expect, test, vi } from 'vitest';
import { generator, grid, randomVector } from '../../multifrontal/src/matrices.fixture';
import { eigsSync } from './eigs/eigs';
import { factorizeSync } from './factorize';
import { gradient, stack } from './problems.fixture';
import { solveSync } from './solve';

/** What ECMAScript lets each engine approximate in its own way. */
const APPROXIMATED =
  'acos acosh asin asinh atan atanh atan2 cbrt cos cosh exp expm1 hypot log log1p log10 log2 pow sin sinh tan tanh';

afterEach(() => vi.restoreAllMocks());

const K = grid(9, 7, 1);
const Z = ComplexMatrix.fromParts(K, K.lower(-1).subtract(K.upper(1)).scale(0.3), { symmetry: 'hermitian' });
const tall = stack(gradient([9, 7]), SparseMatrix.identity(63));
const [b, c] = [63, tall.rows].map((n) => randomVector(n, generator(1)));
const options = { deterministic: true, backend: 'wasm' };

test.each([
  ['eigs', () => eigsSync(K, options)],
  ['eigs with a mass and a shift', () => eigsSync(K, { ...options, M: K.gram(), sigma: 0.3 })],
  ['complex eigs', () => eigsSync(Z, options)],
  ['a complex solve', () => solveSync(Z, b, options)],
  ['least squares', () => solveSync(tall, c, options)],
  ['a determinant', () => ['cholesky', 'lu'].map((kind) => factorizeSync(K, { ...options, kind }).logDeterminant())],
  ['a backward error and a norm', () => [backwardError(Z, b, b), K.norm()]],
])('%s: the bits stay on an engine that rounds Math otherwise', (_, call) => {
  const expected = call();
  for (const name of APPROXIMATED.split(' ')) {
    const own = Math[name];
    vi.spyOn(Math, name).mockImplementation((...values) => own(...values) * (1 + 4 * Number.EPSILON));
  }
  const actual = call();
  vi.restoreAllMocks();
  expect(actual).toEqual(expected);
});

test('the source takes no power but of 2, since no test can perturb that operator', () => {
  const inexact = new RegExp(String.raw`(?<!\b2) \*\* |Math\.(${APPROXIMATED.replaceAll(' ', '|')})\(`);
  const files = ['./', '../../sparse/src/matrix/'].flatMap((path) => {
    const folder = new URL(path, import.meta.url);
    const names = readdirSync(folder, { recursive: true }).filter((name) => /(?<!\.test|\.fixture)\.ts$/.test(name));
    return names.map((name) => new URL(name, folder));
  });
  expect(files.length).toBeGreaterThan(40);
  expect(files.filter((file) => inexact.test(readFileSync(file, 'utf8'))).map(String)).toEqual([]);
});

test('a modulus neither overflows nor vanishes', () => {
  for (const unit of [Number.MIN_VALUE, 2 ** -1030, 2 ** -600, 1, 2 ** 600, 2 ** 1021])
    expect(modulus(3 * unit, -4 * unit)).toBe(5 * unit);
  expect([modulus(0, 0), modulus(1e300, 1e-300), modulus(1, -Infinity), modulus(1, NaN)]).toEqual([
    0,
    1e300,
    Infinity,
    NaN,
  ]);
  const random = generator(2);
  for (let k = 0; k < 1000; k++) {
    const [x, y] = randomVector(2, random).map((value) => value * 10 ** (0.6 * k - 300));
    expect(Math.abs(modulus(x, y) / Math.hypot(x, y) - 1)).toBeLessThanOrEqual(2 * Number.EPSILON);
  }
});
