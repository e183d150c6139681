// How a loop ends its task early. Compiled code cannot throw, so it imports `stop`.
import { TaskfrontError } from '@taskfront/errors';

/** Two integers, whose meaning is the caller's. */
export interface Stopped {
  reason: number;
  index: number;
}

/** Never returns. The two numbers are plain fields of the error, so they reach the thread that waits for the task. */
export function stop(reason: number, index: number): void {
  throw Object.assign(new TaskfrontError('TASK_FAILED', 'A loop stopped its task.', { index }), { stopReason: reason });
}

/** What a loop gave to `stop`, if that is what was thrown. */
export function stopOf(thrown: unknown): Stopped | undefined {
  if (!(thrown instanceof TaskfrontError && 'stopReason' in thrown)) return undefined;
  return { reason: Number(thrown.stopReason), index: Number(thrown.index) };
}
