import { TaskfrontError } from '@taskfront/errors';
import type { RunStats, Trace } from '../graph/run-stats.js';

interface TaskArgs {
  task: number;
  /** As text, since JSON has no NaN and no infinity. */
  numbers?: string;
  waited?: number;
}

/** Times are in microseconds; `tid` is the worker. */
export type TraceEvent =
  | { ph: 'X'; name: string; pid: number; tid: number; ts: number; dur: number; args: TaskArgs }
  | { ph: 'M'; name: 'thread_name'; pid: number; tid: number; args: { name: string } };

/** As JSON, this opens in Perfetto and in chrome://tracing. */
export interface ChromeTrace {
  displayTimeUnit: 'ms';
  traceEvents: TraceEvent[];
}

const microseconds = (ms: number): number => Math.round(ms * 1e6) / 1e3;

/** A traced run in Chrome's trace-event format: a row for each worker, a slice for each task. */
export function toChromeTrace(run: RunStats | Trace): ChromeTrace {
  const trace = run && 'start' in run ? run : run?.trace;
  if (!trace) throw new TaskfrontError('INVALID_INPUT', 'This run has no trace. Ask for one with { trace: true }.');
  let workers = 'workers' in run ? run.workers.length : 0;
  const slices = Array.from(trace.worker, (tid, task): TraceEvent => {
    workers = Math.max(workers, tid + 1);
    const name = trace.codeletNames[trace.codelet[task]];
    const dur = microseconds(trace.end[task] - trace.start[task]);
    const args: TaskArgs = { task };
    if (trace.numbers) args.numbers = trace.numbers[task].join(', ');
    if (trace.waited) args.waited = microseconds(trace.waited[task]);
    return { ph: 'X', name, pid: 1, tid, ts: microseconds(trace.start[task]), dur, args };
  });
  const rows = Array.from(
    { length: workers },
    (_, tid): TraceEvent => ({ ph: 'M', name: 'thread_name', pid: 1, tid, args: { name: `worker ${tid}` } }),
  );
  return { displayTimeUnit: 'ms', traceEvents: rows.concat(slices) };
}
