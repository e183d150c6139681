import { TaskfrontError } from '@taskfront/errors';
import type { TaskGraph } from './task-graph.js';

/** A task's numbers are `args[at]`, `args[at + 1]` and so on. What it returns matters only for a team's lead. */
export type Kernel = (args: Float64Array, at: number) => unknown;

/**
 * The code of a graph, by codelet name. A worker calls it before its first task of each replay; `worker` is unique within
 * the run. Only the calling thread has `own`: what it has opened already, and need not open again.
 */
export type Program<Context, Own = never> = (context: Context, worker: number, own?: Own) => Record<string, Kernel>;

/** The program's kernels, indexed as `graph.codelet` is. */
export function kernelsOf(graph: TaskGraph, codelets: Record<string, Kernel>): Kernel[] {
  return graph.codeletNames.map((name) => {
    if (typeof codelets[name] === 'function') return codelets[name];
    throw new TaskfrontError('INVALID_INPUT', `The program has no codelet "${name}".`, { task: name });
  });
}
