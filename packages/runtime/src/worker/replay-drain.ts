import { type Kernel, kernelsOf } from '../graph/program.js';
import { membersWanted, type TaskGraph } from '../graph/task-graph.js';
import { ownOrTaskFailed, taskFailed } from '../protocol/failure.js';
import type { ReplayJob } from '../protocol/jobs.js';
import { Control, Tally, Word } from '../schedule/control.js';
import type { Parking } from '../schedule/parking.js';
import { Replay } from '../schedule/replay.js';
import { Scheduler } from '../schedule/scheduler.js';
import { Drain, type Executor } from './drain.js';

class ReplayExecutor implements Executor {
  // Only the last count matters, and a worker always counts before it rests.
  readonly countBatch = 2 ** 30;
  private kernels: Kernel[] = [];
  /** The round that the kernels were made for. A worker that gets no task makes none. */
  private round = 0;

  constructor(
    private readonly graph: TaskGraph,
    private readonly nodes: Replay,
    private readonly codelets: () => Record<string, Kernel>,
    private readonly control: Control,
    private readonly worker: number,
    private readonly wrap: typeof ownOrTaskFailed,
  ) {}

  execute(node: number): boolean {
    const { graph } = this;
    if (node >= graph.tasks) return false;
    if (this.round !== this.control.words[Word.Round]) {
      this.round = this.control.words[Word.Round];
      this.kernels = kernelsOf(graph, this.codelets());
    }
    const returned = this.kernels[graph.codelet[node]](graph.args, graph.argStart[node]);
    const members = graph.members > 0 ? membersWanted(graph, node, returned) : 0;
    if (members > 0) this.nodes.fork(node, members);
    else this.control.addToTally(this.worker, Tally.Cost, graph.cost[node]);
    return true;
  }

  explain(node: number, thrown: unknown): Error {
    return this.wrap(this.graph.codeletNames[this.graph.codelet[node]], thrown);
  }
}

export function replayDrain(job: ReplayJob, parking: Parking, codelets: () => Record<string, Kernel>): Drain {
  const { graph, worker } = job;
  const nodes = new Replay(graph, job.state);
  const control = new Control(nodes.controlWords, parking);
  const executor = new ReplayExecutor(
    graph,
    nodes,
    codelets,
    control,
    worker,
    job.program ? ownOrTaskFailed : taskFailed,
  );
  return new Drain(control, worker, new Scheduler(nodes, control, worker, job.locality), executor, job.timeline);
}
