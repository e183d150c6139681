import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gridMatrix } from '../../matrix/grid';
import { analyzePattern } from '../../symbolic/analyze-pattern';
import {
  expectPermutation,
  expectValidFactor,
  gridEdges,
  gridPattern,
  patternOf,
  range,
  renumbered,
  seededRandom,
} from '../../symbolic/patterns.fixture';
import { graphOf, identity } from '../graph';
import { cutBand } from './band';
import { bisect } from './bisect';
import { Cut, Side } from './cut';
import { MaxFlow, Terminal } from './max-flow';
import { Piece } from './piece';
import { Random } from './random';
import { Workspace } from './workspace';

const seeds = fc.integer({ min: 1, max: 1e9 });
const check = (numRuns, property) => fc.assert(fc.property(seeds, property), { seed: 5, numRuns });

/** A connected graph: each vertex joins earlier ones, within a reach that ranges from a band to an expander. */
function randomEdges(n, random) {
  const reach = 2 ** (1 + random(11));
  const degree = 1 + random(5);
  return range(n - 1).flatMap((k) => range(1 + random(degree)).map(() => [k + 1, k - random(Math.min(k + 1, reach))]));
}

function levelOf(graph, space) {
  return new Piece(graph, identity(graph.n), new Int32Array(graph.n), space).level;
}

function expectValidCut({ level, side, separator, size, weight, mass }) {
  const { n, ptr, adj } = level;
  const on = (where) => range(n).filter((v) => side[v] === where);
  const sum = (vertices, of) => vertices.reduce((total, v) => total + of[v], 0);
  expect(on(Side.Left).filter((v) => adj.subarray(ptr[v], ptr[v + 1]).some((u) => side[u] === Side.Right))).toEqual([]);
  expect([...separator.slice(0, size).sort()]).toEqual(on(Side.Separator));
  expect(weight).toBe(sum(on(Side.Separator), level.weight));
  expect([...mass]).toEqual([sum(on(Side.Left), level.mass), sum(on(Side.Right), level.mass)]);
}

describe('separators', () => {
  test('separate, and know their weights', () => {
    check(60, (seed) => {
      const random = seededRandom(seed);
      const n = 2 + random(1500);
      const weight = Int32Array.from(range(n), () => 1 + random(1 + (seed % 9)));
      const space = new Workspace();
      const level = levelOf(graphOf(patternOf(n, randomEdges(n, random)), weight), space);
      expectValidCut(bisect(level, [1, 0.02, 0.001][seed % 3], space, new Random(seed)));
    });
  });

  test('cross a long box by its smallest face', () => {
    const space = new Workspace();
    const level = levelOf(graphOf(gridMatrix({ size: [9, 60, 7], stencil: 'box', unknowns: 1 })), space);
    expect(bisect(level, 1, space, new Random(1)).weight).toBe(9 * 7);
  });

  test('a band thins a separator that is two vertices thick', () => {
    const graph = graphOf(gridPattern(8, 40));
    const cut = new Cut({ ...graph, mass: graph.weight }, new Workspace());
    cut.side.fill(Side.Left).fill(Side.Separator, 152).fill(Side.Right, 168);
    cut.separator.set(range(16).map((k) => 152 + k));
    cut.mass.fill(152);
    Object.assign(cut, { size: 16, weight: 16 });
    expect(cutBand(cut, new Workspace())).toBe(true);
    expectValidCut(cut);
    expect(cut.weight).toBe(8);
  });

  test('maximum flow finds the lightest of all vertex cuts', () => {
    check(200, (seed) => {
      const random = seededRandom(seed);
      const n = 2 + random(8);
      const { ptr, adj } = graphOf(patternOf(n, randomEdges(n, random)));
      const neighbours = (v) => [...adj.subarray(ptr[v], ptr[v + 1])];
      const mirror = Int32Array.from(range(n).flatMap((v) => neighbours(v).map((u) => adj.indexOf(v, ptr[u]))));
      const capacity = Int32Array.from(range(n), () => 1 + random(9));
      const touches = Uint8Array.from(range(n), () => Math.max(0, random(6) - 2));
      const separates = (set) => {
        const isOpen = (v) => !set.includes(v);
        const reached = new Set(range(n).filter((v) => isOpen(v) && touches[v] & Terminal.Source));
        for (const v of reached) for (const u of neighbours(v).filter(isOpen)) reached.add(u);
        return ![...reached].some((v) => touches[v] & Terminal.Sink);
      };
      const weigh = (set) => set.reduce((sum, v) => sum + capacity[v], 0);
      const subsets = range(2 ** n).map((bits) => range(n).filter((v) => (bits >> v) & 1));

      const flow = new MaxFlow(
        { n, start: ptr, end: ptr.subarray(1), adj, mirror, capacity, touches },
        new Workspace(),
      );
      flow.run();
      const found = range(n).filter((v) => !flow.reachesSink(2 * v) && flow.reachesSink(2 * v + 1));
      expect(separates(found)).toBe(true);
      expect(weigh(found)).toBe(Math.min(...subsets.filter(separates).map(weigh)));
    });
  });
});

describe('nested dissection', () => {
  const flops = (pattern, ordering) => analyzePattern(pattern, { ordering }).flops;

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

  test('halves the flops of minimum degree on a cube, however it is numbered', () => {
    const cube = gridPattern(22, 22, 22);
    for (const pattern of [cube, renumbered(cube, 7)])
      expect(flops(pattern, 'nd')).toBeLessThan(0.5 * flops(pattern, 'amd'));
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
});
