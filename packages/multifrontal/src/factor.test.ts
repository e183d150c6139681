import { createRuntime } from '@taskfront/runtime';
import { backwardError, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { analyze, factorize, factorizeSync } from './index';
import { distance, failure, generator, grid, randomVector, sparse } from './matrices.fixture';

const codeOf = async (call) => (await failure(call)).code;
const scaled = (A, factor) => SparseMatrix.wrap({ ...A, values: A.values.map((value) => factor * value) });
const SMALL = [
  [4, 1, 0],
  [1, 4, 0],
  [0, 0, 4],
];
const big = grid(22, 22, 22);
const b = randomVector(big.cols, generator(1));

describe.each(['cholesky', 'ldl', 'lu'])('kind %s', (kind) => {
  test('n = 0 and n = 1 solve', async () => {
    expect(await (await factorize(sparse([]), { kind, threads: 2 })).solve([])).toEqual(new Float64Array(0));
    expect(factorizeSync(sparse([[4]]), { kind }).solveSync([2])).toEqual(Float64Array.of(0.5));
  });

  test('refactorize takes a dropped entry as zero, and refuses one that is added or moved', async () => {
    const factor = factorizeSync(sparse(SMALL), { kind });
    factor.refactorizeSync(
      sparse([
        [4, 0, 0],
        [0, 16, 0],
        [0, 0, 1],
      ]),
    );
    for (const M of [
      [
        [4, 1, 1],
        [1, 4, 0],
        [1, 0, 4],
      ],
      [
        [4, 0, 1],
        [0, 4, 0],
        [1, 0, 4],
      ],
    ]) {
      expect(await failure(() => factor.refactorize(sparse(M)))).toMatchObject({
        code: 'PATTERN_MISMATCH',
        row: 2,
        col: 0,
      });
    }
    expect(await codeOf(() => factor.refactorize(sparse([[1]])))).toBe('PATTERN_MISMATCH');
    expect([...factor.solveSync([4, 16, 1])]).toEqual([1, 1, 1]);
  });

  test('nothing answers after a failed or aborted refactorization, and the next good one works', async () => {
    const factor = await factorize(big, { kind, threads: 4 });
    const controller = new AbortController();
    const aborted = () => {
      const call = factor.refactorize(big, { signal: controller.signal });
      controller.abort(new RangeError('enough'));
      return call;
    };
    for (const spoil of [() => factor.refactorize(scaled(big, 0)), aborted]) {
      const error = await failure(spoil);
      expect(error.message).toMatch(/empty|enough/);
      for (const call of [
        () => factor.solve(b),
        () => factor.solveSync(b),
        () => factor.inertia(),
        () => factor.parts(),
      ]) {
        expect(await codeOf(call)).toBe('NOT_FACTORIZED');
      }
      await factor.refactorize(scaled(big, 2));
      expect(backwardError(scaled(big, 2), await factor.solve(b), b)).toBeLessThan(1e-15);
    }
  });

  test('overlapping calls take turns, and see their inputs as they were when called', async () => {
    const input = scaled(big, 1);
    const making = factorize(input, { kind, threads: 3 });
    input.values.fill(Number.NaN);
    const factor = await making;
    const [rhs, twice, thrice] = [b.slice(), scaled(big, 2), scaled(big, 3)];
    const calls = [
      factor.solve(rhs),
      factor.solve(rhs),
      factor.refactorize(twice),
      factor.solve(rhs),
      factor.refactorize(thrice),
      factor.solve([rhs]),
    ];
    for (const array of [rhs, twice.values, thrice.values]) array.fill(Number.NaN);
    expect(await codeOf(() => factor.solveSync(b))).toBe('BUSY');
    const [first, second, , third, , [fourth]] = await Promise.all(calls);
    for (const [x, times] of [
      [first, 1],
      [second, 1],
      [third, 2],
      [fourth, 3],
    ]) {
      expect(backwardError(scaled(big, times), x, b)).toBeLessThan(1e-15);
    }
  });

  test('dispose lets the call in flight finish, and refuses the rest', async () => {
    const factor = await factorize(big, { kind, threads: 3 });
    const [running, waiting] = [factor.solve(b), factor.solve(b)];
    factor[Symbol.dispose]();
    const intruder = factorizeSync(scaled(big, 5), { kind });
    expect(await codeOf(() => waiting)).toBe('DISPOSED');
    expect(backwardError(big, await running, b)).toBeLessThan(1e-15);
    for (const call of [() => factor.solve(b), () => factor.refactorizeSync(big), () => factor.logDeterminant()]) {
      expect(await codeOf(call)).toBe('DISPOSED');
    }
    factor.dispose();
    expect(backwardError(scaled(big, 5), intruder.solveSync(b), b)).toBeLessThan(1e-15);
  });
});

test('a bad right-hand side is named, and out is left alone', async () => {
  const factor = factorizeSync(sparse(SMALL));
  const out = Float64Array.of(7, 7, 7);
  expect((await failure(() => factor.solve([1, 2]))).message).toContain('has 2 elements, but must have 3');
  expect(await failure(() => factor.solve([1, Number.NaN, 3], { out }))).toMatchObject({
    code: 'INVALID_INPUT',
    index: 1,
  });
  expect(
    (
      await failure(() =>
        factor.solve([
          [1, 2, 3],
          [1, 2, '3'],
        ]),
      )
    ).message,
  ).toContain('right-hand side 1');
  expect(await codeOf(() => factor.solve([out, out], { out: [out, out] }))).toBe('INVALID_INPUT');
  expect(await codeOf(() => factor.solve(out, { out: [0, 0, 0] }))).toBe('INVALID_INPUT');
  expect([...out]).toEqual([7, 7, 7]);
  expect(factor.solveSync(out, { out })).toBe(out);
  expect(distance(out, [1.4, 1.4, 1.75])).toBeLessThan(1e-15);
});

test('refinement reports the backward error, and a solution that overflows is refused', async () => {
  const factor = factorizeSync(big);
  const x = factor.solveSync(b, { refine: true });
  expect(Math.abs(factor.stats.backwardError - backwardError(big, x, b))).toBeLessThan(2e-16);
  expect(factor.stats.backwardError).toBeGreaterThan(0);
  for (const kind of ['cholesky', 'ldl']) {
    expect(await codeOf(() => factorizeSync(sparse([[1e-300]]), { kind }).solveSync([1e300]))).toBe('INACCURATE');
  }
});

test.each([
  { threads: 0 },
  { threads: 1.5 },
  { kind: 'qr' },
  { backend: 'gpu' },
  { blockSize: 5000 },
  { maxZeros: -1 },
  { thread: 2 },
  { panelWidth: 0 },
  { maxMemory: '1G' },
  { signal: {} },
  { analysis: {} },
  { runtime: {} },
  { ordering: [0, 0, 1] },
  { schur: [3] },
  { schur: [1, 1] },
  { signs: [1, 1, 1] },
  { signs: [1, 0, 1], kind: 'ldl' },
  { allowSingular: true },
  { regularization: {}, kind: 'ldl' },
  { regularization: { replacement: 0 }, kind: 'ldl', signs: [1, 1, 1] },
])('refuses the options %j', async (options) => {
  const error = await failure(() => factorize(sparse(SMALL), options));
  expect(error.code).toBe('INVALID_INPUT');
  expect(error.message).toMatch(new RegExp(Object.keys(options.regularization ?? {})[0] ?? Object.keys(options)[0]));
});

test('maxMemory holds tasks back down to the sequential peak, and is refused below it', async () => {
  const options = { threads: 8, blockSize: 32 };
  const analysis = await analyze(big, options);
  const refusal = await failure(() => factorize(big, { ...options, analysis, maxMemory: 1000 }));
  expect(refusal).toMatchObject({ code: 'TOO_LARGE', message: expect.stringContaining(`${refusal.bytes} bytes`) });
  expect(refusal.bytes).toBeLessThan(analysis.stats.peakBytes);
  expect(await codeOf(() => factorize(big, { ...options, analysis, maxMemory: refusal.bytes - 1 }))).toBe('TOO_LARGE');
  for (const maxMemory of [refusal.bytes, (refusal.bytes + analysis.stats.peakBytes) / 2]) {
    const factor = await factorize(big, { ...options, analysis, maxMemory });
    expect(factor.stats.peakBytes).toBeLessThanOrEqual(maxMemory);
    expect(factor.stats.threads > 1).toBe(maxMemory > refusal.bytes);
    for (const x of await factor.solve([b, b, b])) expect(backwardError(big, x, b)).toBeLessThan(1e-15);
  }
});

test('an arrow with its hub first is counted past 2³¹, and refused where it does not fit', async () => {
  const n = 70_000;
  const all = Array.from({ length: n }, (_, k) => k);
  const values = [...all.map(() => 1), ...all.map(() => n)];
  const A = SparseMatrix.fromTriplets({
    rows: n,
    cols: n,
    i: [...all, ...all],
    j: [...all.map(() => 0), ...all],
    values,
    symmetric: true,
  });
  const analysis = await analyze(A, { ordering: 'natural' });
  expect(analysis.stats.nnzL).toBe((n * (n + 1)) / 2);
  expect((await failure(() => factorize(A, { analysis, backend: 'wasm' }))).message).toMatch(/GiB.*4 GiB.*native/);
  expect(await codeOf(() => factorize(A, { analysis, maxMemory: 2 ** 33 }))).toBe('TOO_LARGE');
  expect(factorizeSync(A).stats.nnzL).toBe(2 * n - 1);
});

test('2,000 small factors can be alive at once', () => {
  for (const backend of ['auto', 'wasm']) {
    const factors = Array.from({ length: 2000 }, (_, k) => factorizeSync(sparse([[(k + 1) ** 2]]), { backend }));
    for (const [k, factor] of factors.entries()) expect(factor.solveSync([k + 1])[0] * (k + 1)).toBeCloseTo(1, 14);
    for (const factor of factors) factor.dispose();
  }
});

test('progress rises to 1 in each phase, and the trace has every task', async () => {
  const seen = [];
  const factor = await factorize(big, { threads: 2, trace: true, onProgress: (progress) => seen.push(progress) });
  for (const phase of ['analyze', 'factorize']) {
    const fractions = seen.filter((progress) => progress.phase === phase).map(({ fraction }) => fraction);
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    expect(fractions).toEqual(fractions.toSorted((x, y) => x - y));
  }
  expect(factor.trace().traceEvents.filter(({ ph }) => ph === 'X')).toHaveLength(factor.stats.tasks);
});

test("several factorizations share a runtime's pool", async () => {
  const runtime = await createRuntime({ threads: 3 });
  const factors = await Promise.all([1, 2, 3].map((times) => factorize(scaled(big, times), { runtime })));
  for (const [k, factor] of factors.entries()) {
    expect(factor.stats.threads).toBe(3);
    expect(backwardError(scaled(big, k + 1), await factor.solve(b), b)).toBeLessThan(1e-15);
  }
  await runtime.close();
});
