// LU with partial pivoting: Toledo's recursion on the columns, down to narrow panels that Crout's method factorizes.
import { invalid, type TaskfrontError } from '@taskfront/errors';
import type { Areas } from './areas';
import { type Block, part, transposed } from './block';
import { multiply } from './block-product';
import { solve } from './block-solve';
import { NONE, OVERWRITE, packedOffset, roundUp } from './kernels';

/** Columns of a panel. Each pivot passes over it, so it should stay in cache; narrower ones are packed more often. */
export const PANEL_WIDTH = 16;
/** Below this, a pivot's reciprocal may overflow. */
const LEAST_NORMAL = 2 ** -1022;

/** Interchanges two rows of a row-major block. */
export function swapRows({ tile, start, cols, down }: Block, p: number, q: number): void {
  if (p === q) return;
  for (let i = start + p * down, j = start + q * down, end = i + cols; i < end; i++, j++) {
    const kept = tile[i];
    tile[i] = tile[j];
    tile[j] = kept;
  }
}

const notFinite = (): TaskfrontError =>
  invalid('A holds NaN or an infinity, or its factors overflow. Check its entries, or scale it down.');

/** P A = L U in place, for a row-major A that is not empty. A zero pivot leaves a zero column of L. */
export function factorizeLu(areas: Areas, A: Block, pivots: Int32Array): void {
  const { tile, start, rows: m, cols: n, down } = A;

  /** Brings the columns [middle, to) up to date with the finished columns [from, middle). */
  function update(from: number, middle: number, to: number): void {
    const [k, width] = [middle - from, to - middle];
    const U = part(A, from, middle, k, width);
    solve(areas, part(A, from, from, k, k), U, true, true);
    if (middle === m) return;
    multiply(areas, part(A, middle, from, m - middle, k), U, part(A, middle, middle, m - middle, width), -1, 1);
  }

  function factorize(from: number, to: number): void {
    if (to - from > PANEL_WIDTH) {
      const middle = from + roundUp((to - from) / 2, PANEL_WIDTH);
      factorize(from, middle);
      update(from, middle, to);
      factorize(middle, to);
      return;
    }
    factorizePanel(areas, part(A, from, from, m - from, to - from), pivots.subarray(from));
    const [left, right] = [part(A, 0, 0, m, from), part(A, 0, to, m, n - to)];
    for (let j = from; j < to; j++) {
      pivots[j] += from;
      swapRows(left, j, pivots[j]);
      swapRows(right, j, pivots[j]);
    }
  }

  factorize(0, Math.min(m, n));
  if (n <= m) return;
  update(0, m, n);
  // No panel has seen these columns. What is not finite in one has spread to its last row.
  for (let j = m; j < n; j++) if (!Number.isFinite(tile[start + (m - 1) * down + j])) throw notFinite();
}

/**
 * The kernels work on whole strips. So each finished row leaves the packed panel for a column of `top`, and zeros take
 * its place. `top` is then Uᵀ as GEMM reads it.
 */
function factorizePanel(areas: Areas, A: Block, pivots: Int32Array): void {
  const { rows: m, cols: n } = A;
  areas.fit([m, n], [n, n], [2, 1]);
  const [panel, top, divisor] = [areas.at(0), areas.at(1), areas.at(2)];
  const { kernels, doubles } = areas.heap;
  const { strip } = areas.backend;
  const stride = n * strip;

  function divide(column: number, by: number): void {
    doubles[divisor] = by;
    kernels.divide(column, stride, m, 1, divisor);
  }

  kernels.pack(panel, A);
  doubles.fill(0, top, divisor);
  for (let j = 0; j < n; j++) {
    const column = panel + j * strip;
    // A(:, j) −= L(:, 0…j) U(0…j, j)
    if (j > 0) kernels.gemm(panel, stride, panel, stride, top, stride, m, j + 1, j, 0, NONE, j);
    pivots[j] = kernels.largestRow(column, stride, j, m);
    const here = panel + packedOffset(j, 0, n, strip);
    const there = panel + packedOffset(pivots[j], 0, n, strip);
    for (let c = 0; c < n; c++) {
      const target = top + packedOffset(c, 0, n, strip);
      let entry = doubles[there + c * strip];
      // U(j, c) = A(j, c) − L(j, 0…j) U(0…j, c)
      if (c > j)
        for (let p = 0; p < j; p++) entry -= doubles[top + packedOffset(p, j, n, strip)] * doubles[target + p * strip];
      doubles[target + j * strip] = entry;
      doubles[there + c * strip] = doubles[here + c * strip];
      doubles[here + c * strip] = 0;
    }
    const pivot = doubles[top + packedOffset(j, j, n, strip)];
    const isTiny = Math.abs(pivot) < LEAST_NORMAL;
    if (isTiny) divide(column, LEAST_NORMAL);
    divide(column, isTiny ? pivot / LEAST_NORMAL : pivot);
  }
  if (!Number.isFinite(Math.max(kernels.largest(panel, stride, m, n), kernels.largest(top, stride, n, n))))
    throw notFinite();
  kernels.unpack(panel, A, OVERWRITE);
  kernels.unpack(top, transposed(part(A, 0, 0, n, n)), OVERWRITE);
}
