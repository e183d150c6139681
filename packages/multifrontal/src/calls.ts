// The long steps that the solver sends to one thread, each under the name of its Key.
export { runLoop } from './analysis/pooled-loops';
export { analyzeOnOneThread } from './analysis/symbolic';
export { makePlan, recordGraphs } from './plan/plan';
export { fillTables } from './store/tables';
