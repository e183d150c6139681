import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  analyzePattern,
  exactColumns,
  expectPermutation,
  expectValidFactor,
  gridPattern,
  patternOf,
  range,
  seededRandom,
  shuffled,
  starPattern,
} from './ordering.fixture';

/** Random graphs whose nodes have up to `unknowns` indistinguishable vertices, scattered over the numbering. */
const cases = fc
  .record({
    nodes: fc.integer({ min: 0, max: 40 }),
    density: fc.integer({ min: 0, max: 4 }),
    unknowns: fc.integer({ min: 1, max: 3 }),
    diagonal: fc.boolean(),
    seed: fc.integer({ min: 1, max: 1e9 }),
    method: fc.constantFrom('auto', 'amd', 'nd', 'rcm', 'natural', 'given'),
    maxZeros: fc.constantFrom(undefined, 0, 1, 10, 200, Infinity),
  })
  .map(({ nodes, density, unknowns, diagonal, seed, method, maxZeros }) => {
    const random = seededRandom(seed);
    let n = 0;
    const members = range(nodes).map(() => range(1 + random(unknowns)).map(() => n++));
    const name = shuffled(n, seed);
    const pairs = [
      ...range(nodes).map((v) => [v, v]),
      ...range(nodes * density).map(() => [random(nodes), random(nodes)]),
    ];
    const edges = pairs.flatMap(([a, b]) => members[a].flatMap((i) => members[b].map((j) => [name[i], name[j]])));
    const ordering = method === 'given' ? shuffled(n, seed + 1) : method;
    return { n, pattern: patternOf(n, edges, diagonal), options: { ordering, maxZeros }, random, seed };
  });

const check = (property) => fc.assert(fc.property(cases, property), { seed: 3, numRuns: 200 });

describe('against plain symbolic elimination', () => {
  test('every ordering and relaxation', () => {
    check(({ pattern, options }) => {
      const zeros = expectValidFactor(pattern, analyzePattern(pattern, options));
      expect(Math.max(0, ...zeros)).toBeLessThanOrEqual(options.maxZeros ?? Infinity);
    });
  });

  test("the caller's permutation keeps its fill", () => {
    check(({ n, pattern, seed }) => {
      const ordering = shuffled(n, seed + 2);
      const nnzL = exactColumns(pattern, ordering).reduce((sum, column) => sum + column.size, n);
      expect(analyzePattern(pattern, { ordering })).toMatchObject({ nnzL, ordering: 'given' });
    });
  });

  test('groups stay together and the last indices form the root', () => {
    check(({ n, pattern, options, random, seed }) => {
      const groups = Int32Array.from(range(n), () => random(n));
      const last = Int32Array.from(shuffled(n, seed + 3).slice(0, random(3) && random(n + 1)));
      const symbolic = analyzePattern(pattern, { ...options, groups, last });
      expectValidFactor(pattern, symbolic, { tight: false });
      const { perm, first, supernodes } = symbolic;
      expect([...perm.subarray(n - last.length)]).toEqual([...last]);
      if (last.length > 0) expect(first[supernodes - 1]).toBe(n - last.length);
      for (const group of new Set(groups)) {
        const members = range(n).filter((i) => groups[i] === group && !last.includes(i));
        const start = perm.indexOf(members[0]);
        expect([...perm.subarray(start, start + members.length)]).toEqual(members);
        expect(first.some((boundary) => boundary > start && boundary < start + members.length)).toBe(false);
      }
    });
  });

  test('last indices add no update rows of their own', () => {
    check(({ n, pattern, options, seed }) => {
      const last = Int32Array.from(shuffled(n, seed).slice(0, n >> 2));
      expectValidFactor(pattern, analyzePattern(pattern, { ...options, last }));
    });
  });
});

