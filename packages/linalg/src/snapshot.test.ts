// An async call has read all that it was given by the time that it returns its promise.
import { analyzeSync } from '@taskfront/multifrontal';
import { BlockMatrix, ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test, vi } from 'vitest';
import { generator, grid, randomVector, shuffled } from '../../multifrontal/src/matrices.fixture';
import { eigs } from './eigs/eigs';
import { factorize } from './factorize';
import { gradient, range, stack } from './problems.fixture';
import { solve } from './solve';

/** Spoils every array and option that a user could reach. */
function scribble(value) {
  if (value instanceof BlockMatrix) {
    value.set(0, 0, new Float64Array(value.sizeOf(0) ** 2).fill(Number.NaN));
    scribble(value.toSparse());
  } else if (ArrayBuffer.isView(value)) value.fill(value instanceof Float64Array ? Number.NaN : -7);
  else if (value instanceof SparseMatrix || value instanceof ComplexMatrix) Object.values(value).forEach(scribble);
  else if (Array.isArray(value) || value?.constructor === Object) {
    Object.values(value).forEach(scribble);
    for (const name in value) value[name] = typeof value[name] === 'boolean' ? !value[name] : Number.NaN;
    Object.assign(value, { signal: AbortSignal.abort(), onProgress: () => expect.unreachable() });
  }
}

const N = 144;
const K = () => grid(12, 12, 1);
const skew = () => K().lower(-1).subtract(K().upper(1));
const tall = () => stack(gradient([12, 12]), SparseMatrix.identity(N));
const vector = (n) => randomVector(n, generator(n));
const complexVector = (n) => ({ re: vector(n), im: [...vector(n)].reverse() });

function blocks() {
  const matrix = new BlockMatrix(range(N / 2).map(() => 2));
  for (const k of range(N / 2)) matrix.set(k, k, [5 + k, 1, 1, 6]);
  for (const k of range(N / 2 - 1)) matrix.set(k + 1, k, [1, 0.5, 0, 1]);
  return matrix;
}

const MATRICES = {
  symmetric: K,
  unmarked: () => SparseMatrix.fromDense(K().toDense()),
  blocks,
  hermitian: () => ComplexMatrix.fromParts(K(), skew().scale(0.1), { symmetry: 'hermitian' }),
  unsymmetric: () => K().add(skew()),
  complex: () => ComplexMatrix.fromParts(K(), K().lower()),
  tall,
  wide: () => tall().transpose(),
  'complex tall': () => ComplexMatrix.fromParts(tall(), tall().lower()),
};
const SAME_BITS = { deterministic: true, threads: 2 };

/** `call` makes a promise from new arguments, which it gets through `given`. */
async function expectSnapshot(call) {
  const expected = await call((...values) => values);
  const seen = [];
  // With its slice of time over at once, the call pauses at its first chance.
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 100));
  const promise = call((...values) => {
    seen.push(...values);
    return values;
  });
  clock.mockRestore();
  seen.forEach(scribble);
  expect(await promise).toEqual(expected);
}

describe.each(Object.entries(MATRICES))('a %s matrix', (_, make) => {
  const A = make();
  const [rows, cols] = [A.rows ?? N, A.cols ?? N];
  const sides = (n) => [A instanceof ComplexMatrix ? complexVector(n) : vector(n), [...vector(n)]];
  const options = () => ({ ...SAME_BITS, kind: 'auto', ordering: rows === cols ? shuffled(N, generator(1)) : 'amd' });

  test('solve', async () => {
    await expectSnapshot((given) => solve(...given(make(), sides(rows), options())));
    await expectSnapshot((given) => solve(...given(make(), complexVector(cols), { ...options(), transpose: true })));
  });

  test('factorize', () =>
    expectSnapshot(async (given) => (await factorize(...given(make(), options()))).solve(sides(rows))));

  test.each([false, true])('the calls on its factor, behind another: %s', async (queued) => {
    const factor = await factorize(A, options());
    const behind = (...calls) => Promise.all([queued && factor.refactorize(A), ...calls.map((call) => call())]);
    await expectSnapshot((given) => behind(() => factor.solve(...given(sides(cols), { transpose: true }))));
    await expectSnapshot((given) =>
      behind(
        () => factor.refactorize(...given(make(), { trace: false })),
        () => factor.solve(...given(sides(rows), { transpose: false })),
      ),
    );
  });
});

test.each(['symmetric', 'unmarked', 'blocks', 'hermitian'])('eigs of a %s matrix', async (name) => {
  const make = MATRICES[name];
  await expectSnapshot((given) => eigs(...given(make(), { ...SAME_BITS, k: 2 })));
  await expectSnapshot((given) => eigs(...given(K().gram(), { ...SAME_BITS, k: 2, M: make(), sigma: 1 })));
});

test.each([
  [
    'signs',
    () => ({
      kind: 'ldl',
      signs: range(N).fill(1),
      regularization: { threshold: range(N).fill(9), replacement: range(N).fill(20) },
    }),
  ],
  ['schur', () => ({ schur: [5, 3] })],
  ['analysis', () => ({ analysis: analyzeSync(K()) })],
])('factorize with %s', (_, options) =>
  expectSnapshot(async (given) => (await factorize(...given(K(), { ...SAME_BITS, ...options() }))).logDeterminant()),
);

test('complex refactorizations in a queue keep their own values', async () => {
  const factor = await factorize(MATRICES.complex());
  const Z = MATRICES.complex();
  const calls = range(3).flatMap(() => {
    for (const part of [Z.re, Z.im]) part.set(part.map((value) => 2 * value));
    return [factor.refactorize(Z), factor.solve(vector(N))];
  });
  const [, first, , second, , third] = await Promise.all(calls);
  expect([first.re[0] / third.re[0], second.re[0] / third.re[0]]).toEqual([
    expect.closeTo(4, 10),
    expect.closeTo(2, 10),
  ]);
});
