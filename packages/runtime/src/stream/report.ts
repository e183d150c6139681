import type { RunStats, WorkerStats } from '../graph/run-stats.js';
import type { Timeline } from '../protocol/jobs.js';

/** Adds up what a stream does between two calls of `waitForAll`. */
export class Report {
  private elapsed = 0;
  private readonly workers: WorkerStats[];
  private readonly tasks = {
    codelet: [] as number[],
    worker: [] as number[],
    start: [] as number[],
    end: [] as number[],
  };

  constructor(threads: number) {
    this.workers = Array.from({ length: threads }, () => ({ busy: 0, idle: 0, steals: 0, tasks: 0 }));
  }

  get isEmpty(): boolean {
    return this.elapsed === 0;
  }

  addBurst({ elapsed, workers }: RunStats): void {
    this.elapsed += elapsed;
    for (const [worker, total] of this.workers.entries()) {
      for (const field of ['busy', 'idle', 'steals', 'tasks'] as const) total[field] += workers[worker][field];
    }
  }

  addTask(codelet: number, timeline: Timeline, slot: number): void {
    this.tasks.codelet.push(codelet);
    for (const field of ['worker', 'start', 'end'] as const) this.tasks[field].push(timeline[field][slot]);
  }

  /** With `codeletNames`, the trace too. */
  toStats(codeletNames?: string[]): RunStats {
    const { elapsed, workers } = this;
    return { elapsed, workers, ...(codeletNames && { trace: { codeletNames, ...this.tasks } }) };
  }
}
