import { dissectionMayPay, factorizationTime, wideMeshFlops } from '../ordering/choice';
import { beginDissection, type Dissection, Dissector } from '../ordering/dissection/dissect';
import type { Pattern } from '../ordering/graph';
import { withLocalNumbering } from '../ordering/locality';
import { minimumDegree } from '../ordering/minimum-degree';
import { type CheckedOptions, checkOrderingOptions, type OrderingOptions } from '../ordering/options';
import { completeOrder, type OrderingProblem, prepareOrdering } from '../ordering/problem';
import { reverseCuthillMcKee } from '../ordering/rcm';
import { eliminate, withFactorSize } from './elimination-tree';
import { buildSymbolicFactor, type Ordered, type SymbolicFactor } from './symbolic-factor';

export interface AnalysisRequest {
  pattern: Pattern;
  options: CheckedOptions;
}

/** An analysis that waits for its dissection to be carried out. Plain data, in shared memory. */
export interface PendingAnalysis extends AnalysisRequest {
  problem: OrderingProblem;
  dissection: Dissection;
  /** Minimum degree's result, where 'auto' has it already. */
  rival?: Ordered;
  /** Where 'auto' skipped minimum degree: a dissection with fewer flops shows that the graph was misjudged. */
  expectedFlops: number;
}

/** Orders a matrix and finds the structure of its factor, on the calling thread. */
export function analyzePattern(pattern: Pattern, options: OrderingOptions = {}): SymbolicFactor {
  const begun = beginAnalysis({ pattern, options: checkOrderingOptions(pattern.cols, options) });
  if (!('dissection' in begun)) return begun;
  new Dissector(begun.dissection).finish([0, begun.dissection.graph.n]);
  return endAnalysis(begun);
}

/** All that comes before dissection, which is the whole analysis if none is needed. */
export function beginAnalysis({ pattern, options }: AnalysisRequest): SymbolicFactor | PendingAnalysis {
  const problem = prepareOrdering(pattern, options);
  const { core } = problem;
  const method = typeof options.ordering === 'string' ? options.ordering : 'given';
  const expectedFlops = method === 'auto' ? wideMeshFlops(core, pattern.cols, options.expectedFactorizations) : 0;
  const pending = (rival?: Ordered): PendingAnalysis => {
    const local = withLocalNumbering(problem);
    return { pattern, options, problem: local, dissection: beginDissection(local.core), rival, expectedFlops };
  };
  if (method === 'nd' || expectedFlops > 0) return pending();
  const ordered =
    method === 'auto' || method === 'amd'
      ? byMinimumDegree(problem)
      : evaluate(problem, method === 'rcm' ? reverseCuthillMcKee(core) : new Int32Array(0), method);
  if (method === 'auto' && dissectionMayPay(core, ordered.elimination.flops, options.expectedFactorizations))
    return pending(ordered);
  return buildSymbolicFactor(pattern, problem.blocks, ordered, options);
}

export function endAnalysis(pending: PendingAnalysis): SymbolicFactor {
  const { pattern, options, problem, dissection, expectedFlops } = pending;
  const dissected = evaluate(problem, dissection.order, 'nd');
  const rival = dissected.elimination.flops < expectedFlops ? byMinimumDegree(problem) : pending.rival;
  const best =
    rival && factorizationTime(rival.elimination) < factorizationTime(dissected.elimination) ? rival : dissected;
  return buildSymbolicFactor(pattern, problem.blocks, best, options);
}

function byMinimumDegree(problem: OrderingProblem): Ordered {
  const { core, blocks } = problem;
  const tree = minimumDegree(core);
  // Its counts are of the core alone.
  if (core !== blocks.graph) return evaluate(problem, tree.order, 'amd');
  return { elimination: withFactorSize(core, tree), ordering: 'amd' };
}

function evaluate(problem: OrderingProblem, coreOrder: Int32Array, ordering: Ordered['ordering']): Ordered {
  return { elimination: eliminate(problem.blocks.graph, completeOrder(problem, coreOrder)), ordering };
}
