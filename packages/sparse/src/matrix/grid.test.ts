import { expect, test } from 'vitest';
import { gridMatrix } from './grid';

const cases = ['faces', 'box'].flatMap((stencil) =>
  [
    [1, 1, 1],
    [4, 3, 1],
    [1, 2, 3],
    [3, 2, 4],
  ].flatMap((size) => [1, 3].map((unknowns) => ({ size, stencil, unknowns }))),
);

test.each(cases)('%j joins the nodes of its stencil and is diagonally dominant', (grid) => {
  const A = gridMatrix(grid);
  const [nx, ny] = grid.size;
  const place = (i) => {
    const node = Math.floor(i / grid.unknowns);
    return [node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))];
  };
  const joined = (i, j) => {
    const gaps = place(i).map((at, axis) => Math.abs(at - place(j)[axis]));
    return (grid.stencil === 'box' ? Math.max(...gaps) : gaps[0] + gaps[1] + gaps[2]) <= 1;
  };
  const indices = Array.from({ length: A.cols }, (_, i) => i);
  for (const j of indices) {
    expect([...A.rowIdx.subarray(A.colPtr[j], A.colPtr[j + 1])]).toEqual(indices.filter((i) => i >= j && joined(i, j)));
  }
  expect(A.rowIdx.length).toBe(A.nnz);
  expect(Math.min(...A.multiply(indices.map(() => 1)))).toBeGreaterThan(0);
});