describe('supernodes', () => {
  test('relaxation merges the cheapest child, though it is not the last', () => {
    const pattern = patternOf(5, [
      [0, 2],
      [0, 3],
      [1, 2],
      [2, 3],
      [3, 4],
    ]);
    const { perm, first } = analyzePattern(pattern, { ordering: 'natural', maxZeros: 0.5 });
    expect([...perm]).toEqual([1, 0, 2, 3, 4]);
    expect([...first]).toEqual([0, 1, 3, 5]);
  });

  test('more zeros give fewer supernodes', () => {
    const grid = gridPattern(30, 30);
    const counts = [0, 8, 256, Infinity].map((maxZeros) => analyzePattern(grid, { maxZeros }).supernodes);
    expect(counts).toEqual([...new Set(counts)].sort((a, b) => b - a));
    expect(counts[3]).toBe(1);
  });

  test('the child with the highest peak for its update block goes first', () => {
    // Vertex 0 leaves 1 entry at a peak of 1. The chain 1 -> {2, 3, 4} leaves 1 at a peak of 4.
    const pattern = patternOf(6, [
      [0, 5],
      [1, 2],
      [1, 3],
      [2, 3],
      [2, 4],
      [2, 5],
    ]);
    expect([...analyzePattern(pattern, { ordering: 'natural', maxZeros: 0 }).perm]).toEqual([1, 2, 3, 4, 0, 5]);
  });
});

describe('extreme shapes', () => {
  test('counts a factor of more than 2^31 entries', () => {
    const n = 70_000;
    const symbolic = analyzePattern(starPattern(n), { ordering: 'natural' });
    expect(symbolic).toMatchObject({ supernodes: 1, nnzL: (n * (n + 1)) / 2, flops: (n * (n + 1) * (2 * n + 1)) / 6 });
  });

  test('refuses row lists that would not fit', () => {
    const half = 40_000;
    const edges = range(half).flatMap((v) => [
      [v, Math.min(v + 1, half - 1)],
      [v, half + v],
    ]);
    const analyze = () => analyzePattern(patternOf(2 * half, edges), { ordering: 'natural', maxZeros: 0 });
    expect(analyze).toThrow(expect.objectContaining({ code: 'TOO_LARGE', bytes: expect.any(Number) }));
  });

  const n = 100_000;
  const shapes = {
    star: [starPattern(n), 2 * n - 1],
    path: [gridPattern(n, 1), 2 * n - 1],
    diagonal: [patternOf(n, []), n],
  };
  test.each(Object.keys(shapes))('a large %s', (name) => {
    const [pattern, leastFill] = shapes[name];
    for (const ordering of ['auto', 'amd', 'rcm', 'nd']) {
      const { perm, nnzL } = analyzePattern(pattern, { ordering });
      expectPermutation(perm, n);
      expect(nnzL).toBeLessThanOrEqual(ordering === 'nd' ? 1.5 * leastFill : leastFill);
    }
  });
});

test.each([
  [{ ordering: 'metis' }, /Unknown ordering 'metis'.*'amd'/],
  [{ ordering: null }, /Unknown ordering/],
  [{ ordering: [0, 1] }, /2 entries.*order 3/],
  [{ ordering: [1, 2, 3] }, /ordering\[2\] is 3.*0-based/],
  [{ ordering: [0, 1.5, 2] }, /ordering\[1\] is 1.5/],
  [{ ordering: [2, 0, 2] }, /ordering\[0\] and ordering\[2\] are both 2/],
  [{ maxZeros: -1 }, /maxZeros is -1/],
  [{ maxZeros: Number.NaN }, /maxZeros is NaN/],
  [{ groups: Int32Array.of(0, 0, 3) }, /groups\[2\] is 3/],
  [{ last: Int32Array.of(1, 1) }, /both 1/],
])('refuses %j', (options, message) => {
  const expected = expect.objectContaining({ code: 'INVALID_INPUT', message: expect.stringMatching(message) });
  expect(() => analyzePattern(gridPattern(3, 1), options)).toThrow(expected);
});
