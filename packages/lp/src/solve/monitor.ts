import type { LpOptions, LpProgress } from './lp-options';

/** Milliseconds of work between turns of the event loop: shorter answers sooner, and each turn costs microseconds. */
const TIME_SLICE = 10;

/** Counts iterations, watches the limits and the signal, reports progress, and shares the thread. */
export class Monitor {
  iterations = 0;
  private readonly started = performance.now();
  private sliceEnd = this.started + TIME_SLICE;
  private readonly deadline: number;
  private readonly maxIterations: number;
  /** Turns the objective of the method's model into the caller's. */
  objectiveFactor = 1;

  constructor(private readonly options: LpOptions) {
    this.deadline = this.started + 1000 * (options.timeLimit ?? Infinity);
    this.maxIterations = options.maxIterations ?? Infinity;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Ask before each iteration. */
  limitReached(): 'iteration-limit' | 'time-limit' | undefined {
    this.options.signal?.throwIfAborted();
    if (this.iterations >= this.maxIterations) return 'iteration-limit';
    if (this.deadline < Infinity && performance.now() >= this.deadline) return 'time-limit';
    return undefined;
  }

  /** Call after each iteration. `describe` runs only if someone listens; its objectives are those of the method's model. */
  countIteration(describe: () => Omit<LpProgress, 'iteration' | 'seconds'>): void {
    this.iterations++;
    if (!this.options.onIteration) return;
    const progress = { iteration: this.iterations, seconds: this.seconds, ...describe() };
    progress.objective *= this.objectiveFactor;
    if (progress.dualObjective !== undefined) progress.dualObjective *= this.objectiveFactor;
    this.options.onIteration(progress);
  }

  /** Whether it is time to `await pause()`. */
  get shouldPause(): boolean {
    return performance.now() >= this.sliceEnd;
  }

  /** Lets timers and I/O run. Throws the signal's reason if one of them aborted it. */
  async pause(): Promise<void> {
    await nextTurn();
    this.options.signal?.throwIfAborted();
    this.sliceEnd = performance.now() + TIME_SLICE;
  }
}

/** Browsers lack setImmediate and delay nested timeouts, so there a message does it. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') {
      setImmediate(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
