// The seams that a factor on a disk, a device or another host stands on.
import { chooseBackend } from '@taskfront/dense';
import { describeTask, UNPLACED } from '@taskfront/runtime';
import { describe, expect, test, vi } from 'vitest';
import { factorize, factorizeSync } from '../index';
import { assembled, BACKENDS, distance, eachEdge, generator, grid, randomVector } from '../matrices.fixture';
import { fixedProgram } from '../numeric/fixed/program';
import { DIAGONAL_BLOCKS, GUARDS, SLOTS, VECTOR } from '../plan/recording';
import { solveProgram } from '../solve/sweeps';
import { addressIn, countSegments, endOf, setSegment, startOf } from './segments';
import { Store } from './store';

const A = grid(7, 7, 6);
const known = randomVector(A.cols, generator(1));
const b = A.multiply(known);
const TILED = { blockSize: 16, ordering: 'nd' };
const PLANNED = [
  ['Cholesky', TILED],
  ['a quasi-definite LDLᵀ', { ...TILED, kind: 'ldl', signs: known.map(() => 1) }],
];

/** The doubles that an access names. */
function stretchOf({ arena, segments }, { segment, offset, bytes }) {
  const others = { [SLOTS]: arena.work, [VECTOR]: arena.work, [DIAGONAL_BLOCKS]: arena.pivots, [GUARDS]: arena.guards };
  const start = (others[segment] ?? addressIn(segments, segment, startOf(segments, segment))) + offset / 8;
  if (segment >= 0)
    expect((offset + bytes) / 8).toBeLessThanOrEqual(endOf(segments, segment) - startOf(segments, segment));
  return [start, start + bytes / 8];
}

/**
 * Runs a graph as another device would. Before each task, all that tasks may change is NaN, but for the bytes that the
 * task declares; and only those that it declares to change are brought back.
 */
function runElsewhere(store, graph, kernels) {
  const { arena, fronts, lease, overhead } = store;
  const { doubles } = store.view;
  const end = lease.start + overhead + fronts.factorAt[fronts.supernodes];
  const home = doubles.slice(0, end);
  const areas = [
    [arena.pivots, arena.notes],
    [arena.guards, arena.scratch],
    [arena.work, end],
  ];
  for (let task = 0; task < graph.tasks; task++) {
    const { codelet, accesses } = describeTask(graph, task);
    const stretches = accesses.map((access) => stretchOf(store, access));
    for (const area of areas) doubles.fill(Number.NaN, ...area);
    for (const [from, to] of stretches) doubles.set(home.subarray(from, to), from);
    kernels[codelet](graph.args, graph.argStart[task]);
    for (const [k, [from, to]] of stretches.entries())
      if (accesses[k].changes) home.set(doubles.subarray(from, to), from);
  }
  for (const [from, to] of areas) doubles.set(home.subarray(from, to), from);
}

describe.each(PLANNED)('%s', (_, options) => {
  test('needs, in each task of a factorization and of a solve, only the bytes that the task declares', () => {
    const factor = factorizeSync(grid(7, 7, 6), options);
    const expected = factor.solveSync(b, { refine: false });
    const { store } = factor.solver.engine;
    const { memory, view, arena, fronts, graphs } = store;
    expect(Math.min(graphs.factorization.tasks, 50 * graphs.solve.tasks)).toBeGreaterThan(200);
    // The guards stay, which the driver sets.
    view.doubles.fill(Number.NaN, arena.pivots, arena.notes);
    view.doubles.fill(Number.NaN, arena.work, store.lease.start + store.overhead + fronts.factorAt.at(-1));
    const settings = { panelWidth: factor.solver.settings?.panelWidth ?? factor.solver.panelWidth, shift: 0 };
    runElsewhere(store, graphs.factorization, fixedProgram({ memory, settings }, 0, view));
    for (const [k, i] of fronts.perm.entries()) view.doubles[arena.work + k] = b[i];
    const context = {
      memory,
      ...store.tall,
      blocks: 0,
      x: arena.work,
      y: arena.work,
      width: 1,
      passes: 7,
      transposed: false,
      staged: -1,
      movesRows: false,
    };
    runElsewhere(store, graphs.solve, solveProgram(context, 0, view));
    const x = Float64Array.from(store.pivotsOf(1), (k) => view.doubles[arena.work + k]);
    expect(x).toEqual(expected);
    expect(distance(x, known)).toBeLessThan(1e-13);
  });

  test.each([1, 3])('gives the same bits with its segments in the opposite order, on %i threads', async (threads) => {
    const factor = await factorize(A, { ...options, threads, deterministic: true });
    const results = async () => [
      await factor.solve([b, known], { refine: false }),
      await factor.solve(b, { refine: false }),
      factor.parts().L.values,
      (await factor.selectedInverse()).diagonal,
    ];
    const expected = await results();
    const { segments, view } = factor.solver.engine.store;
    const count = countSegments(segments);
    const [first, end] = [addressIn(segments, 0, 0), addressIn(segments, count - 1, endOf(segments, count - 1))];
    expect(count).toBeGreaterThan(10);
    for (let k = 0; k < count; k++)
      setSegment(segments, k, startOf(segments, k), endOf(segments, k), end - endOf(segments, k));
    view.doubles.fill(Number.NaN, first, end);
    await factor.refactorize(A);
    expect(await results()).toEqual(expected);
  });
});

