// Larger matrices from smaller ones: a diagonal, blocks, the Kronecker product.
import { invalid } from '@taskfront/errors';
import { checkCount, type Scalable } from '../storage/columns';
import { mirrored } from '../storage/mirror';
import { Draft } from './draft';
import { shapeOf } from './sum';

/** The smallest square matrix with these entries at (k, k + offset). */
export function diagonalMatrix(entries: Float64Array, offset: number): Scalable {
  const n = entries.length + Math.abs(offset);
  const draft = new Draft(n, n, entries.length);
  draft.values.set(entries);
  for (let k = 0; k < entries.length; k++) draft.rowIdx[k] = k + Math.max(0, -offset);
  for (let j = 0; j <= n; j++) draft.colPtr[j] = Math.min(entries.length, Math.max(0, j - Math.max(0, offset)));
  return draft.finish(offset === 0);
}

const entriesOf = (A: Scalable | undefined): number => (A ? A.colPtr[A.cols] : 0);

/** A ⊗ B, whose block (i, j) is A(i, j) B. */
export function kronecker(left: Scalable, right: Scalable): Scalable {
  const symmetric = left.symmetric && right.symmetric;
  const [A, B] = [symmetric ? left : mirrored(left), mirrored(right)];
  checkCount(entriesOf(A) * entriesOf(B), 'entries');
  const draft = new Draft(A.rows * B.rows, A.cols * B.cols, entriesOf(A) * entriesOf(B));
  const { colPtr, rowIdx, values } = draft;
  for (let j = 0, col = 0, count = 0; j < A.cols; j++) {
    for (let k = 0; k < B.cols; k++, colPtr[++col] = count) {
      for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
        for (let q = B.colPtr[k], end = B.colPtr[k + 1]; q < end; q++) {
          const row = A.rowIdx[p] * B.rows + B.rowIdx[q];
          if (symmetric && row < col) continue;
          rowIdx[count] = row;
          values[count++] = A.values[p] * B.values[q];
        }
      }
    }
  }
  return draft.finish(symmetric);
}

export type BlockRows = readonly (readonly (Scalable | undefined)[])[];

/** The height of each block row, and the width of each block column. In a `square` layout, each is also the other. */
function sizesOf(blocks: BlockRows, square: boolean): [number[], number[]] {
  const heights = new Array<number>(blocks.length).fill(-1);
  const widths = square ? heights : new Array<number>(blocks[0]?.length ?? 0).fill(-1);
  blocks.forEach((row, i) => {
    if (row.length !== widths.length) {
      throw invalid(
        `Block row ${i} has ${row.length} blocks, but must have ${widths.length}. Write null for zeros.`,
        i,
      );
    }
    row.forEach((block, j) => {
      if (!block) return;
      if (heights[i] < 0) heights[i] = block.rows;
      if (widths[j] < 0) widths[j] = block.cols;
      if (heights[i] === block.rows && widths[j] === block.cols) return;
      throw invalid(`Block (${i}, ${j}) is ${shapeOf(block)}, but its place is ${heights[i]} × ${widths[j]}.`, i);
    });
  });
  for (const [line, sizes] of Object.entries({ row: heights, column: widths })) {
    const k = sizes.indexOf(-1);
    if (k >= 0) throw invalid(`Block ${line} ${k} holds no matrix, so its size is unknown.`, k);
  }
  return [heights, widths];
}

/**
 * The blocks side by side. With symmetric blocks on the diagonal and no others, the result is symmetric. With `square`,
 * the caller is to fold it, so a symmetric block on the diagonal brings only its triangle.
 */
export function joinBlocks(given: BlockRows, square: boolean): Scalable {
  const [heights, widths] = sizesOf(given, square);
  const symmetric = given.every((row, i) => row.every((block, j) => !block || (i === j && block.symmetric)));
  const blocks = given.map((row, i) =>
    row.map((block, j) => (!block || (i === j && (square || symmetric)) ? block : mirrored(block))),
  );
  const total = (sizes: number[]): number => sizes.reduce((sum, size) => sum + size, 0);
  const entries = total(blocks.flat().map(entriesOf));
  checkCount(entries, 'entries');
  const draft = new Draft(total(heights), total(widths), entries);
  const { colPtr, rowIdx, values } = draft;
  for (let c = 0, col = 0, count = 0; c < widths.length; c++) {
    const stack: { block: Scalable; top: number }[] = [];
    for (let r = 0, top = 0; r < heights.length; top += heights[r++]) {
      const block = blocks[r][c];
      if (block) stack.push({ block, top });
    }
    for (let j = 0; j < widths[c]; j++, colPtr[++col] = count) {
      for (const { block, top } of stack) {
        for (let p = block.colPtr[j], end = block.colPtr[j + 1]; p < end; p++) {
          rowIdx[count] = top + block.rowIdx[p];
          values[count++] = block.values[p];
        }
      }
    }
  }
  return draft.finish(symmetric);
}
