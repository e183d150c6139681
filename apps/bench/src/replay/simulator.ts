// Predicts a refactorization on any number of workers from a traced one on the real cores.
import { type Factor, makePlan, recordFactorization } from '@taskfront/multifrontal';
import { type Overheads, type Policy, simulate, type TaskGraph, type Trace } from '@taskfront/runtime';
import { gapsOf, postTime, wakeTime } from './overheads';
import { type Refactorizer, storageOf } from './refactorizer';

export const LEFT_OUT =
  'Simulated, not measured: a task takes the same time wherever it runs, so memory bandwidth, shared caches, NUMA, lower clocks under load and contention for the queues are left out. Expect less of a real machine.';

/** Changes that leave the tasks as they were traced. */
export interface Variation {
  barriers?: boolean;
  deterministic?: boolean;
  policy?: Policy;
}

/** Times are in milliseconds. */
export interface Prediction {
  /** The task graph alone, and the whole call. */
  graph: number;
  call: number;
  work: number;
  criticalPath: number;
  idleShare: number;
  peakBytes: number;
}

export class Simulator {
  private constructor(
    private readonly factor: Factor,
    private readonly taskTimes: Float64Array,
    readonly overheads: Required<Overheads>,
    /** What a call does outside its graph on one thread: checks, copying the values, the reply. */
    readonly serial: number,
  ) {}

  /** The refactorizer must have been traced, and must last as long as the simulator. */
  static async of(timed: Refactorizer): Promise<Simulator> {
    const { factor, traced } = timed;
    const { between, span } = gapsOf(traced.run.trace as Trace);
    const task = between / Math.max(1, storageOf(factor).graphs.factorization.nodes);
    const overheads = { task, steal: task, wake: await wakeTime(), start: await postTime(factor) };
    return new Simulator(factor, timed.taskTimes(), overheads, Math.max(0, traced.time - span - overheads.start));
  }

  /** More workers get more memory for updates and wait less for it, so each count has a graph of its own. */
  predict(workers: number, { policy, ...schedule }: Variation = {}): Prediction {
    const { analysis, matrix, setup } = this.factor.solver;
    const { scheme } = storageOf(this.factor);
    const memoryLimit = Number.POSITIVE_INFINITY;
    const request = {
      ...setup.request,
      ...schedule,
      shape: scheme.shape,
      values: matrix.nnz,
      entries: matrix.nnz,
      threads: workers,
      flexible: false,
      memoryLimit,
    };
    const plan = makePlan(analysis.tree, request, scheme);
    const { graph } = recordFactorization(plan.fronts, plan.schedule, scheme);
    const options = { workers, durations: this.durationsOn(graph), overheads: this.overheads, policy };
    const { makespan, work, criticalPath, idleShare } = simulate(graph, options);
    return { graph: makespan, call: this.serial + makespan, work, criticalPath, idleShare, peakBytes: plan.peakBytes };
  }

  private durationsOn({ tasks, codelet, codeletNames }: TaskGraph): Float64Array {
    const real = storageOf(this.factor).graphs.factorization;
    const durations = new Float64Array(tasks);
    let traced = 0;
    let same = true;
    for (let task = 0; task < tasks; task++) {
      const name = codeletNames[codelet[task]];
      if (name === 'barrier') continue;
      same &&= name === real.codeletNames[real.codelet[traced]];
      durations[task] = this.taskTimes[traced++];
    }
    if (same && traced === real.tasks) return durations;
    throw new Error('The graph to simulate does not have the tasks that were traced.');
  }
}
