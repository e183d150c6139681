/** Times are in milliseconds. */
export interface WorkerStats {
  busy: number;
  idle: number;
  steals: number;
  tasks: number;
}

/** When and where each task ran, in milliseconds from the start. */
export interface Trace {
  codeletNames: string[];
  codelet: ArrayLike<number>;
  worker: ArrayLike<number>;
  start: ArrayLike<number>;
  end: ArrayLike<number>;
  /** How long each task waited for a worker, once the tasks before it had finished. Only a run on a pool has it. */
  waited?: ArrayLike<number>;
  /** When each task was submitted, and with which numbers. Only a runtime's tasks have these. */
  submitted?: ArrayLike<number>;
  numbers?: number[][];
}

export interface Observation {
  trace?: boolean;
  /** Measure each task's duration. */
  profile?: boolean;
}

export interface RunStats {
  /** Milliseconds from the call to the end of the run. */
  elapsed: number;
  workers: WorkerStats[];
  trace?: Trace;
  /** Milliseconds, by task. */
  durations?: Float64Array;
}

/** What the caller asked to see of a run's trace. */
export function observed(trace: Trace, wanted: Observation): Pick<RunStats, 'trace' | 'durations'> {
  return {
    ...(wanted.trace && { trace }),
    ...(wanted.profile && { durations: Float64Array.from(trace.end, (end, task) => end - trace.start[task]) }),
  };
}
