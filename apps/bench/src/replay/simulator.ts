// Predicts the public calls on any number of workers. A call is planned for that number, and run on this thread alone.
import { profileStreams, type Stream } from '@taskfront/dense';
import { type Factor, type FactorOptions, type FactorStats, factorize } from '@taskfront/multifrontal';
import { type CallProfile, profileCall, simulate } from '@taskfront/runtime';
import { backwardError, type SparseMatrix } from '@taskfront/sparse';
import { rightHandSide } from '../problems';
import type { HostCosts } from './overheads';
import { checkError } from './refactorizer';
import { type FrontSizes, trafficOf } from './traffic';

export const LEFT_OUT =
  'Simulated, not measured: a task takes the same time wherever it runs, so shared caches, NUMA, lower clocks under load and contention for the queues are left out. Expect less of a real machine.';

/** Times are in milliseconds. */
export interface Prediction {
  /** The task graphs alone, and the whole call. */
  graph: number;
  call: number;
  work: number;
  criticalPath: number;
  idleShare: number;
}

/** Starting and joining one of the threads that share a copy, in wakes of a thread. */
const SPAWN_WAKES = 3;
/** For each factor that is made. */
const REPEATS = { refactorization: 2, solve: 9 };

/** A 'solution' is what `solve` does, from the matrix to a checked answer. A 'solve' is one with a factor. */
export type Call = 'refactorization' | 'solve' | 'solution';

const total = (times: Float64Array): number => times.reduce((sum, time) => sum + time, 0);

/**
 * Each task's median time, scaled to the total of the fastest run. In a single run, one interruption by the operating
 * system would pass for a long task, and set the critical path.
 */
function typical(runs: Float64Array[]): Float64Array {
  const medians = runs[0].map((_, task) => runs.map((run) => run[task]).sort((a, b) => a - b)[(runs.length - 1) >> 1]);
  const scale = Math.min(...runs.map(total)) / (total(medians) || 1);
  return medians.map((time) => time * scale);
}

type Profile = CallProfile & { streams: Stream[] };

async function profileOf(call: () => Promise<unknown>): Promise<Profile> {
  const [profile, streams] = await profileStreams(() => profileCall(call));
  return { ...profile, streams };
}

/** What a call takes outside its graphs, once its copies are shared out. */
function timeOutside({ serial, streams }: Profile, wake: number, bandwidth: number): number {
  const shared = ({ bytes, threads, milliseconds }: Stream): number =>
    Math.max(milliseconds / threads, (2 * bytes) / bandwidth) + SPAWN_WAKES * wake * Math.ceil(Math.log2(threads));
  return streams.reduce((time, stream) => time - stream.milliseconds + shared(stream), serial);
}

/** One call, for one number of workers. */
export class Simulator {
  stats!: FactorStats;
  private readonly profiles: Profile[] = [];
  private sizes!: FrontSizes;

  constructor(
    private readonly call: Call,
    private readonly A: SparseMatrix,
    readonly workers: number,
    private readonly options: FactorOptions = {},
  ) {}

  /** Takes one more profile. The factor is made anew, so that only one is held at a time. */
  readonly run = async (): Promise<void> => {
    const { A, call } = this;
    const isWhole = call === 'solution';
    const once = isWhole && ({ kind: 'auto', expectedFactorizations: 1 } as const);
    const b = rightHandSide(A.cols);
    let factor!: Factor;
    let x!: Float64Array;
    const first = await profileOf(async () => {
      factor = await factorize(A, { ...this.options, ...once, threads: this.workers });
      x = await factor.solve(b, { refine: isWhole });
    });
    checkError(backwardError(A, x, b));
    const again = (): Promise<unknown> => (call === 'solve' ? factor.solve(b, { out: x }) : factor.refactorize(A));
    if (isWhole) this.profiles.push(first);
    else for (let k = 0; k < REPEATS[call]; k++) this.profiles.push(await profileOf(again));
    this.sizes = factor.solver.engine.store?.fronts ?? { blockSize: 1, factorAt: new Float64Array(0) };
    this.stats = factor.stats;
    factor.dispose();
  };

  /** The least milliseconds that the call took here. */
  get alone(): number {
    const timeOf = ({ serial, graphs }: Profile): number =>
      graphs.reduce((sum, one) => sum + total(one.durations), serial);
    return Math.min(...this.profiles.map(timeOf));
  }

  /** `gigabytes` a second is the ceiling on memory bandwidth. */
  predict(costs: HostCosts, gigabytes = Number.POSITIVE_INFINITY): Prediction {
    const { profiles } = this;
    const bandwidth = 1e6 * gigabytes;
    const outside = Math.min(...profiles.map((profile) => timeOutside(profile, costs.wake, bandwidth)));
    const sum = { graph: 0, call: outside, work: 0, criticalPath: 0 };
    for (const [k, { graph, threads }] of profiles[0].graphs.entries()) {
      const { makespan, work, criticalPath } = simulate(graph, {
        workers: threads,
        durations: typical(profiles.map(({ graphs }) => graphs[k].durations)),
        // A repeated call finds the workers still with the run of the last one.
        overheads: this.call === 'solution' ? costs : { ...costs, start: 0 },
        policy: this.options.experiment?.policy,
        memory: Number.isFinite(bandwidth) ? { bytes: trafficOf(graph, this.sizes), bandwidth } : undefined,
      });
      sum.graph += makespan;
      sum.call += makespan + costs.round;
      sum.work += work;
      sum.criticalPath += criticalPath;
    }
    return { ...sum, idleShare: sum.graph > 0 ? 1 - sum.work / (this.workers * sum.graph) : 0 };
  }
}
