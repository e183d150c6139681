// What pool threads run for the solver.
import type { Tree } from './analysis/tree';
import { type Graphs, makePlan, type Plan, type PlanRequest, recordGraphs } from './fronts/plan';
import type { Shape } from './fronts/scheme';
import { SCHEMES } from './methods/choice';

export { dissectionProgram } from './analysis/dissection-tasks';
export { wholeAnalysis } from './analysis/symbolic';
export { runLoop } from './compiled/loops';
export { prepareTables } from './fronts/storage';
export { inverseProgram } from './results/takahashi';
export { solveProgram } from './solve/sweeps';

export const choleskyProgram = SCHEMES.cholesky.program;
export const signedProgram = SCHEMES.signed.program;
export const ldlProgram = SCHEMES.ldl.program;
export const luProgram = SCHEMES.lu.program;

export function planOnWorker({ tree, request }: { tree: Tree; request: PlanRequest }): Plan {
  return makePlan(tree, request, SCHEMES[request.shape.name]);
}

export function recordOnWorker(plan: Parameters<typeof recordGraphs>[0] & { shape: Shape }): Graphs {
  return recordGraphs(plan, SCHEMES[plan.shape.name]);
}
