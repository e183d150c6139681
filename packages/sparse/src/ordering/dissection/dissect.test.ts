import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gridMatrix } from '../../matrix/grid';
import { gridPattern, patternOf, randomEdges, range, seededRandom } from '../../symbolic/patterns.fixture';
import { graphOf, identity, unitGraphOf } from '../graph';
import { cutBand } from './band';
import { Bisection } from './bisect';
import { Cut, Side } from './cut';
import { MaxFlow, Terminal } from './max-flow';
import { Piece } from './piece';
import { Random } from './random';

const seeds = fc.integer({ min: 1, max: 1e9 });
const check = (numRuns, property) => fc.assert(fc.property(seeds, property), { seed: 5, numRuns });

function levelOf(graph) {
  return new Piece(graph, identity(graph.n), 0, graph.n, new Int32Array(graph.n)).level;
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
      const level = levelOf(graphOf(patternOf(n, randomEdges(n, random)), weight));
      expectValidCut(bisect(level, [1, 0.02, 0.001][seed % 3], seed));
    });
  });

  test('cross a long box by its smallest face', () => {
    const level = levelOf(unitGraphOf(gridMatrix({ size: [9, 60, 7], stencil: 'box', unknowns: 1 })));
    expect(bisect(level, 1, 1).weight).toBe(9 * 7);
  });

  test('a band thins a separator that is two vertices thick', () => {
    const graph = unitGraphOf(gridPattern(8, 40));
    const cut = new Cut({ ...graph, mass: graph.weight });
    cut.side.fill(Side.Left).fill(Side.Separator, 152).fill(Side.Right, 168);
    cut.separator.set(range(16).map((k) => 152 + k));
    cut.mass.fill(152);
    Object.assign(cut, { size: 16, weight: 16 });
    expect(cutBand(cut)).toBe(true);
    expectValidCut(cut);
    expect(cut.weight).toBe(8);
  });

  test('maximum flow finds the lightest of all vertex cuts', () => {
    check(200, (seed) => {
      const random = seededRandom(seed);
      const n = 2 + random(8);
      const { ptr, adj } = unitGraphOf(patternOf(n, randomEdges(n, random)));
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

      const flow = new MaxFlow({ n, start: ptr, end: ptr.subarray(1), adj, mirror, capacity, touches });
      flow.run();
      const found = range(n).filter((v) => !flow.reachesSink(2 * v) && flow.reachesSink(2 * v + 1));
      expect(separates(found)).toBe(true);
      expect(weigh(found)).toBe(Math.min(...subsets.filter(separates).map(weigh)));
    });
  });
});

/** Also checks that the candidates can be made in either order. */
function bisect(level, share, seed) {
  const [inTurn, reversed] = [0, 1].map(() => new Bisection(level, share, new Random(seed)));
  inTurn.byCoarsening();
  inTurn.byLevel(false);
  reversed.byLevel(true);
  reversed.byCoarsening();
  const cut = inTurn.choose();
  expect(reversed.choose().side).toEqual(cut.side);
  return cut;
}
