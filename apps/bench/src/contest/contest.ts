// Runs solvers in turn on one system, each in a process of its own, and checks what they answer.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { backwardError, type SparseMatrix } from '@taskfront/sparse';
import { peerEnvironment, scratchFolder } from '../native-peer';
import { announce, rightHandSide, rotated } from '../problems';
import { describeRepeats, type Repeats, repeatsFor } from '../timing';
import type { Contender } from './contenders';
import { bestOf, MANY, type Outcome } from './outcome';
import { readBuffer, type System, writeSystem } from './system-file';

/** A phase that happens once in a process is timed in more of them, while a problem has taken less than this. */
const MOST_ROUNDS = 3;
const ROUND_MILLISECONDS = 20_000;
/** A solution with a larger backward error is wrong, and its times do not count. */
export const WRONG = 1e-6;

export const fileOf = (name: string): string => join(scratchFolder(), `${name}.bin`);

export class Contest {
  /** Why a contender has no figures. */
  readonly failures: string[] = [];
  private readonly outcomes = new Map<Contender, Outcome | undefined>();
  private readonly system: System;

  constructor(
    readonly name: string,
    A: SparseMatrix,
    private readonly quick: boolean,
  ) {
    this.system = { A, b: rightHandSide(A.cols) };
    writeSystem(fileOf('problem'), this.system);
  }

  run(contenders: Contender[]): this {
    announce(`${this.name}: ${[...new Set(contenders.map(({ name }) => name))].join(', ')}`);
    const deadline = performance.now() + ROUND_MILLISECONDS;
    for (const contender of contenders) this.outcomes.set(contender, this.start(contender));
    for (let round = 1; round < MOST_ROUNDS && !this.quick && performance.now() < deadline; round++) {
      for (const contender of contenders) {
        const before = this.outcomes.get(contender);
        if (!before || contender.patience) continue;
        const again = this.start(contender);
        this.outcomes.set(contender, again && bestOf([before, again]));
      }
    }
    return this;
  }

  /** A solver's best in each phase over its settings, or over those with this many threads. */
  best(name: string, threads?: number): Outcome | undefined {
    const entries = [...this.outcomes].filter(([one]) => one.name === name && (threads ?? one.threads) === one.threads);
    return bestOf(entries.map(([, outcome]) => outcome));
  }

  private start({
    name,
    command,
    setting,
    threads,
    width = MANY,
    repeats,
    patience,
    timeout = patience,
  }: Contender): Outcome | undefined {
    const { runs, milliseconds, enough } = { ...repeatsFor(this.quick), ...repeats };
    const files = ['problem', 'solution'].map(fileOf);
    const args = [...command.slice(1), ...files, width, runs, milliseconds, enough, setting].map(String);
    const count = String(threads);
    const env = peerEnvironment({
      OPENBLAS_NUM_THREADS: count,
      MKL_NUM_THREADS: count,
      MUMPS_OOC_TMPDIR: scratchFolder(),
    });
    const child = spawnSync(command[0], args, { env, encoding: 'utf8', timeout });
    let cause: string;
    if (child.status === 0) {
      const error = this.worstError(width);
      const outcome = JSON.parse(child.stdout) as Outcome;
      if (error <= WRONG)
        return {
          firstWarm: outcome.first,
          totalWarm: outcome.total,
          worstGrowth: outcome.growth,
          ...outcome,
          backwardError: error,
        };
      cause = `its backward error is ${error.toExponential(1)}`;
    } else if (timeout && child.signal === 'SIGTERM') cause = `it was stopped after ${timeout / 1000} s`;
    else cause = child.stderr?.trim().split('\n').at(-1) || `it ended with ${child.error ?? child.signal}`;
    const failure = `${name} failed on ${this.name}: ${cause}`;
    if (!this.failures.includes(failure)) this.failures.push(failure);
    return undefined;
  }

  /** Of the single solutions, and of the last of the many. */
  private worstError(width: number): number {
    const { A, b } = this.system;
    const x = new Float64Array(readBuffer(fileOf('solution')));
    const count = x.length / A.cols;
    const errors = Array.from({ length: count }, (_, k) =>
      backwardError(A, x.subarray(k * A.cols, (k + 1) * A.cols), k > 0 && k === count - 1 ? rotated(b, width - 1) : b),
    );
    return count > 0 ? Math.max(...errors) : Number.NaN;
  }
}

export function contestRules(quick: boolean, repeats: Partial<Repeats> = {}): string[] {
  const rounds = `Up to ${MOST_ROUNDS} rounds start within ${ROUND_MILLISECONDS / 1000} s, and the best figure counts.`;
  return [
    'Each solver runs in a new process of its own, in turn. Cold figures are of the first thing that it does after loading the matrix.',
    `Analysis and first factorization happen once in a process. A refactorization or solve is ${describeRepeats({ ...repeatsFor(quick), ...repeats })}.${quick ? '' : ` ${rounds}`}`,
    'Warm figures are the best fresh start in one process. Every solver frees its last factor before the next start.',
    'In each phase a peer in C gets its better time of one BLAS thread and all.',
  ];
}
