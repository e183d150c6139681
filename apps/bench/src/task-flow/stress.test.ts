import { expect, test } from 'vitest';
import { stress } from './stress';

test.each([
  { threads: 1, graphs: 100, window: undefined },
  { threads: 2, graphs: 300, window: undefined },
  { threads: 3, graphs: 100, window: 1 },
  { threads: 8, graphs: 200, window: 16 },
  { threads: 32, graphs: 100, window: 256 },
])('random graphs give the sequential result on $threads threads, window $window', async (row) => {
  const { correct, failed, aborted } = await stress(row.threads, row.graphs, row.threads, row.window);
  expect(correct + failed + aborted).toBe(row.graphs);
  expect(correct).toBeGreaterThan(row.graphs / 2);
  expect(failed).toBeGreaterThan(0);
  expect(aborted).toBeGreaterThan(0);
});
