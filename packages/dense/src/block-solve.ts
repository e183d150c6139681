// Triangular solves on blocks of any size, by halving the triangle until the TRSM kernels can keep it in cache.
import type { Areas } from './areas';
import { type Block, part, transposed } from './block';
import { multiply } from './block-product';
import { OVERWRITE, packedOffset, roundUp } from './kernels';

/** The largest triangle that is packed whole: larger ones pack B less often, smaller ones stay in L2. */
export const LARGEST_TRIANGLE = 256;
/** Columns of B that are packed at a time: whole register tiles, which stay in L2 beside the triangle. */
export const COLUMNS_A_PASS = 48;

/** B ← T⁻¹ B. Neither is empty. */
export function solve(areas: Areas, T: Block, B: Block, isLower: boolean, unit: boolean): void {
  const n = T.rows;
  if (n <= LARGEST_TRIANGLE) {
    solvePacked(areas, T, B, isLower, unit);
    return;
  }
  const half = roundUp(n / 2, 8);
  // The half that does not depend on the other comes first.
  const [first, second] = isLower ? [0, half] : [n - half, 0];
  const [solved, rest] = [part(B, first, 0, half, B.cols), part(B, second, 0, n - half, B.cols)];
  solve(areas, part(T, first, first, half, half), solved, isLower, unit);
  multiply(areas, part(T, second, first, n - half, half), solved, rest, -1, 1);
  solve(areas, part(T, second, second, n - half, n - half), rest, isLower, unit);
}

/** The kernels solve from the right with a lower L, and use nothing above its diagonal: Bᵀ ← Bᵀ L⁻ᵀ or Bᵀ L⁻¹. */
function solvePacked(areas: Areas, T: Block, B: Block, isLower: boolean, unit: boolean): void {
  const n = T.rows;
  areas.fit([n, n], [COLUMNS_A_PASS, n]);
  const [l, x] = [areas.at(0), areas.at(1)];
  const { kernels, doubles } = areas.heap;
  const { strip } = areas.backend;
  kernels.pack(l, isLower ? T : transposed(T));
  if (unit) for (let j = 0; j < n; j++) doubles[l + packedOffset(j, j, n, strip)] = 1;
  for (let col = 0; col < B.cols; col += COLUMNS_A_PASS) {
    const X = transposed(part(B, 0, col, n, Math.min(COLUMNS_A_PASS, B.cols - col)));
    kernels.pack(x, X);
    if (isLower) kernels.trsm(x, n * strip, X.rows, l, n * strip, n);
    else kernels.trsmPlain(x, n * strip, X.rows, l, n * strip, n);
    kernels.unpack(x, X, OVERWRITE);
  }
}
