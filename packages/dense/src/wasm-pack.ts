// WebAssembly cannot reach a caller's array, so JavaScript packs for it, in strips of four rows. See Packer in kernels.ts.
import type { Block } from './block';
import { LOWER, OVERWRITE } from './kernels';

export function pack(heap: Float64Array, x: number, { tile, start, rows, cols, down, across }: Block): void {
  const whole = rows - (rows % 4);
  for (let row = 0; row < whole; row += 4) {
    for (let j = 0, at = start + row * down; j < cols; j++, at += across, x += 4) {
      heap[x] = tile[at];
      heap[x + 1] = tile[at + down];
      heap[x + 2] = tile[at + 2 * down];
      heap[x + 3] = tile[at + 3 * down];
    }
  }
  for (let j = 0; whole < rows && j < cols; j++) {
    for (let i = whole; i < whole + 4; i++) heap[x++] = i < rows ? tile[start + i * down + j * across] : 0;
  }
}

export function unpack(heap: Float64Array, x: number, block: Block, flags: number, alpha: number, beta: number): void {
  const { tile, start, rows, cols, down, across } = block;
  const scale = flags & OVERWRITE ? 1 : alpha;
  const kept = flags & OVERWRITE ? 0 : beta;
  for (let row = 0; row < rows; row += 4) {
    const strip = x + row * cols;
    // The columns in which all four rows move.
    const whole = row + 4 > rows ? 0 : flags & LOWER ? Math.min(cols, row) : cols;
    for (let from = strip, at = start + row * down; from < strip + 4 * whole; from += 4, at += across) {
      tile[at] = scale * heap[from] + (kept === 0 ? 0 : kept * tile[at]);
      tile[at + down] = scale * heap[from + 1] + (kept === 0 ? 0 : kept * tile[at + down]);
      tile[at + 2 * down] = scale * heap[from + 2] + (kept === 0 ? 0 : kept * tile[at + 2 * down]);
      tile[at + 3 * down] = scale * heap[from + 3] + (kept === 0 ? 0 : kept * tile[at + 3 * down]);
    }
    for (let i = row; i < Math.min(rows, row + 4); i++) {
      for (let j = whole, end = flags & LOWER ? Math.min(cols, i + 1) : cols; j < end; j++) {
        const at = start + i * down + j * across;
        tile[at] = scale * heap[strip + 4 * j + i - row] + (kept === 0 ? 0 : kept * tile[at]);
      }
    }
  }
}
