import { SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import { analyzeCompiled } from '../analysis/ordering.fixture';
import { withLoopsNow } from '../analysis/pooled-loops';
import { outline, updateCount } from '../analysis/tree';
import { SHAPES } from './layout';
import { makePlan } from './plan';
import { setUp } from './setup';
import { recordSolve } from './solve-graph';

const WIDE = 70_000;
const HUBS = 3;

/** Each hub comes first and joins all the other unknowns, so a root and an update each pass 2³¹ doubles. */
function hugeTree() {
  const n = HUBS + WIDE;
  const i = Array.from({ length: n }, (_, k) => k);
  const j = [...i];
  for (let hub = 0; hub < HUBS; hub++) {
    for (let row = HUBS + hub; row < n; row++) {
      i.push(row);
      j.push(hub);
    }
  }
  const A = SparseMatrix.fromTriplets({ rows: n, cols: n, i, j, values: i.map(() => 1), symmetric: true });
  return analyzeCompiled(A, { ordering: 'natural', maxZeros: 0 });
}

test('fronts past 2³¹ doubles are planned in full, by every method, in core and out of it', () => {
  const tree = hugeTree();
  expect(updateCount(tree, 0)).toBeGreaterThan(2 ** 16);
  for (const shape of Object.values(SHAPES)) {
    for (const isPaged of [false, true]) {
      const host = { capacity: 2 ** 42, memoryLimit: 2 ** 42, threads: 4, isPaged, blockSize: 1440 };
      const entries = { values: 0, entries: 0, coupling: 0, workspace: 0 };
      const { fronts, solve, workSize, peakBytes } = makePlan({
        tree,
        request: { ...setUp({}, false).request, ...host, ...entries, shape },
      });
      expect(workSize).toBeGreaterThan(2 ** 31);
      expect(peakBytes).toBeGreaterThan(8 * (workSize + (isPaged ? 0 : tree.nnzL)));
      if (isPaged) continue;
      const graph = withLoopsNow(fronts.rows.length, (loops) => recordSolve(loops, outline(fronts), solve));
      expect(graph.tasks).toBeGreaterThan(2 * solve.cost.length);
    }
  }
});
