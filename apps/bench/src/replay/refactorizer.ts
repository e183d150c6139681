import { type Factor, type FactorOptions, factorize } from '@taskfront/multifrontal';
import type { RunStats, Trace } from '@taskfront/runtime';
import { backwardError, type SparseMatrix } from '@taskfront/sparse';
import { rightHandSide } from '../problems';
import { bestInTurn, repeatsFor, timeOf } from '../timing';

/** One refactorization: the milliseconds of the whole call, and what its task graph did. */
export interface Sample {
  time: number;
  run: RunStats;
}

/** Above this backward error a factor is wrong, and no time of it may be reported. */
const WRONG = 1e-10;
const TRACES_KEPT = 5;

/** A factor in this process, and its fastest refactorizations so far. */
export class Refactorizer {
  best!: Sample;
  /** Apart from `best`, since tracing takes time of its own. */
  traced!: Sample;
  private readonly traces: Trace[] = [];

  private constructor(
    readonly A: SparseMatrix,
    readonly factor: Factor,
    /** Milliseconds of the first factorization. */
    readonly first: number,
  ) {}

  static async create(A: SparseMatrix, options: FactorOptions): Promise<Refactorizer> {
    const start = performance.now();
    const factor = await factorize(A, options);
    return new Refactorizer(A, factor, performance.now() - start);
  }

  readonly run = async (): Promise<void> => {
    this.best = await this.improve(this.best, false);
  };

  readonly trace = async (): Promise<void> => {
    this.traced = await this.improve(this.traces.length > 0 ? this.traced : undefined, true);
    if (this.traces.push(this.factor.solver.run?.trace as Trace) > TRACES_KEPT) this.traces.shift();
  };

  forgetTraces(): void {
    this.traces.length = 0;
  }

  /**
   * Each task's median time over the last traces, scaled to the total of the fastest. In a single trace, one
   * interruption by the operating system would pass for a long task, and set the critical path.
   */
  taskTimes(): Float64Array {
    const timesOf = ({ start, end }: Trace): Float64Array => Float64Array.from(end, (time, task) => time - start[task]);
    const total = (times: Float64Array): number => times.reduce((sum, time) => sum + time, 0);
    const all = this.traces.map(timesOf);
    const medians = all[0].map(
      (_, task) => all.map((times) => times[task]).sort((a, b) => a - b)[(all.length - 1) >> 1],
    );
    const scale = total(timesOf(this.traced.run.trace as Trace)) / (total(medians) || 1);
    return medians.map((time) => time * scale);
  }

  /** Checks the last factorization by a solve, and frees it. Returns the backward error. */
  async finish(): Promise<number> {
    const b = rightHandSide(this.A.cols);
    const error = backwardError(this.A, await this.factor.solve(b, { refine: false }), b);
    this.factor.dispose();
    if (error <= WRONG) return error;
    throw new Error(`A factor that was timed has a backward error of ${error}.`);
  }

  private async improve(best: Sample | undefined, trace: boolean): Promise<Sample> {
    const time = await timeOf(() => this.factor.refactorize(this.A, { trace }));
    return best && best.time <= time ? best : { time, run: this.factor.solver.run as RunStats };
  }
}

export function inTurn(calls: (() => unknown)[], quick: boolean): Promise<number[]> {
  return bestInTurn(calls, repeatsFor(quick));
}

export function storageOf({ solver }: Factor): NonNullable<Factor['solver']['storage']> {
  if (solver.storage) return solver.storage;
  throw new Error('This factor has no fronts, and so no task graph.');
}
