export { commutes, reads, writes } from './graph/access.js';
export { GraphBuilder } from './graph/builder.js';
export type { Kernel, Program } from './graph/program.js';
export type { RunStats, Trace, WorkerStats } from './graph/run-stats.js';
export { runGraphSync } from './graph/run-sync.js';
export { describeTask, graphBytes, type TaskGraph } from './graph/task-graph.js';
export { type Parallelism, parallelism, sharedArray } from './memory/shared-array.js';
