// The long steps that the solver sends to one thread.
import type { Tree } from './analysis/tree';
import { type Graphs, makePlan, type Plan, type PlanRequest, recordGraphs } from './fronts/plan';
import type { Shape } from './fronts/scheme';
import { SCHEMES } from './methods/choice';

export { runLoop } from './analysis/pooled-loops';
export { wholeAnalysis } from './analysis/symbolic';
export { prepareTables } from './fronts/storage';

export function planOnWorker({ tree, request }: { tree: Tree; request: PlanRequest }): Plan {
  return makePlan(tree, request, SCHEMES[request.shape.name]);
}

export function recordOnWorker(plan: Parameters<typeof recordGraphs>[0] & { shape: Shape }): Graphs {
  return recordGraphs(plan, SCHEMES[plan.shape.name]);
}
