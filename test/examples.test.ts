import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project, ROOT } from './project.fixture';

/** The decimal numbers that an example prints. */
async function figuresOf(name: string): Promise<number[]> {
  const project = new Project();
  const output = await project.run(process.execPath, [join(ROOT, 'examples', name)]).finally(() => project.remove());
  return output.match(/\d+\.\d+/g)?.map(Number) ?? [];
}

test('reweighting frees the fitted curve from its outliers', async () => {
  const errors = await figuresOf('weighted-least-squares.js');
  expect(errors[0]).toBeGreaterThan(0.5);
  expect(errors.at(-1)).toBeLessThan(0.05);
});

test('the modes of a mast are those of a cantilever, and a frame sways first', async () => {
  const [first, second, , , ...frame] = await figuresOf('frame-modes.js');
  const cantilever = (root: number) => ((root / 10) ** 2 * Math.sqrt(1.7e7 / 42)) / (2 * Math.PI);
  expect(Math.abs(first / cantilever(1.8751) - 1)).toBeLessThan(0.005);
  expect(Math.abs(second / cantilever(4.6941) - 1)).toBeLessThan(0.005);
  // The sway modes of a shear building stand as about 1 : 3.
  expect(frame).toHaveLength(6);
  expect(Math.abs(frame[1] / frame[0] - 3)).toBeLessThan(0.5);
});

test('the heat method finds the distances on a tube', async () => {
  const [farthest, error] = await figuresOf('heat-distance.js');
  expect(Math.abs(farthest / Math.hypot(Math.PI, Math.PI / 2) - 1)).toBeLessThan(0.02);
  expect(error).toBeLessThan(0.03 * farthest);
});

test('along the efficient frontier, each step of return costs more variance than the last', async () => {
  const figures = await figuresOf('portfolio.js');
  const [means, risks] = [0, 1].map((column) => figures.filter((_, k) => k % 2 === column));
  const slopes = means.slice(1).map((mean, k) => (risks[k + 1] ** 2 - risks[k] ** 2) / (mean - means[k]));
  // At an optimum the slope is the appetite, so that of a chord lies between those of its ends.
  const appetites = [0, 0.3, 0.5, 1, 10];
  expect(slopes.map((slope, k) => slope > appetites[k] && slope < appetites[k + 1])).toEqual([true, true, true, true]);
});

test('a pool of threads answers every request from one shared factor', async () => {
  expect(await figuresOf('solve-server/main.js')).toEqual([expect.closeTo(0, 10)]);
});
