// Properties of both methods that pivot, against dense references. Tiles are tiny, so delays cross tiles and fronts.
import { backwardError, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { analyze, analyzeSync, factorize, factorizeSync } from '../../index';
import {
  assembled,
  BACKENDS,
  dense,
  denseDeterminant,
  denseInverse,
  distance,
  eachEdge,
  failure,
  general,
  generator,
  indefinite,
  largestOf,
  norm1,
  product,
  randomVector,
  select,
  shuffled,
  sparse,
  times,
  transpose,
  unsymmetric,
} from '../../matrices.fixture';
import { plannedLabels } from '../../plan/sizes';

const KINDS = { ldl: { make: indefinite, store: sparse }, lu: { make: unsymmetric, store: general } };

function* problems(kind, backend, count) {
  for (let seed = 0; seed < count; seed++) {
    const random = generator(seed);
    const pick = (list) => list[Math.floor(list.length * random())];
    const n = pick([2, 4, 6, 8, 10, 16, 18, 34, 50, 70, 110]);
    const M = KINDS[kind].make(n, pick([1, 2, 3, 5, n]), random);
    const options = {
      kind,
      backend,
      blockSize: pick([4, 8, 8, 16, 64, undefined]),
      ordering: pick(['natural', 'auto', 'auto', 'rcm']),
      maxZeros: pick([0, undefined]),
      threads: pick([1, 1, 1, 1, 1, 2, 7]),
    };
    yield { M, n, options, random };
  }
}

function expectIdentity(factor, M) {
  const { L, D, U, permutation: p, scaling: r, columnPermutation: q = p, columnScaling: c = r } = factor.parts();
  const [lower, upper] = [dense(L), U ? dense(U) : transpose(dense(L))];
  const scaled = select(
    M.map((row, i) => row.map((value, j) => r[i] * value * c[j])),
    p,
    q,
  );
  const absolute = (X) => X.map((row) => row.map(Math.abs));
  const terms = largestOf(product(product(absolute(lower), absolute(dense(D))), absolute(upper)));
  expect(distance(product(product(lower, dense(D)), upper), scaled) * largestOf(scaled)).toBeLessThan(
    1e-15 * M.length * terms,
  );
  expect(lower.every((row, i) => row.every((value, j) => (i === j ? value === 1 : j < i || value === 0)))).toBe(true);
  expect(upper.every((row, i) => row.every((value, j) => j >= i || value === 0))).toBe(true);
  expect(largestOf(L.values)).toBeLessThanOrEqual(100 * (1 + 1e-12));
}

function pivotsOf(factor) {
  const { permutation, columnPermutation = permutation } = factor.parts();
  return [...permutation, ...columnPermutation];
}

/** Whether a dense elimination of M, with a factor's scaling and pivots, keeps each multiplier well under 100. */
function passes({ D, permutation: p, scaling: r, columnPermutation: q = p, columnScaling: c = r }, M) {
  let rest = select(
    M.map((row, i) => row.map((value, j) => r[i] * value * c[j])),
    p,
    q,
  );
  while (rest.length > 0) {
    const k = M.length - rest.length;
    const indices = [...rest.keys()];
    const pivots = indices.splice(0, k + 1 < M.length && D.get(k + 1, k) !== 0 ? 2 : 1);
    if (indices.length === 0) break;
    const inverse = denseInverse(select(rest, pivots));
    const [lower, upper] = [
      product(select(rest, indices, pivots), inverse),
      product(inverse, select(rest, pivots, indices)),
    ];
    if (!(largestOf([...lower, ...upper]) < 40)) return false;
    const update = product(lower, select(rest, pivots, indices));
    rest = select(rest, indices).map((row, i) => row.map((value, j) => value - update[i][j]));
  }
  return true;
}

describe.each(BACKENDS.flatMap((backend) => Object.keys(KINDS).map((kind) => [kind, backend])))(
  '%s on back end %s',
  (kind, backend) => {
    const { make, store } = KINDS[kind];

    test('the factors multiply to A, with multipliers of at most 100, and solve without refinement', async () => {
      let delayed = 0;
      for (const { M, n, options, random } of problems(kind, backend, 150)) {
        const factor = await factorize(store(M), options);
        expectIdentity(factor, M);
        const { sign, log } = denseDeterminant(M);
        expect(factor.determinantSign()).toBe(sign);
        expect(factor.logDeterminant()).toBeCloseTo(log, 5);
        for (const transposed of [false, true]) {
          const many = Array.from({ length: 1 + Math.floor(10 * random() ** 2) }, () => randomVector(n, random));
          const A = general(transposed ? transpose(M) : M);
          for (const [k, x] of (await factor.solve(many, { refine: false, transpose: transposed })).entries()) {
            expect(backwardError(A, x, many[k])).toBeLessThan(1e-11);
          }
        }
        delayed += factor.stats.delayed;
        factor.dispose();
      }
      expect(delayed).toBeGreaterThan(50);
    });

    test('x is the same, to its conditioning, after any permutation and any scaling by 10^±15', async () => {
      for (const { M, n, options, random } of problems(kind, backend, 150)) {
        const inverse = denseInverse(M);
        const b = randomVector(n, random);
        const units = () => Array.from({ length: n }, () => 10 ** (30 * random() - 15));
        const [p, r] = [shuffled(n, random), units()];
        const [q, c] = kind === 'lu' ? [shuffled(n, random), units()] : [p, r];
        const changed = select(M, p, q).map((row, i) => row.map((value, j) => r[i] * value * c[j]));
        const factor = await factorize(store(changed), options);
        const y = await factor.solve(p.map((i, k) => r[k] * b[i]));
        const x = [];
        for (const [k, j] of q.entries()) x[j] = y[k] * c[k];
        expect(distance(x, times(inverse, b))).toBeLessThan(1e-13 * norm1(M) * norm1(inverse));
        factor.dispose();
      }
    });

    test('a refactorization keeps the last pivots while they pass, where a fresh search takes others', async () => {
      let telling = 0;
      for (const { M: drawn, options, random } of problems(kind, backend, 60)) {
        // Diagonal entries that were too small for pivots become large enough, and the others drift by up to a tenth.
        const M = drawn.map((row, i) => row.map((value, j) => value || (i === j ? 1e-9 : 0)));
        const drift = randomVector(M.length, random).map((share) => 1 + share / 20);
        const next = M.map((row, i) => row.map((value, j) => (value === 1e-9 ? 0.1 : value * (drift[i] * drift[j]))));
        const analysis = analyzeSync(store(M), { ...options, threads: 1 });
        const [kept, fresh] = [
          await factorize(store(M), { ...options, analysis }),
          await factorize(store(next), { ...options, analysis }),
        ];
        const before = pivotsOf(kept);
        if (!passes(kept.parts(), next)) continue;
        await kept.refactorize(store(next));
        expect(pivotsOf(kept)).toEqual(before);
        expectIdentity(kept, next);
        if (String(pivotsOf(fresh)) !== String(before)) telling++;
      }
      expect(telling).toBeGreaterThan(5);
    });

    test('a refactorization finds other pivots when the last ones fail', async () => {
      for (const { M, n, options, random } of problems(kind, backend, 60)) {
        const other = make(n, 2, random);
        const union = store(M.map((row, i) => row.map((value, j) => (value || other[i][j] ? 1 : 0))));
        const factor = await factorize(store(M), {
          ...options,
          analysis: analyzeSync(union, { ...options, threads: 1 }),
        });
        const before = factor.parts();
        await factor.refactorize(store(M.map((row) => row.map((value) => 2 * value))));
        expect(factor.parts().permutation).toEqual(before.permutation);
        expect(factor.parts().columnPermutation).toEqual(before.columnPermutation);
        for (const next of [other, M, other.map((row) => row.map((value) => 1e20 * value))]) {
          await factor.refactorize(store(next));
          expectIdentity(factor, next);
          const b = randomVector(n, random);
          expect(backwardError(general(next), await factor.solve(b), b)).toBeLessThan(2e-15);
        }
        factor.dispose();
      }
    });

    /** A grid with each of three constraints stated 150 times. No repeated one finds a pivot before the root. */
    function manyDelays(side) {
      const n = side * side;
      const random = generator(side);
      const list = (add) => {
        for (let v = 0; v < n; v++) add(v, v, 4 + random());
        eachEdge(side, (v, w) => add(w, v, -1));
        for (let k = 0; k < 450; k++) for (const v of [k % 3, n - 1 - (k % 3)]) add(n + k, v, 1 + (k % 7));
      };
      const A = assembled(n + 450, list, true);
      // For an LU, the constraints are columns alone.
      return kind === 'ldl' ? A : general(dense(A).map((row, i) => (i < n ? row : row.fill(0))));
    }

    test('storage grows for delays that no plan foresaw, and the bits are the same on any number of threads', async () => {
      const A = manyDelays(18);
      const options = { kind, backend, allowSingular: true, blockSize: 16, deterministic: true };
      const many = [1, 2, 3].map((seed) => A.multiply(randomVector(A.cols, generator(seed))));
      const sequential = factorizeSync(A, options);
      expect(sequential.stats.rank).toBe(18 * 18 + (kind === 'ldl' ? 3 : 0));
      expect(sequential.stats.delayed).toBeGreaterThan(300);
      expect(sequential.solver.engine.store.rooms[0].size).toBeGreaterThan(
        4 * sequential.solver.engine.store.plan.room,
      );
      const expected = sequential.solveSync(many, { refine: false });
      expect(backwardError(A, expected[2], many[2])).toBeLessThan(1e-13);
      for (const threads of [2, 8]) {
        const factor = await factorize(A, { ...options, threads });
        expect(await factor.solve(many, { refine: false })).toEqual(expected);
        await factor.refactorize(A);
        expect(backwardError(A, await factor.solve(many[0]), many[0])).toBeLessThan(1e-14);
        factor.dispose();
      }
    });

    test('maxMemory holds for delays too', async () => {
      const A = manyDelays(18);
      const options = { kind, backend, allowSingular: true, blockSize: 16, threads: 1 };
      const { peakBytes } = factorizeSync(A, options).stats;
      const planned = analyzeSync(A, options).stats.peakBytes;
      expect(peakBytes).toBeGreaterThan(planned);
      const refusal = await failure(() => factorize(A, { ...options, maxMemory: planned }));
      expect(refusal).toMatchObject({ code: 'TOO_LARGE', message: expect.stringMatching(/delayed.*maxMemory/) });
      expect(refusal.bytes).toBeGreaterThan(planned);
      const nearly = await failure(() => factorize(A, { ...options, maxMemory: (planned + peakBytes) / 2 }));
      expect(factorizeSync(A, { ...options, maxMemory: nearly.bytes }).stats.peakBytes).toBeLessThanOrEqual(
        nearly.bytes,
      );
      expect(factorizeSync(A, { ...options, maxMemory: 1.5 * peakBytes }).stats.peakBytes).toBeLessThanOrEqual(
        1.5 * peakBytes,
      );
    });

    test('threads give way to delays, so a limit that serves one thread serves any number', async () => {
      const A = manyDelays(18);
      const options = { kind, backend, allowSingular: true, blockSize: 16 };
      const alone = factorizeSync(A, options);
      const maxMemory = (await analyze(A, { ...options, threads: 3 })).stats.peakBytes;
      expect(maxMemory).toBeGreaterThan(alone.stats.peakBytes);
      const factor = await factorize(A, { ...options, threads: 3, maxMemory });
      expect(factor.stats).toMatchObject({ threads: 1, rank: alone.stats.rank });
      expect(factor.stats.peakBytes).toBeLessThanOrEqual(maxMemory);
      const b = A.multiply(randomVector(A.cols, generator(1)));
      expect(backwardError(A, await factor.solve(b), b)).toBeLessThan(1e-14);
    });

    test('what a stopped subtree had taken does not count against maxMemory', () => {
      const A = manyDelays(18);
      const options = { kind, backend, allowSingular: true, threads: 1 };
      const factor = factorizeSync(A, options);
      factor.refactorizeSync(A);
      const maxMemory = 1.1 * factor.stats.peakBytes;
      expect(factorizeSync(A, { ...options, maxMemory }).stats.peakBytes).toBeLessThanOrEqual(maxMemory);
    });

    test('a wide dense front is factorized by a team, whose every round is traced', async () => {
      const n = 300;
      const M = make(n, n, generator(3));
      const factor = await factorize(store(M), { kind, backend, blockSize: 24, threads: 4, trace: true });
      const rounds = factor.trace().traceEvents.filter(({ name }) => name === 'panelTiles');
      expect(rounds.length).toBeGreaterThan(n / 24);
      const b = randomVector(n, generator(4));
      for (const x of [await factor.solve(b), ...(await factor.solve([b, b]))])
        expect(backwardError(general(M), x, b)).toBeLessThan(1e-15);
      if (kind === 'ldl') {
        const diagonal = denseInverse(M).map((row, i) => row[i]);
        expect(distance((await factor.selectedInverse()).diagonal, diagonal)).toBeLessThan(1e-8);
      }
    });
  },
);

describe('fill stays linear', () => {
  const expectLinear = (make, kind) => {
    const [small, large] = [2000, 20_000].map((size) => {
      const A = make(size);
      const factor = factorizeSync(A, { kind });
      const b = randomVector(A.cols, generator(1));
      expect(backwardError(A, factor.solveSync(b), b)).toBeLessThan(1e-14);
      return factor.stats.nnzL;
    });
    expect(large).toBeLessThan(13 * small);
  };

  test.each(['ldl', 'lu'])('%s of an optimal-control chain', (kind) => {
    const chain = (steps) =>
      assembled(
        3 * steps,
        (add) => {
          for (let k = 0; k < steps; k++) {
            add(2 * k, 2 * k, 1);
            add(2 * k + 1, 2 * k + 1, 1);
            add(2 * steps + k, 2 * k, -1);
            add(2 * steps + k, 2 * k + 1, 1 / steps);
            if (k > 0) add(2 * steps + k, 2 * k - 2, 1 - 1 / steps);
          }
        },
        true,
      );
    expectLinear(chain, kind);
  });

  test.each(['ldl', 'lu'].flatMap((kind) => [1, 1e-9, 1e9].map((weight) => [kind, weight])))(
    '%s of a free chain with dense rows of weight %d',
    (kind, weight) => {
      const chain = (n) =>
        assembled(
          n + 3,
          (add) => {
            for (let v = 0; v < n; v++) {
              add(v, v, v === 0 || v === n - 1 ? 1 : 2);
              if (v > 0) add(v, v - 1, -1);
              for (let row = 0; row < 3; row++) add(n + row, v, weight * Math.cos((row * Math.PI * (v + 0.5)) / n));
            }
          },
          true,
        );
      expectLinear(chain, kind);
    },
  );

  test.each(['ldl', 'lu'])('%s: a border adds little to a grid', (kind) => {
    const n = 60 * 60;
    const entriesWith = (order, more) => {
      const A = assembled(
        order,
        (add) => {
          eachEdge(60, (v, w) => [add(v, v, 1), add(w, w, 1), add(w, v, -1)]);
          more(add);
        },
        true,
      );
      return factorizeSync(A, { kind }).stats.nnzL;
    };
    const bordered = entriesWith(n + 1, (add) => Array.from({ length: n }, (_, v) => add(n, v, 1 / n)));
    expect(bordered).toBeLessThan(1.1 * entriesWith(n, (add) => add(0, 0, 1)) + 2 * n);
  });
});

test.each([1, 1e-14, 1e-16, 1e-26, 1e26])('two tied masses of %d have their solution and inertia', (m) => {
  const A = SparseMatrix.fromDense([
    [m, 0, 1],
    [0, m, -1],
    [1, -1, 0],
  ]);
  for (const options of [{ kind: 'ldl' }, { kind: 'ldl', allowSingular: true }, { kind: 'lu' }]) {
    const factor = factorizeSync(A, options);
    expect(
      distance(
        factor.solveSync([3 * m, m, 0]).map((value, i) => value / [2, 2, m][i]),
        [1, 1, 1],
      ),
    ).toBeLessThan(1e-14);
    if (options.kind === 'ldl') expect(factor.inertia()).toEqual({ positive: 2, negative: 1, zero: 0 });
  }
});

test.each([1, 3])(
  'pivots that are delayed through a whole chain outgrow their labels, on %i threads',
  async (threads) => {
    const half = 120;
    const add = (put) => {
      for (let k = 0; k < half; k++) {
        if (k > 0) put(k, k - 1, 1e-9 * Math.cos(k));
        put(half + k, k, 1);
        put(half + k, half + k, 1);
      }
      for (let k = 1; k < half; k++) put(half + k, half + k - 1, 1);
    };
    const A = assembled(2 * half, add, true);
    const factor = await factorize(A, { kind: 'ldl', ordering: 'natural', maxZeros: 0, blockSize: 16, threads });
    const b = randomVector(A.cols, generator(1));
    for (let round = 0; round < 2; round++) {
      expect(factor.inertia()).toEqual({ positive: half, negative: half, zero: 0 });
      expect(backwardError(A, await factor.solve(b, { refine: false }), b)).toBeLessThan(1e-14);
      await factor.refactorize(A);
    }
    const { rooms, fronts } = factor.solver.engine.store;
    for (const labels of rooms.slice(1)) expect(labels.size).toBeGreaterThan(plannedLabels(fronts) + 16);
    factor.dispose();
  },
);
