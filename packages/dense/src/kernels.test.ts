import { describe, expect, test } from 'vitest';
import { allBackends } from './backend';
import { part, rowMajor } from './block';
import { HybridCholesky } from './hybrid-cholesky';
import { GATHER, LOWER, NONE, OVERWRITE, PLAIN, SCATTER, SCATTER_ADD } from './kernels';
import { expectClose, random, table, times, transposed, triangle, workbench } from './packed.fixture';

const SIZES = [0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 13, 16, 17, 23, 24, 25, 33, 50];

describe.each(allBackends())('$instructionSet', (backend) => {
  const { strip } = backend;
  const bench = workbench(backend);
  const { kernels, put, vector, indices } = bench;
  const next = random(1);
  const choose = (list) => list[Math.floor(((next() + 1) / 2) * list.length)];
  const eachShape = (check) => {
    for (const m of SIZES) {
      for (const n of SIZES) {
        bench.reset();
        check(m, n);
      }
    }
  };
  const blockDiagonal = (k) => {
    const pairs = [];
    for (let p = 0; p < k; p++) pairs.push(2 + next(), p + 1 < k && !pairs[2 * p - 1] && next() > 0 ? 4 : 0);
    const d = table(k, k, (i, j) =>
      i === j ? pairs[2 * i] : Math.abs(i - j) === 1 ? pairs[2 * Math.min(i, j) + 1] : 0,
    );
    return { at: vector(pairs).at, d };
  };

  test.each([0, LOWER, OVERWRITE, LOWER | OVERWRITE, PLAIN, PLAIN | OVERWRITE])('gemm with flags %i', (flags) => {
    eachShape((m, n) => {
      const k = choose([0, 1, 2, 3, 5, 10, 63, 64, 65, 255, 256, 257]);
      const [a, b, c] = [table(m, k, next), table(n, k, next), table(m, n, next)];
      const from = choose([0, 0, 1, 6]);
      const pivots = !(flags & PLAIN) && k < 100 === next() > -0.8 ? blockDiagonal(k) : undefined;
      const [A, B, C] = [put(a, k), flags & PLAIN ? put(transposed(b, k), n) : put(b, k), put(c, n)];
      kernels.gemm(C.at, C.stride, A.at, A.stride, B.at, B.stride, m, n, k, flags, pivots?.at ?? NONE, from);
      const product = times(pivots ? times(a, pivots.d) : a, b);
      const kept = (i, j) => j < from || (flags & LOWER && j > i);
      const expected = table(m, n, (i, j) =>
        kept(i, j) ? c[i][j] : (flags & OVERWRITE ? 0 : c[i][j]) - product[i][j],
      );
      expectClose(C.read(), expected, (i, j) => !(flags & LOWER) || j <= i || j >= i + strip);
    });
  });

  test.each(['trsm', 'trsmPlain'])('%s', (name) => {
    eachShape((m, n) => {
      const [l, x] = [triangle(n, next), table(m, n, next)];
      const [L, B] = [put(l, n), put(times(x, name === 'trsm' ? l : transposed(l, n)), n)];
      kernels[name](B.at, B.stride, m, L.at, L.stride, n);
      expectClose(B.read(), x);
    });
  });

  test('trsm from a column leaves out what lies before it', () => {
    eachShape((m, n) => {
      const from = Math.min(n, choose([1, 3, 9]));
      const l = triangle(n, next);
      const x = table(m, n, next);
      const rest = table(n, n, (i, j) => (j < from ? Number(i === j) : l[i][j]));
      const [L, B] = [put(l, n), put(times(x, rest), n)];
      kernels.trsm(B.at, B.stride, m, L.at, L.stride, n, from);
      expectClose(B.read(), x);
    });
  });

  const lowerOf = (rows, n) => rows.map((row, i) => row.slice(0, n).map((value, j) => (j <= i ? value : Number.NaN)));

  test.each([false, true])(
    'eliminate recovers known factors, and stops at a large multiplier (two sides: %s)',
    (twoSides) => {
      eachShape((below, n) => {
        const m = n + below;
        const pairs = [];
        for (let p = 0; p < n; p++) pairs.push(2 + next(), 0);
        // A 2×2 pivot with a zero diagonal cannot be taken for two small ones.
        for (let p = 0; !twoSides && p + 1 < n; p += 2 + choose([0, 1, 5])) pairs.splice(2 * p, 3, 0, 3, 0);
        const d = table(n, n, (i, j) =>
          i === j ? pairs[2 * i] : Math.abs(i - j) === 1 ? pairs[2 * Math.min(i, j) + 1] : 0,
        );
        const unit = () =>
          table(m, n, (i, j) => (i > j && !(i === j + 1 && pairs[2 * j + 1]) ? next() / n : Number(i === j)));
        const l = unit();
        const u = twoSides ? unit() : l;
        const stop = below > 0 && next() > 0 ? pairs.findLastIndex((value, k) => k % 2 === 0 && value !== 0) / 2 : -1;
        if (stop === n - 1 && stop >= 0) u[m - 1][stop] = 101;
        const L = put(lowerOf(times(times(l, d), u), n), n);
        const U = twoSides ? put(lowerOf(times(times(u, d), l), n), n) : L;
        const pivots = vector(pairs.map(() => 7));
        const done = kernels.eliminate(L.at, U.at, L.stride, m, m, 0, n, pivots.at, 0.01, 0);
        expect(done).toBe(stop === n - 1 && stop >= 0 ? stop : n);
        expectClose([pivots.read()], [pairs], (_, k) => k < 2 * done);
        for (const [side, expected] of [
          [L, l],
          [U, u],
        ])
          expectClose(side.read(), expected, (i, j) => j <= i && j < done);
      });
    },
  );

  test.each(['rows', 'columns', 'both'])('interchange of %s, and largestRow', (what) => {
    eachShape((below, n) => {
      if (n < 2) return;
      const m = n + below;
      const q = choose([1, n >> 1 || 1, n - 1]);
      const p = choose([0, q >> 1, q - 1]);
      const some = table(m, m, next);
      const a = what === 'both' ? table(m, m, (i, j) => some[i][j] + some[j][i]) : some;
      const L = put(lowerOf(a, n), n);
      const U = what === 'both' ? L : put(lowerOf(transposed(a, m), n), n);
      const column = a.map((row) => Math.abs(row[0]));
      expect(kernels.largestRow(L.at, L.stride, q, m)).toBe(column.indexOf(Math.max(...column.slice(q)), q));
      kernels.interchange(...(what === 'columns' ? [U.at, L.at] : [L.at, U.at]), L.at, L.stride, m, p, q);
      const swap = (k) => (k === p ? q : k === q ? p : k);
      const expected = table(m, m, (i, j) => a[what === 'columns' ? i : swap(i)][what === 'rows' ? j : swap(j)]);
      expectClose(L.read(), expected, (i, j) => j <= i && j < n);
      expectClose(U.read(), transposed(expected, m), (i, j) => j < i && j < n);
    });
  });

  test.each([false, true])('hybrid Cholesky recovers a known factor (unit: %s)', (unit) => {
    eachShape((below, n) => {
      const l = [...triangle(n, next), ...table(below, n, next)];
      const d = l.slice(0, n).map((row, j) => (unit ? choose([-2, 3]) : row[j] ** 2));
      if (unit) for (let j = 0; j < n; j++) l[j][j] = 1;
      const a = times(
        l,
        table(n, n, (i, j) => l[i][j] * (unit ? d[j] : 1)),
      );
      const A = put(
        table(n + below, n, (i, j) => (i < j ? 0 : a[i][j])),
        n,
      );
      const D = vector(new Array(2 * n).fill(Number.NaN));
      const hybrid = new HybridCholesky(kernels, strip, choose([1, 3, 5, 8, 64]), unit);
      expect(hybrid.factorize(A.at, A.stride, n + below, n, D.at, NONE)).toBe(-1);
      expectClose(A.read(), l);
      expectClose([D.read()], [d.flatMap((pivot) => [pivot, 0])]);
    });
  });

  test.each([0, -1, Number.NaN, Number.POSITIVE_INFINITY])('Cholesky names the column whose pivot is %d', (bad) => {
    for (let column = 0; column < 20; column++) {
      bench.reset();
      const A = put(
        table(20, 20, (i, j) => (i !== j ? 0 : i === column ? bad : 1)),
        20,
      );
      const hybrid = new HybridCholesky(kernels, strip, 6, false);
      expect(hybrid.factorize(A.at, A.stride, 20, 20, vector(new Array(40)).at, NONE)).toBe(column);
    }
  });

  test('guards replace the pivots that are too small or of the wrong sign', () => {
    const A = put(
      table(4, 4, (i, j) => (i === j ? [2, 0, 3, -4][i] : 0)),
      4,
    );
    const [D, guards] = [vector(new Array(8)), vector([0.5, 7, 0.5, 7, 0.5, -7, 0.5, -7])];
    expect(kernels.factorColumns(A.at, A.stride, 4, 0, 4, D.at, guards.at, 1)).toBe(-1);
    expect(D.read()).toEqual([2, 0, 7, 0, -7, 0, -4, 0]);
    expect(guards.read()).toEqual([0, 7, 7, 7, -10, -7, 0, -7]);
  });

  test('divide, largest and copy', () => {
    eachShape((m, n) => {
      const [x, pivots] = [table(m, n, next), blockDiagonal(n)];
      const [X, Y] = [put(times(x, pivots.d), n), put(table(m, n, next), n, 0)];
      kernels.divide(X.at, X.stride, m, n, pivots.at);
      kernels.copy(Y.at, Y.stride, X.at, X.stride, m, n);
      expectClose(Y.read(), x);
      expect(kernels.largest(X.at, X.stride, m, n)).toBeCloseTo(Math.max(0, ...x.flat().map(Math.abs)), 12);
    });
    expect(kernels.largest(put([[1, Number.NaN, 2]], 3).at, 0, 1, 3)).toBeNaN();
  });

  test('assemble', () => {
    const [target, values] = [vector([9, 9, 9, 9, 9, 9]), vector([1, 2, 3])];
    kernels.assemble(target.at, 5, indices([3, 0, 1, 2]), 2, values.at, 3);
    expect(target.read()).toEqual([0, 3, 0, 1, 0, 9]);
  });

  test('extendAdd', () => {
    eachShape((m, skipped) => {
      let row = choose([-1, -1, 0]);
      const local = Array.from({ length: m }, (_, r) => (row += r === skipped || next() > 0.9 ? 3 : 1));
      const [child, parent] = [table(m, m, next), table(row + 1, row + 1, next)];
      const [C, P] = [put(child, m), put(parent, row + 1)];
      const [top, bottom, from, to] = [choose([0, 0, 3]), m - choose([0, 0, 2]), choose([0, 0, 5]), m - choose([0, 6])];
      kernels.extendAdd(P.at, P.stride, C.at, C.stride, indices(local), top, bottom, from, to);
      for (let r = top; r < bottom; r++) {
        for (let c = from; c < to && c <= r; c++) parent[local[r]][local[c]] += child[r][c];
      }
      expect(P.read()).toEqual(parent);
    });
  });

  test('forward and backward', () => {
    eachShape((m, n) => {
      const pivots = n % strip === 0 ? n + choose([0, 3, 9]) : n;
      const top = [...triangle(n, next), ...table(pivots - n, n, next)];
      const below = table(m, n, next);
      const L = put([...top, ...table((strip - (pivots % strip)) % strip, n, () => 0), ...below], n, 0);
      const order = choose([true, false]) ? below.map((_, r) => m - 1 - r) : undefined;
      const rows = order ? indices(order) : NONE;
      const spread = (values) => (order ? values.toReversed() : values);
      const [x, y] = [table(1, pivots, next)[0], table(1, m, next)[0]];
      const [head, rest] = [x.slice(0, n), x.slice(n)];

      const X = vector(times([head], top)[0]);
      const Y = vector(spread(times([head], below)[0]));
      kernels.forward(L.at, n, pivots, m, X.at, Y.at, rows);
      expectClose([X.read(), Y.read()], [[...head, ...rest.map(() => 0)], y.map(() => 0)]);

      const Z = vector([...times([[...x, ...y]], transposed([...top, ...below], n))[0], ...rest]);
      kernels.backward(L.at, n, pivots, m, Z.at, vector(spread(y)).at, rows);
      expectClose([Z.read()], [x]);

      const [B, P, Q] = [put(below, n, 0), vector(spread(times([head], below)[0])), vector(head)];
      kernels.forward(B.at, n, 0, m, Q.at, P.at, rows);
      expectClose([Q.read(), P.read()], [head, y.map(() => 0)]);
      const R = vector(times([y], transposed(below, n))[0]);
      kernels.backward(B.at, n, 0, m, R.at, vector(spread(y)).at, rows);
      expectClose([R.read()], [head.map(() => 0)]);
    });
  });

  test.each([1, strip, 3 * strip])('moveRows of width %i', (width) => {
    const x = table(5, width, next);
    const [X, W, rows] = [vector(x.flat()), put(table(width, 2, next), 2), indices([4, 1])];
    kernels.moveRows(GATHER, X.at, width, rows, 2, W.at, W.stride, strip);
    expect(W.read()).toEqual(transposed([x[4], x[1]], width));
    kernels.moveRows(SCATTER_ADD, X.at, width, rows, 2, W.at, W.stride, strip);
    kernels.moveRows(SCATTER, X.at, width, NONE, 1, W.at, W.stride, strip);
    expect(X.read()).toEqual([x[4], x[1].map((v) => 2 * v), x[2], x[3], x[4].map((v) => 2 * v)].flat());
  });

  test('dots and mix', () => {
    for (const n of [0, 1, 2, 3, 5].map((strips) => strips * strip)) {
      for (const k of SIZES.slice(0, 10)) {
        bench.reset();
        const [v, [x], [y]] = [table(k, n, next), table(1, k, next), table(1, n, next)];
        const [V, X, Y, out] = [v.flatMap((column) => [...column, Number.NaN]), x, y, x].map(vector);
        kernels.dots(out.at, Y.at, V.at, n + 1, n, k);
        expectClose([out.read()], times([y], v));
        kernels.mix(Y.at, X.at, V.at, n + 1, n, k);
        expectClose([Y.read().map((sum, i) => sum - y[i])], times([x], transposed(v, n)));
      }
    }
  });

  test.runIf(backend.name === 'native')('the addon refuses operands outside the heap', () => {
    const end = bench.doubles.length;
    const [ok, far] = [vector(new Array(64).fill(1)).at, indices([0, 2 ** 30])];
    const calls = [
      () => kernels.gemm(end - 3, 0, ok, 0, ok, 0, 1, 1, 1, 0, NONE, 0),
      () => kernels.gemm(ok, 2 ** 29, ok, 0, ok, 0, 9, 1, 1, 0, NONE, 0),
      () => kernels.gemm(ok, 0, -4, 0, ok, 0, 1, 1, 1, 0, NONE, 0),
      () => kernels.gemm(ok, 0, ok, 0, ok, 0, 1, 1, Number.NaN, 0, NONE, 0),
      () => kernels.trsm(ok, 0, 1, end, 0, 1),
      () => kernels.factorColumns(ok, 0, 1, 0, 1, end - 1, NONE, 0),
      () => kernels.divide(ok, 0, 1, 1, end),
      () => kernels.largest(ok, 0, 1, end),
      () => kernels.copy(end, 0, ok, 0, 1, 1),
      () => kernels.assemble(ok, 4, far, 1, ok, 4),
      () => kernels.extendAdd(ok, 8, ok, 8, far, 0, 2, 0, 2),
      () => kernels.forward(ok, 1, 1, 2, ok, ok, far),
      () => kernels.backward(ok, 1, 1, 2, ok, ok, 2 * end),
      () => kernels.dots(ok, ok, ok, end, strip, 2),
      () => kernels.mix(end - 1, ok, ok, 0, strip, 1),
      () => kernels.mix(ok, ok, ok, 0, 1, 1),
      () => kernels.moveRows(SCATTER, ok, 1, far, 2, ok, 0, 1),
      () => kernels.pack(ok, rowMajor(new Float64Array(3), 2, 2)),
      () => kernels.pack(ok, part(rowMajor(new Float64Array(4), 2, 2), 1, 0, 2, 2)),
      () => kernels.unpack(ok, part(rowMajor(new Float64Array(4), 2, 2), 0, -1, 2, 2), 0),
      () => kernels.unpack(ok, rowMajor(new Float32Array(8), 2, 2), 0),
    ];
    for (const call of calls) expect(call, String(call)).toThrow(RangeError);
  });
});
