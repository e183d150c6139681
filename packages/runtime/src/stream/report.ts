import type { RunStats, WorkerStats } from '../graph/run-stats.js';
import { numbersOf, OWN_CODELETS } from '../protocol/operands.js';
import { listsOf, type Timeline, type TracedTask, takeNested, timeOn, tracedTask } from '../protocol/timeline.js';
import type { Window } from '../schedule/window.js';

/** What a traced stream has. `names` are those of the user's codelets. */
export interface Tracing {
  timeline: Timeline;
  names: string[];
}

/** Adds up what a stream does between two calls of `waitForAll`. */
export class Report {
  private elapsed = 0;
  private readonly workers: WorkerStats[];
  /** By node, from the first on. */
  private readonly submitted: number[] = [];
  private readonly tasks: (TracedTask | undefined)[] = [];
  private readonly nested: TracedTask[][] = [];

  constructor(
    threads: number,
    private readonly firstNode: number,
    private readonly tracing?: Tracing,
  ) {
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
    if (this.tracing) this.nested.push(takeNested(this.tracing.timeline));
  }

  /** For a trace, as each node is submitted, and as it gives up its slot. */
  addNode(timeline: Timeline): void {
    this.submitted.push(timeOn(timeline));
    this.tasks.push(undefined);
  }

  addTask(timeline: Timeline, window: Window, slot: number, node: number): void {
    const [codelet, place] = [window.codeletOf(slot), node - this.firstNode];
    if (codelet < 0) return;
    this.tasks[place] = tracedTask(
      timeline,
      slot,
      codelet,
      this.submitted[place],
      numbersOf(window.numbers, window.callOf(slot)),
    );
  }

  toStats(): RunStats {
    const { elapsed, workers, tracing } = this;
    if (!tracing) return { elapsed, workers };
    const lists = listsOf([this.tasks.filter((task) => task !== undefined), ...this.nested].flat());
    const hasOwn = lists.codelet.some((codelet) => codelet >= tracing.names.length);
    return { elapsed, workers, trace: { codeletNames: tracing.names.concat(hasOwn ? OWN_CODELETS : []), ...lists } };
  }
}
