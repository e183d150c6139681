import { describe, expect, test } from 'vitest';
import { allBackends } from './backend';
import { expectClose, random, table, times, triangle } from './packed.fixture';
import { tileKernelsOn } from './tiles';

const flat = (rows) => Float64Array.from(rows.flat());
const rowsOf = (tile, m, n) => table(m, n, (i, j) => tile[i * n + j]);
const SHAPES = [
  [0, 0, 0],
  [1, 1, 1],
  [2, 3, 0],
  [3, 2, 5],
  [10, 5, 50],
  [50, 65, 3],
  [63, 129, 20],
  [215, 230, 200],
];

describe.each(allBackends())('tiles on $instructionSet', (backend) => {
  const { potrf, trsm, syrk, gemm, packed } = tileKernelsOn(backend);
  const next = random(2);

  test.each(SHAPES)('gemm and syrk, %i × %i × %i', (m, n, k) => {
    const [a, b, c, s] = [table(m, k, next), table(n, k, next), table(m, n, next), table(m, m, next)];
    const [C, S, ab, aa] = [flat(c), flat(s), times(a, b), times(a, a)];
    gemm(flat(a), flat(b), C, m, n, k);
    syrk(flat(a), S, m, k);
    expectClose(
      rowsOf(C, m, n),
      table(m, n, (i, j) => c[i][j] - ab[i][j]),
    );
    expectClose(
      rowsOf(S, m, m),
      table(m, m, (i, j) => s[i][j] - (j <= i ? aa[i][j] : 0)),
    );
  });

  test.each(SHAPES)('potrf and trsm ignore the upper triangle, %i × %i', (m, n) => {
    const [l, x] = [triangle(n, next), table(m, n, next)];
    const a = times(l, l);
    const [A, B] = [flat(table(n, n, (i, j) => (j > i ? Number.NaN : a[i][j]))), flat(times(x, l))];
    potrf(A, n);
    trsm(A, B, m, n);
    expectClose(rowsOf(A, n, n), l, (i, j) => j <= i);
    expect(A.filter(Number.isNaN).length).toBe(Math.abs((n * (n - 1)) / 2));
    expectClose(rowsOf(B, m, n), x);
  });

  test.each([...SHAPES, [8, 16, 24], [24, 7, 8], [7, 24, 9], [264, 256, 264]])(
    'packed tiles give the same, %i × %i × %i',
    (m, n, k) => {
      const l = triangle(n, next);
      const given = {
        a: table(m, k, next),
        b: table(n, k, next),
        c: table(m, n, next),
        s: table(m, m, next),
        l: times(l, l),
      };
      const sizes = { a: [m, k], b: [n, k], c: [m, n], s: [m, m], l: [n, n] };
      const [plain, kept] = [{ potrf, trsm, syrk, gemm }, packed].map((kernels) => {
        const tiles = Object.fromEntries(Object.entries(given).map(([name, rows]) => [name, flat([...rows, [7]])]));
        for (const name in tiles) kernels.pack?.(tiles[name], ...sizes[name]);
        kernels.gemm(tiles.a, tiles.b, tiles.c, m, n, k);
        kernels.syrk(tiles.a, tiles.s, m, k);
        kernels.potrf(tiles.l, n);
        kernels.trsm(tiles.l, tiles.c, m, n);
        for (const name in tiles) kernels.unpack?.(tiles[name], ...sizes[name]);
        return tiles;
      });
      for (const [name, size] of Object.entries(sizes)) {
        expectClose(
          rowsOf(kept[name], ...size),
          rowsOf(plain[name], ...size),
          (i, j) => j <= i || !'sl'.includes(name),
        );
        expect(kept[name].at(-1)).toBe(7);
      }
    },
  );

  test('bad packed tiles are named', () => {
    const both = new Float64Array(100);
    expect(() => packed.gemm(both, both, both.subarray(36), 8, 8, 8)).toThrow(/overlaps/);
    expect(() => packed.pack(both, 16, 8)).toThrow(/at least 16 × 8/);
    const l = flat(table(8, 8, (i, j) => (j <= i && i !== 5 ? 1 : 0)));
    packed.pack(l, 8, 8);
    expect(() => packed.trsm(l, both, 8, 8)).toThrow(expect.objectContaining({ code: 'SINGULAR', index: 5 }));
  });

  test('bad tiles are named and left as they were', () => {
    const tile = Float64Array.of(1, 2, 2, 1);
    expect(() => potrf(tile, 2)).toThrow(expect.objectContaining({ code: 'NOT_POSITIVE_DEFINITE', index: 1 }));
    expect(() => trsm(Float64Array.of(1, 0, 1, 0), tile, 2, 2)).toThrow(
      expect.objectContaining({ code: 'SINGULAR', index: 1 }),
    );
    expect(() => gemm(tile, tile, tile, 2, 3, 2)).toThrow(/B must be a Float64Array of at least 3 × 2/);
    expect(() => potrf(tile, 1.5)).toThrow(/whole numbers/);
    expect([...tile]).toEqual([1, 2, 2, 1]);
  });
});
