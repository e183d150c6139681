import type { TaskGraph } from '../graph/task-graph.js';
import { type Step, withStepsTaken } from '../pool/steps.js';

/** An async call as the simulator needs it. Times are in milliseconds. */
export interface CallProfile {
  /** What lies outside the graphs. Of two steps that run side by side, the longer counts. */
  serial: number;
  graphs: { graph: TaskGraph; threads: number; durations: Float64Array }[];
}

/** Runs a call with all its steps on this thread, whatever threads it plans for. No other call may be in flight. */
export async function profileCall(call: () => Promise<unknown>): Promise<CallProfile> {
  const graphs: CallProfile['graphs'] = [];
  let hidden = 0;
  function take({ here, elsewhere, shares, parts }: Step<unknown>): unknown {
    const start = performance.now();
    if (shares) {
      const stats = shares.profile();
      graphs.push({ graph: shares.graph, threads: shares.threads, durations: stats.durations as Float64Array });
      hidden += performance.now() - start;
      return stats;
    }
    if (!parts || !elsewhere) return here();
    const first = parts[0].here();
    const middle = performance.now();
    const second = parts[1].here();
    hidden += Math.min(middle - start, performance.now() - middle);
    return [first, second];
  }
  const start = performance.now();
  await withStepsTaken(take, call);
  return { serial: performance.now() - start - hidden, graphs };
}