test('the panels of fronts that pivot have their planned bytes, and no place', () => {
  const { graphs, fronts } = factorizeSync(A, { ...TILED, kind: 'ldl' }).solver.engine.store;
  const { segment, bytes } = graphs.factorization;
  expect(new Set(segment)).toEqual(new Set([UNPLACED, SLOTS]));
  expect(bytes.reduce((sum, size, handle) => sum + (segment[handle] === UNPLACED ? size : 0), 0)).toBe(
    8 * fronts.factorAt.at(-1),
  );
});

/** A mesh whose pivots are all too small beside the entries that join it to a second one, which is ordered after it. */
function delaying(side, small) {
  const n = side * side;
  const list = (add) => {
    for (let v = 0; v < n; v++) {
      add(v, v, 4 * small);
      add(n + v, v, 1);
      add(n + v, n + v, 4 * small);
    }
    eachEdge(side, (v, w) => {
      add(w, v, -small);
      add(n + w, n + v, -small);
    });
  };
  return assembled(2 * n, list, true);
}

describe.each(BACKENDS)('room for delayed pivots on back end %s', (backend) => {
  const options = { kind: 'ldl', backend, deterministic: true, blockSize: 32 };

  async function delayAll(side, threads) {
    const factor = await factorize(delaying(side, 1), { ...options, threads, ordering: 'natural', maxZeros: 0 });
    const { store } = factor.solver.engine;
    const before = {
      memory: store.lease.heap.shared.memory,
      values: store.values.byteOffset,
      size: store.rooms[0].size,
    };
    const B = delaying(side, 1e-9);
    const x = randomVector(B.cols, generator(2));
    for (let round = 0; round < 2; round++) {
      await factor.refactorize(B);
      expect(distance(await factor.solve(B.multiply(x), { refine: false }), x)).toBeLessThan(1e-12);
    }
    expect(store.rooms[0].size).toBeGreaterThan(before.size);
    const solution = await factor.solve(x, { refine: false });
    const stayed = store.lease.heap.shared.memory === before.memory && store.values.byteOffset === before.values;
    const outcome = {
      solution,
      stayed,
      segments: countSegments(store.rooms[0].segments),
      inSlab: Boolean(store.lease.parts),
    };
    // It is not disposed: the next factor would get its grown heap, and need no more.
    return outcome;
  }

  // WebAssembly's first slabs are too small to have a segment to spare.
  test.each([...(chooseBackend(backend).name === 'native' ? [[12, 1]] : []), [18, 1], [18, 3]])(
    'is a new segment, and the factor moves only if the heap has none: side %i, %i threads',
    async (side, threads) => {
      const grown = await delayAll(side, threads);
      expect(grown).toMatchObject({ stayed: true, inSlab: side === 12 });
      expect(grown.segments).toBeGreaterThan(1);
      const refusing = vi.spyOn(Store.prototype, 'appendSegment').mockReturnValue(false);
      const moved = await delayAll(side, threads).finally(() => refusing.mockRestore());
      expect(moved).toMatchObject({ stayed: false, segments: 1, solution: grown.solution });
    },
  );
});
