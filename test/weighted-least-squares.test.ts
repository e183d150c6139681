import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project, ROOT } from './project.fixture';

test('reweighting frees the fitted curve from its outliers', async () => {
  const project = new Project();
  const example = join(ROOT, 'examples/weighted-least-squares.js');
  const output = await project.run(process.execPath, [example]).finally(() => project.remove());
  const errors = output.match(/\d\.\d+/g)?.map(Number) ?? [];
  expect(errors[0]).toBeGreaterThan(0.5);
  expect(errors.at(-1)).toBeLessThan(0.05);
});
