import { type Factor, type FactorOptions, factorize } from '@taskfront/multifrontal';
import type { RunStats } from '@taskfront/runtime';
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

/** A factor in this process, and its fastest refactorizations so far. */
export class Refactorizer {
  best!: Sample;
  /** Apart from `best`, since tracing takes time of its own. */
  traced!: Sample;
  private isTraceKept = false;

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
    this.traced = await this.improve(this.isTraceKept ? this.traced : undefined, true);
    this.isTraceKept = true;
  };

  /** The next trace replaces the best so far. */
  forgetTrace(): void {
    this.isTraceKept = false;
  }

  /** Checks the last factorization by a solve, and frees it. Returns the backward error. */
  async finish(): Promise<number> {
    const b = rightHandSide(this.A.cols);
    const error = backwardError(this.A, await this.factor.solve(b, { refine: false }), b);
    this.factor.dispose();
    return checkError(error);
  }

  private async improve(best: Sample | undefined, trace: boolean): Promise<Sample> {
    const time = await timeOf(() => this.factor.refactorize(this.A, { trace }));
    return best && best.time <= time ? best : { time, run: this.factor.solver.figures.run as RunStats };
  }
}

export function checkError(error: number): number {
  if (error <= WRONG) return error;
  throw new Error(`A factor that was timed has a backward error of ${error}.`);
}

export function inTurn(calls: (() => unknown)[], quick: boolean): Promise<number[]> {
  return bestInTurn(calls, repeatsFor(quick));
}

export function storeOf({ solver }: Factor): NonNullable<Factor['solver']['engine']['store']> {
  if (solver.engine.store) return solver.engine.store;
  throw new Error('This factor has no fronts, and so no task graph.');
}
