import { type Kernel, kernelsOf } from '../graph/program.js';
import { membersWanted, type TaskGraph } from '../graph/task-graph.js';
import { ownOrTaskFailed } from '../protocol/failure.js';
import type { ReplayJob } from '../protocol/jobs.js';
import { Control, Tally, Word } from '../schedule/control.js';
import type { Parking } from '../schedule/parking.js';
import { Replay } from '../schedule/replay.js';
import { Scheduler } from '../schedule/scheduler.js';
import type { UserCodelets } from './codelets.js';
import { Drain, type Executor, Outcome, type UserTasks } from './drain.js';
import { type Ancestors, Nesting } from './nesting.js';
import { TaskRunner } from './task-runner.js';

/** Only the last count matters, and a worker always counts before it rests. */
const COUNT_BATCH = 2 ** 30;

class ProgramExecutor implements Executor {
  readonly countBatch = COUNT_BATCH;
  private kernels: Kernel[] = [];
  /** The round that the kernels were made for. A worker that gets no task makes none. */
  private round = 0;

  constructor(
    private readonly graph: TaskGraph,
    private readonly nodes: Replay,
    private readonly program: () => Record<string, Kernel>,
    private readonly control: Control,
    private readonly worker: number,
  ) {}

  execute(node: number): Outcome {
    const { graph } = this;
    if (node >= graph.tasks) return Outcome.Join;
    const returned = this.run(node);
    const members = graph.members > 0 ? membersWanted(graph, node, returned) : 0;
    if (members > 0) this.nodes.fork(node, members);
    else this.control.addToTally(this.worker, Tally.Cost, graph.cost[node]);
    return Outcome.Task;
  }

  private run(task: number): unknown {
    const { graph } = this;
    try {
      if (this.round !== this.control.words[Word.Round]) {
        this.round = this.control.words[Word.Round];
        this.kernels = kernelsOf(graph, this.program());
      }
      return this.kernels[graph.codelet[task]](graph.args, graph.argStart[task]);
    } catch (thrown) {
      throw ownOrTaskFailed(graph.codeletNames[graph.codelet[task]], thrown);
    }
  }
}

/** In a graph, any failure ends the run. */
const ANCESTORS: Ancestors = {
  fail(_, error) {
    throw error;
  },
  hasFailed: () => false,
};

class CodeletExecutor implements Executor {
  readonly countBatch = COUNT_BATCH;
  readonly user: UserTasks;
  private readonly graph: TaskGraph;
  private readonly worker: number;
  /** The module's numbers of the graph's codelets. */
  private readonly codelets: number[];

  constructor(
    { graph, worker, timeline }: ReplayJob,
    private readonly control: Control,
    codelets: UserCodelets,
  ) {
    const runner = new TaskRunner(codelets, worker);
    const nesting = new Nesting(runner, ANCESTORS, control, worker, timeline);
    this.user = { runner, nesting, priority: graph.priority, holds: () => false };
    this.graph = graph;
    this.worker = worker;
    this.codelets = graph.codeletNames.map((name) => codelets.names.indexOf(name));
  }

  execute(node: number): Outcome {
    const { graph } = this;
    const { runner } = this.user;
    if (node >= graph.tasks) return Outcome.Join;
    runner.run(this.codelets[graph.codelet[node]], graph.args, graph.argStart[node], false);
    this.control.addToTally(this.worker, Tally.Cost, graph.cost[node]);
    return runner.submitted ? Outcome.OpenTask : Outcome.Task;
  }
}

/** `code` is the graph's program, or the user's codelets. */
export function replayDrain(
  job: ReplayJob,
  parking: Parking,
  code: (() => Record<string, Kernel>) | UserCodelets,
): Drain {
  const { graph, worker } = job;
  const nodes = new Replay(graph, job.state);
  const control = new Control(nodes.controlWords, parking);
  const executor =
    typeof code === 'function'
      ? new ProgramExecutor(graph, nodes, code, control, worker)
      : new CodeletExecutor(job, control, code);
  return new Drain(control, worker, new Scheduler(nodes, control, worker, job.locality), executor, job.timeline);
}
