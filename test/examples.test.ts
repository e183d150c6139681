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
