import { runAsync, runSync } from '@taskfront/runtime';
import { checkOrderingOptions } from '@taskfront/sparse';
import { expect } from 'vitest';
import { orderAndFindTree } from './ordering';
import { PooledLoops, withLoops } from './pooled-loops';

export * from '../../../sparse/src/symbolic/patterns.fixture';

const steps = (loops, pattern, options) =>
  orderAndFindTree(loops, pattern, checkOrderingOptions(pattern.cols, options), { threads: 1, ...options });

export const bytesOf = (tree) => Object.values(tree).map((value) => (ArrayBuffer.isView(value) ? value.join() : value));

export const analyzeCompiled = (pattern, options = {}) =>
  runSync(withLoops(0, (loops) => steps(loops, pattern, options)));

export const analyzeOnPool = (pattern, options) => runAsync(withLoops(0, (loops) => steps(loops, pattern, options)));

/** Also checks that the source, run as JavaScript, gives what the compiled loops do. */
export function analyzePattern(pattern, options = {}) {
  const tree = analyzeCompiled(pattern, options);
  expect(bytesOf(runSync(steps(new PooledLoops(undefined), pattern, options)))).toEqual(bytesOf(tree));
  return tree;
}
