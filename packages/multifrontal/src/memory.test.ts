import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import { factorizeSync } from './index';
import { BACKENDS, distance, failure, generator, grid, randomVector, sparse } from './matrices.fixture';

const GOOD = sparse([
  [2, 1],
  [1, 2],
]);

test.runIf(process.env.TASKFRONT_FULL)(
  '10,000 cycles, failures among them, use one block of memory over and over',
  async () => {
    const bad = sparse([
      [1, 2],
      [2, 1],
    ]);
    const blocks = new Set();
    for (let cycle = 0; cycle < 10_000; cycle++) {
      if (cycle % 5 === 0) expect((await failure(() => factorizeSync(bad))).code).toBe('NOT_POSITIVE_DEFINITE');
      const factor = factorizeSync(GOOD);
      blocks.add(factor.solver.engine.store.arena.values);
      factor.dispose();
    }
    expect(blocks.size).toBe(1);
  },
);

test('a forgotten factor is reclaimed, small or large', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const small = factorizeSync(GOOD).solver.engine.store.arena.values;
  const large = new WeakRef(factorizeSync(grid(200, 200, 1)).solver.engine.store.memory.heap.memory);
  for (let turn = 0; turn < 5; turn++) {
    await setImmediate();
    collect();
  }
  expect(large.deref()).toBeUndefined();
  expect(factorizeSync(GOOD).solver.engine.store.arena.values).toBe(small);
});

/** Each makes one sort of allocation call `attempt` first, which may throw. */
const ALLOCATIONS = {
  'shared buffers': (attempt) => vi.stubGlobal('SharedArrayBuffer', failing(SharedArrayBuffer, attempt)),
  'WebAssembly memories': (attempt) => {
    const Memory = failing(WebAssembly.Memory, () => attempt('WebAssembly.Memory(): could not allocate memory'));
    vi.stubGlobal('WebAssembly', Object.create(WebAssembly, { Memory: { value: Memory } }));
  },
  'growths of a memory': (attempt) =>
    before(WebAssembly.Memory.prototype, 'grow', (_, pages) => pages > 0 && attempt('Unable to grow instance memory.')),
  'plain arrays': (attempt) => {
    // A view takes no memory, and an engine keeps a short array among its objects.
    const attemptLong = (source) => (source?.length ?? source) > 64 && attempt();
    for (const Type of [Float64Array, Float32Array, Int32Array, Int16Array, Uint16Array, Int8Array, Uint8Array]) {
      vi.stubGlobal(
        Type.name,
        failing(Type, (_, source) => (ArrayBuffer.isView(source) || !source?.byteLength) && attemptLong(source)),
      );
    }
    for (const name of ['slice', 'map']) before(Object.getPrototypeOf(Int8Array.prototype), name, attemptLong);
  },
};

function failing(Type, attempt) {
  return new Proxy(Type, {
    construct(_, given) {
      attempt(undefined, ...given);
      return new Type(...given);
    },
  });
}

function before(prototype, name, attempt) {
  const plain = prototype[name];
  vi.spyOn(prototype, name).mockImplementation(function (...given) {
    attempt(this, ...given);
    return plain.apply(this, given);
  });
}

/** With nothing in its pools, so that it allocates all that it needs. */
async function newLibrary() {
  vi.resetModules();
  const { SparseMatrix } = await import('@taskfront/sparse');
  return { ...(await import('./index')), SparseMatrix, leases: await import('../../dense/src/lease') };
}

/** The outcome of a call in which one allocation fails, if there are that many; and the leases that it left. */
function withFailure({ leases }, sort, after, call) {
  const [taken, released] = [vi.spyOn(leases, 'lease'), vi.spyOn(leases, 'release')];
  let left = after;
  ALLOCATIONS[sort]((message = 'Array buffer allocation failed') => {
    if (left-- === 0) throw new RangeError(message);
  });
  const outcome = {};
  try {
    outcome.x = call();
  } catch (error) {
    outcome.error = error;
  }
  const held = taken.mock.results.filter(({ type }) => type === 'return').length;
  const leaked = held - released.mock.calls.length;
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
  return { ...outcome, hasFailed: left < 0, held, leaked };
}

// These count the allocations of the product's own form of the loops.
const KINDS = process.env.TASKFRONT_LOOPS ? [] : ['cholesky', 'ldl', 'lu'];

describe.each(KINDS)('%s, as each allocation fails in turn', (kind) => {
  const stored = grid(12, 12, 10);
  const known = randomVector(stored.cols, generator(1));
  const b = stored.multiply(known);

  function use({ factorizeSync }, A, backend) {
    const factor = factorizeSync(A, { kind, backend });
    try {
      factor.refactorizeSync(A);
      factor.parts();
      return factor.solveSync(b, { refine: true });
    } finally {
      factor.dispose();
    }
  }

  // Only a shared buffer has no substitute. The loops can run as their source, and the native kernels without a memory.
  test.each([
    { sort: 'shared buffers', backend: 'auto', least: 7 },
    { sort: 'plain arrays', backend: 'auto', least: 10 },
    ...BACKENDS.map((backend) => ({ sort: 'WebAssembly memories', backend, least: 2, isPooled: true })),
    { sort: 'growths of a memory', backend: 'auto', least: 1, isPooled: true },
  ])(
    'of $sort on back end $backend, is TOO_LARGE or right, and leaks nothing',
    async ({ sort, backend, least, isPooled }) => {
      let library = await newLibrary();
      for (let after = 0; ; after++) {
        if (isPooled) library = await newLibrary();
        const A = library.SparseMatrix.fromCsc(stored);
        const { x, error, hasFailed, held, leaked } = withFailure(library, sort, after, () => use(library, A, backend));
        if (hasFailed && (error || sort === 'shared buffers')) expect(error?.code, error?.stack).toBe('TOO_LARGE');
        else expect(distance(x, known)).toBeLessThan(1e-12);
        expect(leaked, error?.stack).toBe(0);
        expect(distance(use(library, A, backend), known)).toBeLessThan(1e-12);
        if (hasFailed) continue;
        expect(after).toBeGreaterThanOrEqual(least);
        expect(held).toBeGreaterThan(0);
        return;
      }
    },
  );
});
