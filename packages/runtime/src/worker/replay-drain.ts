import { type Kernel, kernelsOf } from '../graph/program.js';
import { membersWanted, type TaskGraph } from '../graph/task-graph.js';
import { ownOrTaskFailed, taskFailed } from '../pool/failure.js';
import type { ReplayJob } from '../pool/jobs.js';
import { COST, Control } from '../schedule/control.js';
import { Replay } from '../schedule/replay.js';
import { Scheduler } from '../schedule/scheduler.js';
import { Drain, type Executor } from './drain.js';

class ReplayExecutor implements Executor {
  // Only the last count matters, and a worker always counts before it rests.
  readonly countBatch = 2 ** 30;

  constructor(
    private readonly graph: TaskGraph,
    private readonly nodes: Replay,
    private readonly kernels: Kernel[],
    private readonly control: Control,
    private readonly worker: number,
    private readonly wrap: typeof ownOrTaskFailed,
  ) {}

  execute(node: number): boolean {
    const { graph } = this;
    if (node >= graph.tasks) return false;
    const members = membersWanted(graph, node, this.kernels[graph.codelet[node]](graph.args, graph.argStart[node]));
    if (members > 0) this.nodes.fork(node, members);
    else this.control.addToTally(this.worker, COST, graph.cost[node]);
    return true;
  }

  explain(node: number, thrown: unknown): Error {
    return this.wrap(this.graph.codeletNames[this.graph.codelet[node]], thrown);
  }

  onTarget(): void {
    this.control.stop();
  }
}

export function replayDrain(job: ReplayJob, bells: Int32Array, codelets: () => Record<string, Kernel>): Drain {
  const { graph, worker } = job;
  const nodes = new Replay(graph, job.state);
  const control = new Control(nodes.controlWords, bells);
  const createExecutor = (): Executor => {
    try {
      const wrap = job.program ? ownOrTaskFailed : taskFailed;
      return new ReplayExecutor(graph, nodes, kernelsOf(graph, codelets()), control, worker, wrap);
    } catch (thrown) {
      throw ownOrTaskFailed(job.program?.name ?? 'codelets', thrown);
    }
  };
  return new Drain(control, worker, new Scheduler(nodes, control, worker, job.locality), createExecutor, job.timeline);
}
