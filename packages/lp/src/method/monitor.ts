import { SLICE_MILLISECONDS } from '@taskfront/errors';
import { nextTurn } from '@taskfront/runtime';
import type { LpOptions, LpProgress } from './lp-options';

/** A timer set for longer would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;
const OUT_OF_TIME = new Error('The time limit has passed.');

/** Counts iterations, watches the limits and the signal, reports progress, and shares the thread. */
export class Monitor {
  iterations = 0;
  private readonly started = performance.now();
  private sliceEnd = this.started + SLICE_MILLISECONDS;
  private readonly deadline: number;
  private readonly maxIterations: number;
  /** Turns the objective of the method's model into the caller's. */
  objectiveFactor = 1;
  /** Aborts with the caller's signal, and within `inTime` at the time limit too. */
  readonly signal: AbortSignal | undefined;
  private readonly controller: AbortController | undefined;

  constructor(private readonly options: LpOptions) {
    this.deadline = this.started + 1000 * (options.timeLimit ?? Infinity);
    this.maxIterations = options.maxIterations ?? Infinity;
    if (this.deadline < Infinity) this.controller = new AbortController();
    this.signal = this.controller?.signal ?? options.signal;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Ask before each iteration. */
  limitReached(): 'iteration-limit' | 'time-limit' | undefined {
    this.options.signal?.throwIfAborted();
    if (this.iterations >= this.maxIterations) return 'iteration-limit';
    return this.isLate ? 'time-limit' : undefined;
  }

  get isLate(): boolean {
    return this.deadline < Infinity && performance.now() >= this.deadline;
  }

  /** Runs work that honours `signal`, such as an analysis or a factorization, and cuts it short at the time limit. */
  async inTime<Result>(work: () => Promise<Result>): Promise<Result | 'time-limit'> {
    const { controller } = this;
    const { signal } = this.options;
    if (this.shouldPause) await this.pause();
    signal?.throwIfAborted();
    if (!controller) return await work();
    if (this.isLate) return 'time-limit';
    const forward = (): void => controller.abort(signal?.reason);
    const left = this.deadline - performance.now();
    const timer = left < LONGEST_TIMER ? setTimeout(() => controller.abort(OUT_OF_TIME), left) : undefined;
    signal?.addEventListener('abort', forward);
    try {
      return await work();
    } catch (error) {
      if (error === OUT_OF_TIME) return 'time-limit';
      throw error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', forward);
    }
  }

  /** Call after each iteration. `describe` runs only if someone listens; its objectives are those of the method's model. */
  countIteration(describe: () => Omit<LpProgress, 'iteration' | 'seconds'>): void {
    this.iterations++;
    if (!this.options.onIteration) return;
    const progress = Object.assign({ iteration: this.iterations, seconds: this.seconds }, describe());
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
    this.sliceEnd = performance.now() + SLICE_MILLISECONDS;
  }
}
