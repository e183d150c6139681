import { createRuntime, describeTask } from '@taskfront/runtime';
import { afterAll, describe, expect, test } from 'vitest';
import { factorize } from '../index';
import { assembled, BACKENDS, distance, eachEdge, failure, generator, grid, randomVector } from '../matrices.fixture';

const SIDE = 11;

/** A cube whose couplings `weigh` gives. It has zeros on its diagonal if `gap` is set. */
function cube(weigh, gap = 0, at = 0) {
  return (add) => {
    const { cols, colPtr, rowIdx } = grid(SIDE, SIDE, SIDE);
    for (let j = 0; j < cols; j++) {
      add(at + j, at + j, gap && j % gap === 0 ? 0 : 7);
      for (const i of rowIdx.subarray(colPtr[j] + 1, colPtr[j + 1])) weigh(add, at + i, at + j);
    }
  };
}

const n = SIDE ** 3;
const lower = (add, i, j) => add(i, j, -1 + Math.sin(i + 3 * j) / 8);
const both = (add, i, j) => lower(add, i, j) + add(j, i, -1 + Math.cos(i * j) / 8);

function twoBlocks(add) {
  cube(both, 5)(add);
  cube(both, 0, n)(add);
  eachEdge(20, (v, w) => add(v, n + w, 0.25));
}

/** Two trees, each with the other's numbers for its equations. */
function crossed(add) {
  cube(both)((i, j, value) => add(n + i, j, value) + add(i, n + j, value));
}

const CASES = [
  ['cholesky', assembled(n, cube(lower), true)],
  ['ldl', assembled(n, cube(lower, 3), true)],
  ['lu', assembled(n, cube(both, 3))],
  ['lu', assembled(2 * n, twoBlocks)],
  ['lu', assembled(2 * n, crossed)],
];

const runtime = await createRuntime({ threads: 5 });
afterAll(() => runtime.close());

describe.each(CASES)('%s, case %#', (kind, A) => {
  const known = [1, 2, 3].map((seed) => randomVector(A.cols, generator(seed)));
  const small = { kind, blockSize: 16, ordering: 'nd', deterministic: true };

  // So many right-hand sides make the solve long enough to be shared.
  const many = (transpose) =>
    Array.from({ length: 32 }, (_, k) => (transpose ? A.transpose() : A).multiply(known[k % 3]));

  test.each(BACKENDS)('has tiles, and gives the same bits on any threads, on back end %s', async (backend) => {
    const results = [];
    for (const where of [{ threads: 1 }, { threads: 7 }, { runtime }]) {
      const factor = await factorize(A, { ...small, backend, ...where });
      const { plan } = factor.solver.engine.store;
      expect(Math.max(...plan.solve.tileSize)).toBeGreaterThan(0);
      const found = [];
      for (const transpose of [false, true]) {
        const b = many(transpose);
        const options = { transpose, refine: false };
        const x = [await factor.solve(b[0], options), ...(await factor.solve(b, options)).slice(1, 3)];
        expect(distance(x, known)).toBeLessThan(1e-9);
        found.push(x);
      }
      results.push(found);
      factor.dispose();
    }
    expect(results.slice(1)).toEqual([results[0], results[0]]);
  });
});

test('no tree of an LU writes its solution before every tree has read its right-hand side', async () => {
  const factor = await factorize(assembled(2 * n, crossed), { kind: 'lu', blockSize: 32, deterministic: true });
  const graph = factor.solver.engine.store.graphs.solve;
  const tasks = Array.from({ length: graph.tasks }, (_, id) => describeTask(graph, id));
  const idsOf = (name) => [...tasks.keys()].filter((id) => tasks[id].codelet === name);
  for (const forward of idsOf('forward')) {
    const reached = new Set([forward]);
    for (const id of reached) for (const next of tasks[id].successors) reached.add(next);
    expect(idsOf('backward').filter((id) => !reached.has(id))).toEqual([]);
  }
  expect(idsOf('forward').length).toBeGreaterThan(2);
  factor.dispose();
});

describe('one vector, on a factor that is large enough for threads', async () => {
  const A = grid(22, 22, 22);
  const known = randomVector(A.cols, generator(4));
  const b = A.multiply(known);
  const factor = await factorize(A, { threads: 9, blockSize: 48 });
  afterAll(() => factor.dispose());

  test('gives the bits of the sync call, each time', async () => {
    const expected = factor.solveSync(b);
    expect(factor.stats.nnzL).toBeGreaterThan(1e6);
    expect(distance(expected, known)).toBeLessThan(1e-12);
    for (let k = 0; k < 12; k++) expect(distance(await factor.solve(b), expected)).toBe(0);
  });

  test('is read before the call returns', async () => {
    const given = b.slice();
    const solving = factor.solve(given);
    given.fill(Number.NaN);
    expect(distance(await solving, known)).toBeLessThan(1e-12);
  });

  test.each([Number.NaN, Number.POSITIVE_INFINITY])(
    'is refused with a %d in it, and out is not written',
    async (bad) => {
      const given = b.with(77, bad);
      for (const out of [new Float64Array(A.cols).fill(5), given]) {
        const before = out.slice();
        expect(await failure(() => factor.solve(given, { out }))).toMatchObject({ code: 'INVALID_INPUT', index: 77 });
        expect(Buffer.compare(Buffer.from(out.buffer), Buffer.from(before.buffer))).toBe(0);
      }
    },
  );
});
