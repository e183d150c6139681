import type { Pattern } from '../ordering/graph';
import { minimumDegree } from '../ordering/minimum-degree';
import { checkOrderingOptions, type OrderingOptions } from '../ordering/options';
import { completeOrder, prepareOrdering } from '../ordering/problem';
import { reverseCuthillMcKee } from '../ordering/rcm';
import { eliminate } from './elimination-tree';
import { buildSymbolicFactor, type SymbolicFactor } from './symbolic-factor';

/** Orders a matrix and finds the structure of its factor, on the calling thread. */
export function analyzePattern(pattern: Pattern, options: OrderingOptions = {}): SymbolicFactor {
  const checked = checkOrderingOptions(pattern.cols, options);
  const problem = prepareOrdering(pattern, checked);
  const method = typeof checked.ordering === 'string' ? checked.ordering : 'given';
  const ordering = method === 'auto' || method === 'nd' ? 'amd' : method;
  const coreOrder = ordering === 'rcm' ? reverseCuthillMcKee(problem.core) : minimumDegree(problem.core);
  const elimination = eliminate(problem.blocks.graph, completeOrder(problem, coreOrder));
  return buildSymbolicFactor(pattern, problem.blocks, { ...elimination, ordering }, checked);
}
