// Goto's blocking around the GEMM kernel, for blocks of any size. Its scratch does not grow with them.
import type { Areas } from './areas';
import { type Block, part, transposed } from './block';
import { NONE, OVERWRITE, roundUp } from './kernels';

/** Columns of A a pass: deeper saves passes over C, shallower keeps the operands in the caches. */
export const DEPTH = 256;
/** Rows of A that are packed at a time. They stay in L2 while all of B passes. */
export const HEIGHT = 96;
/** Columns of B that are packed at a time: more pack A less often, fewer keep B and the product in the caches. */
export const WIDTH = 768;

/** Splits evenly, so that no pass is thin. */
const stepFor = (size: number, most: number): number => roundUp(size / Math.ceil(size / most), 8);

/** C ← α A B + β C. None of them is empty. */
export function multiply(areas: Areas, A: Block, B: Block, C: Block, alpha: number, beta: number): void {
  if (C.across !== 1) {
    multiply(areas, transposed(B), transposed(A), transposed(C), alpha, beta);
    return;
  }
  const [height, width, depth] = [Math.min(C.rows, HEIGHT), stepFor(C.cols, WIDTH), stepFor(A.cols, DEPTH)];
  areas.fit([height, depth], [width, depth], [width, height]);
  const [a, b, c] = [areas.at(0), areas.at(1), areas.at(2)];
  const { kernels } = areas.heap;
  const { strip } = areas.backend;
  for (let col = 0; col < C.cols; col += width) {
    const n = Math.min(width, C.cols - col);
    for (let p = 0; p < A.cols; p += depth) {
      const k = Math.min(depth, A.cols - p);
      kernels.pack(b, transposed(part(B, p, col, k, n)));
      for (let row = 0; row < C.rows; row += height) {
        const m = Math.min(height, C.rows - row);
        kernels.pack(a, part(A, row, p, m, k));
        // This is −(A B)ᵀ, whose strips run along the rows of C, and so unpack as whole vectors.
        kernels.gemm(c, m * strip, b, k * strip, a, k * strip, n, m, k, OVERWRITE, NONE, 0);
        kernels.unpack(c, transposed(part(C, row, col, m, n)), 0, -alpha, p === 0 ? beta : 1);
      }
    }
  }
}
