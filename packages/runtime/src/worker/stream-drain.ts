import { taskFailed } from '../protocol/failure.js';
import type { StreamJob } from '../protocol/jobs.js';
import { Control } from '../schedule/control.js';
import type { Parking } from '../schedule/parking.js';
import { Scheduler } from '../schedule/scheduler.js';
import { MARKER, Window } from '../schedule/window.js';
import type { CodeletContext, UserCodelets } from './codelets.js';
import { Drain, type Executor } from './drain.js';

/** Counts that a worker makes for each window of nodes. More frees the window sooner; fewer spares a contended word. */
const COUNTS_PER_WINDOW = 64;

class StreamExecutor implements Executor {
  readonly countBatch: number;

  constructor(
    private readonly window: Window,
    private readonly control: Control,
    private readonly user: UserCodelets,
    private readonly context: CodeletContext,
  ) {
    this.countBatch = Math.ceil(window.priority.length / COUNTS_PER_WINDOW / control.workers);
  }

  execute(slot: number): boolean {
    const { window } = this;
    const codelet = window.codeletOf(slot);
    if (codelet >= 0) this.user.call(codelet, window.numbers, window.callOf(slot), this.context);
    else if (codelet === MARKER) {
      window.reachMarker(slot);
      this.control.tellCaller();
    }
    return codelet >= 0;
  }

  explain(slot: number, thrown: unknown): Error {
    return taskFailed(this.user.names[this.window.codeletOf(slot)], thrown);
  }
}

export function streamDrain(job: StreamJob, parking: Parking, user: UserCodelets): Drain {
  const { worker } = job;
  const window = new Window(job.window);
  const control = new Control(job.control, parking);
  const executor = new StreamExecutor(window, control, user, user.contextOf(worker));
  return new Drain(control, worker, new Scheduler(window, control, worker), executor, job.timeline);
}
