import { analyzeSync } from '@taskfront/multifrontal';
import { gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import { rasterOfFactor, rasterOfMatrix } from './raster';
import { plotAnalysis } from './svg';
import { layOutTree } from './tree-layout';

const grid = (...size) => gridMatrix({ size, stencil: 'faces', unknowns: 1 });
const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each([7, 41])('the rasters of a grid of side %i count every entry once', (side) => {
  const A = grid(side, side, 1);
  const symbolic = analyzeSync(A, { ordering: 'nd', maxZeros: 0 }).tree;
  expect(sum(rasterOfMatrix(A).counts)).toBe(2 * A.nnz - A.cols);
  const { counts, cells } = rasterOfFactor(symbolic);
  expect(sum(counts)).toBe(symbolic.nnzL);
  expect(counts.some((entries, at) => entries > 0 && at % cells > at / cells)).toBe(false);
});

test("a box's area is its share of the flops", () => {
  const symbolic = analyzeSync(grid(12, 12, 12), { ordering: 'nd', maxZeros: 0 }).tree;
  const boxes = layOutTree(symbolic);
  for (const { width, height, pivots, updateRows } of boxes) {
    const flops = sum(Array.from({ length: pivots }, (_, k) => (updateRows + k + 1) ** 2));
    expect(width * height).toBeCloseTo(flops / symbolic.flops, 12);
  }
  expect(boxes[0]).toMatchObject({ y: 0, updateRows: 0 });
  expect(Math.max(...boxes.map(({ y, height }) => y + height))).toBeLessThan(1 + 1e-9);
});

test('the file is small and has only finite numbers, from n = 0 up', () => {
  const empty = SparseMatrix.fromTriplets({ rows: 0, cols: 0, i: [], j: [], values: [], symmetric: true });
  for (const A of [empty, grid(1, 1, 1), grid(100_000, 1, 1), grid(250, 250, 1)]) {
    const svg = plotAnalysis('A', A, analyzeSync(A).tree);
    expect(svg.length).toBeLessThan(1e6);
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  }
});

test('a name stays text', () => {
  const A = grid(2, 2, 1);
  expect(plotAnalysis('<script>&\u0001', A, analyzeSync(A).tree)).toContain(
    '<title>&#60;script&#62;&#38;\ufffd</title>',
  );
});
