// Files with right checksums and wrong contents. On the checked build, a loop that such a file leads astray throws.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { failure, generator } from '../../../multifrontal/src/matrices.fixture';
import { loadFactor } from '../load';
import { answersOf, bytesOf, expectToSolve, matrixOf, NAMES } from './kinds.fixture';
import { seal, unseal } from './layout.fixture';

const { TASKFRONT_CASES, TASKFRONT_SEED = 0, TASKFRONT_LOOPS } = process.env;
const CASES = Number(TASKFRONT_CASES ?? (TASKFRONT_LOOPS === 'checked' ? 4000 : 400));

const sample = (name) => unseal(readFileSync(new URL(`samples/1/${name}.factor`, import.meta.url)));

/** Every field of the manifest, as its holder and its name. */
const fieldsOf = (holder) =>
  Object.entries(holder).flatMap(([name, value]) => [
    [holder, name],
    ...(typeof value === 'object' && value ? fieldsOf(value) : []),
  ]);

/** Changes one thing, and says which. Most changes are small, since those get furthest. */
function forge({ manifest, arrays }, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const filled = Object.entries(arrays).filter(([, { length }]) => length > 0);
  const integers = filled.filter(([, array]) => array instanceof Int32Array);
  const way = random();
  if (way < 0.25) {
    const [holder, name] = pick(fieldsOf(manifest));
    const [other, key] = pick(fieldsOf(manifest));
    const value = holder[name];
    const near = typeof value === 'number' ? [value + 1, value - 1, 2 * value, 0] : [!value, !value];
    const words = ['cholesky', 'signed', 'ldl', 'lu', 'triangular', 'diagonal', 'auto', 'singular', 'augmented'];
    holder[name] = pick([
      ...near,
      ...near,
      undefined,
      undefined,
      null,
      -1,
      2 ** 31,
      1e300,
      pick(words),
      pick(words),
      structuredClone(other[key]),
    ]);
    return `${name} = ${JSON.stringify(holder[name])?.slice(0, 40)}`;
  }
  const [path, array] = pick(way < 0.9 ? integers : filled);
  const [k, other] = [0, 1].map(() => Math.floor(random() * array.length));
  const exchanged = pick([undefined, undefined, other, Math.max(0, k - 1)]);
  const wild = array instanceof Int32Array ? [-1, 2 ** 31 - 1, -(2 ** 31)] : [Number.NaN, 1e308, -array[k], 1];
  if (exchanged === undefined) array[k] = pick([array[k] + 1, array[k] - 1, array[other], 0, pick(wild)]);
  else [array[k], array[exchanged]] = [array[exchanged], array[k]];
  return `${path}[${k}] = ${array[k]}`;
}

/** What a factor of the wrong numbers may answer. */
const ANSWERS = [
  'INACCURATE',
  'SINGULAR',
  'INVALID_INPUT',
  'NOT_POSITIVE_DEFINITE',
  'NOT_SYMMETRIC',
  'PATTERN_MISMATCH',
  'NOT_FACTORIZED',
];

test(`${CASES} forged files are refused, or are safe to use`, { timeout: 120_000 + 50 * CASES }, async () => {
  const matrices = new Map(NAMES.map((name) => [name, matrixOf(name)]));
  const counts = { refused: 0, opened: 0, mended: 0 };
  for (let seed = Number(TASKFRONT_SEED); seed < Number(TASKFRONT_SEED) + CASES; seed++) {
    const random = generator(seed);
    const name = NAMES[seed % NAMES.length];
    const file = sample(name);
    const changes = Array.from({ length: random() < 0.8 ? 1 : 2 }, () => forge(file, random));
    const told = `seed ${seed}, ${name}: ${changes.join('; ')}`;
    const options = [{}, { backend: 'wasm', blockSize: 4 }, { outOfCore: true, blockSize: 8 }][
      Math.floor(3 * random())
    ];
    const factor = await loadFactor(seal(file), options).catch((error) => {
      expect(error.code, `${told}: ${error.stack}`).toBe('PARSE_ERROR');
    });
    counts[factor ? 'opened' : 'refused']++;
    if (!factor) continue;
    const A = matrices.get(name);
    try {
      const answers = Object.entries(await answersOf(factor, A));
      for (const [call, answer] of answers.slice(1))
        if (typeof answer === 'string') expect([...ANSWERS, 'none'], call).toContain(answer);
      await bytesOf(factor);
      // Only the structure is left then, and one that has passed must serve.
      await factor.refactorize(A);
      if (
        !changes.some(
          (change) => /^(tree\.perm|complex|sign|schur|wide|options)/.test(change) || name.includes('schur'),
        )
      )
        await expectToSolve(factor, name, A);
      counts.mended++;
    } catch (error) {
      expect(ANSWERS, `${told}: ${error.stack}`).toContain(error.code);
    }
    factor.dispose();
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(CASES / 20);
});

test.each([
  ['cholesky', 'tree.perm', (perm) => perm.fill(0, 0, 2)],
  ['cholesky', 'tree.parent', (parent) => parent.fill(0, 0, 1)],
  ['cholesky', 'tree.rows', (rows) => rows.subarray(0, 2).reverse()],
  ['cholesky', 'matrix.rowIdx', (rows) => rows.fill(60, 3, 4)],
  ['cholesky', 'values', (values) => values.fill(Number.NaN, 0, 1)],
  ['cholesky', 'fronts.numbers', (numbers) => numbers.fill(1, 1, 2)],
  ['ldl', 'fronts.pivots', (pivots) => pivots.fill(0, -1)],
  ['ldl', 'fronts.rowLabels', (labels) => labels.reverse()],
  ['ldl', 'state.scaling.rows', (scales) => scales.fill(0, 0, 1)],
  ['lu-blocks', 'matching.rowOf', (rows) => rows.fill(1, 0, 2)],
  ['lu-columns', 'columns.upper.rows', (rows) => rows.fill(42, 0, 1)],
])('the error names the table: %s, %s', async (name, path, change) => {
  const file = sample(name);
  change(file.arrays[path]);
  expect(await failure(() => loadFactor(seal(file)))).toMatchObject({
    code: 'PARSE_ERROR',
    message: expect.stringContaining(path),
  });
});
