export { defaultThreads, hasAddressLimit, LONGEST_ARRAY, nextTurn, physicalMemory } from '#host';
export { serve } from '#serve';
export { commute, read, readWrite, reduce } from './flow/accesses.js';
export { createRuntime } from './flow/runtime.js';
export type {
  Access,
  CodeletContext,
  Graph,
  Handle,
  Recorder,
  Runtime,
  RuntimeOptions,
  TiledMatrix,
} from './flow/types.js';
export { viteCodelets } from './flow/vite-plugin.js';
export { commutes, handleOf, reads, writes } from './graph/access.js';
export { GraphBuilder, graphOf, type Team } from './graph/builder.js';
export { Integers } from './graph/lists.js';
export type { Kernel, Program } from './graph/program.js';
export type { RunStats, Trace, WorkerStats } from './graph/run-stats.js';
export { runGraphSync } from './graph/run-sync.js';
export { describeTask, graphBytes, type TaskGraph, UNPLACED } from './graph/task-graph.js';
export { type Recorded, TaskList } from './graph/task-list.js';
export { type ChromeTrace, toChromeTrace } from './inspect/chrome-trace.js';
export { toDot } from './inspect/dot.js';
export { type CallProfile, profileCall } from './inspect/profile-call.js';
export { type Overheads, type Simulation, type SimulationOptions, simulate } from './inspect/simulate.js';
export { withRoom } from './memory/growable.js';
export {
  LONGER_ARRAYS,
  type Parallelism,
  parallelism,
  sharedArray,
  sharedArrays,
  sharedCopy,
} from './memory/shared-array.js';
export { callOnWorker } from './pool/call.js';
export { type Key, keysOf } from './pool/key.js';
export {
  beginCall,
  continueCall,
  expectWork,
  hasStarted,
  isWorthSending,
  keepThreads,
  THREAD_BYTES,
  threadFailure,
} from './pool/placement.js';
export { graphSteps, type RunOptions, runGraph } from './pool/run-graph.js';
export {
  awaiting,
  perform,
  performBoth,
  runAsync,
  runSync,
  type Step,
  type Steps,
  yieldToEventLoop,
} from './pool/steps.js';
export { decode, encode } from './protocol/message.js';
export type { SparseView } from './protocol/operands.js';
export type { Policy } from './schedule/policy.js';
