import { Choice, gridMatrix } from '@taskfront/sparse';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  analyzeCompiled,
  analyzeOnPool,
  analyzePattern,
  bytesOf,
  expectPermutation,
  expectValidFactor,
  gridEdges,
  gridPattern,
  patternOf,
  randomEdges,
  range,
  renumbered,
  seededRandom,
} from './ordering.fixture';

const grid = (...size) => gridMatrix({ size, stencil: 'faces', unknowns: 1 });
const seeds = fc.integer({ min: 1, max: 1e9 });
const check = (numRuns, property) => fc.assert(fc.property(seeds, property), { seed: 5, numRuns });

describe('nested dissection', () => {
  const flops = (pattern, ordering) => analyzeCompiled(pattern, { ordering }).flops;

  test('gives a valid factor of graphs in several components', () => {
    check(12, (seed) => {
      const random = seededRandom(seed);
      const [first, second] = [1 + random(400), 1 + random(400)];
      const shifted = randomEdges(second, random).map(([a, b]) => [a + first, b + first]);
      const pattern = renumbered(
        patternOf(first + second + random(50), [...randomEdges(first, random), ...shifted]),
        seed,
      );
      expectValidFactor(pattern, analyzePattern(pattern, { ordering: 'nd' }));
    });
  });

  test('halves the flops of plain minimum degree on a cube, however it is numbered, and ranking by fill saves a fifth', () => {
    const cube = gridPattern(22, 22, 22);
    // The flops of ranking by degree alone.
    for (const [pattern, plain] of [
      [cube, 5.57e8],
      [renumbered(cube, 7), 7.33e8],
    ]) {
      expect(flops(pattern, 'nd')).toBeLessThan(0.5 * plain);
      expect(flops(pattern, 'amd')).toBeLessThan(0.8 * plain);
    }
  });

  test('is as good on a large grid with a scattered numbering', () => {
    const grid = gridPattern(250, 250);
    const scattered = analyzePattern(renumbered(grid, 3), { ordering: 'nd', last: Int32Array.of(17) });
    expectPermutation(scattered.perm, grid.cols);
    expect(scattered.perm.at(-1)).toBe(17);
    expect(scattered.flops).toBeLessThan(1.15 * flops(grid, 'nd'));
  });

  test('gives a long strip a tree of logarithmic height', () => {
    const { supernodes, parent } = analyzePattern(gridPattern(3, 10_000), { ordering: 'nd' });
    const depth = new Int32Array(supernodes);
    for (let s = supernodes - 2; s >= 0; s--) depth[s] = depth[parent[s]] + 1;
    expect(Math.max(...depth)).toBeLessThan(60);
  });

  const shapes = {
    clique: () =>
      patternOf(
        300,
        range(300).flatMap((i) =>
          range(i)
            .filter((j) => j !== i - 1)
            .map((j) => [i, j]),
        ),
      ),
    'wheels around hubs': () =>
      patternOf(
        6000,
        range(6000).flatMap((v) => [
          [v, (v + 1) % 6000],
          [v, v - (v % 500)],
        ]),
      ),
    'many triangles': () =>
      patternOf(
        9000,
        range(9000).map((v) => [v, v - (v % 3) + ((v + 1) % 3)]),
      ),
    'grid with long rows': () =>
      patternOf(6410, [...gridEdges(80, 80), ...range(6400).map((v) => [v, 6400 + (v % 10)])]),
    'grid with a tail': () => patternOf(6600, [...gridEdges(80, 80), ...range(200).map((k) => [6399 + k, 6400 + k])]),
  };
  test.each(Object.keys(shapes))('stays close to minimum degree on: %s', (name) => {
    const pattern = shapes[name]();
    const dissected = analyzePattern(pattern, { ordering: 'nd' });
    expectPermutation(dissected.perm, pattern.cols);
    expect(dissected.nnzL).toBeLessThan(1.3 * analyzePattern(pattern, { ordering: 'amd' }).nnzL);
  });
});

describe('auto', () => {
  test.each([
    ['a small plane grid', () => gridPattern(60, 60), 'amd'],
    ['a long strip', () => gridPattern(6, 6000), 'amd'],
    ['a cube', () => gridPattern(24, 24, 24), 'nd'],
    ['a wide mesh', () => gridMatrix({ size: [130, 130, 1], stencil: 'box', unknowns: 5 }), 'nd'],
  ])('orders %s as the method that it names does', (_, make, ordering) => {
    const pattern = make();
    const chosen = analyzePattern(pattern);
    expect(chosen.ordering).toBe(ordering);
    expect(chosen.perm.join()).toBe(analyzePattern(pattern, { ordering }).perm.join());
  });

  test('takes more care for more factorizations', () => {
    const cube = gridPattern(17, 17, 17);
    const chosen = (expectedFactorizations) => analyzeCompiled(cube, { expectedFactorizations }).ordering;
    expect([chosen(1), chosen(1000)]).toEqual(['amd', 'nd']);
  });

  test('runs both at once where they are close, and keeps the better', async () => {
    const pattern = gridPattern(620, 620);
    const opening = vi.spyOn(Choice.prototype, 'opening');
    onTestFinished(() => opening.mockRestore());
    const tree = await analyzeOnPool(pattern, { threads: 3, expectedFactorizations: 15 });
    expect(opening).toHaveLastReturnedWith('both');
    const [amd, nd] = ['amd', 'nd'].map((ordering) => analyzeCompiled(pattern, { ordering }));
    expect(nd.flops).toBeLessThan(amd.flops);
    expect([tree.ordering, tree.perm.join()]).toEqual(['nd', nd.perm.join()]);
  });
});

test.each([
  ['nd', grid(150, 140, 1), 'nd'],
  ['amd', grid(400, 400, 1), 'amd'],
  ['auto', grid(30, 28, 26), 'nd'],
])('%s gives the result of the sync call on any number of threads', async (ordering, A, chosen) => {
  const groups = Int32Array.from({ length: A.cols }, (_, i) => (i % 7 === 1 ? i - 1 : i));
  const options = { ordering, groups, last: Int32Array.of(900, 5, 77), deterministic: true };
  const expected = analyzeCompiled(A, options);
  expect(expected.ordering).toBe(chosen);
  for (const threads of [1, 2, 5, 5]) {
    const tree = await analyzeOnPool(A, { ...options, threads });
    expect(bytesOf(tree)).toEqual(bytesOf(expected));
    expect(tree.rows.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
});

test('an abort rejects with its reason, and the pool goes on', async () => {
  const A = grid(70, 70, 60);
  for (const delay of [0, 100]) {
    const controller = new AbortController();
    const running = analyzeOnPool(A, { ordering: 'nd', threads: 2, signal: controller.signal });
    setTimeout(() => controller.abort('enough'), delay);
    await expect(running).rejects.toBe('enough');
  }
  const small = grid(150, 140, 1);
  expect((await analyzeOnPool(small, { ordering: 'nd', threads: 2 })).nnzL).toBe(
    analyzeCompiled(small, { ordering: 'nd' }).nnzL,
  );
});
