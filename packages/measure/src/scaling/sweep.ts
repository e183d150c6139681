// Measures one matrix on each thread count in turn.
import { TaskfrontError } from '@taskfront/errors';
import type { FactorOptions } from '@taskfront/multifrontal';
import { createRuntime } from '@taskfront/runtime';
import { type AnyMatrix, SparseMatrix } from '@taskfront/sparse';
import { KnownSystem } from './known-system';
import { PHASES, type Phase, record, type Scaling } from './measurement';
import { type Effort, type Stopwatch, timeCall } from './timer';
import { Trial } from './trial';

export interface Plan extends Effort {
  /** In ascending order. */
  counts: number[];
  /** For every factor. Its `signal` ends the sweep. */
  options: FactorOptions;
  /** Whether an answer must also be close to the known x. */
  isWellConditioned?: boolean;
  /** Called before each run, which counts from 1 in its step. */
  onRun?(threads: number, step: string, run: number): void;
}

/** These may spare another count: threads take memory, and a fault may need several. */
const concernsOneCount = (error: unknown): error is TaskfrontError =>
  error instanceof TaskfrontError && ['TOO_LARGE', 'INACCURATE'].includes(error.code);

function timerFor(plan: Plan, threads: number) {
  return (step: string, call: (watch: Stopwatch) => Promise<unknown>, prepare?: () => void) =>
    timeCall(call, threads, plan, (run) => {
      plan.options.signal?.throwIfAborted();
      plan.onRun?.(threads, step, run);
      prepare?.();
    });
}

/** So that no count pays for loading and compiling the code that the others then use. */
async function warmUp(trial: Trial, threads: number, plan: Plan): Promise<void> {
  await timerFor({ ...plan, runs: 1 }, threads)('warm-up', async (watch) => {
    try {
      await trial.analyze(watch);
      await trial.factorize(watch);
      await trial.solve();
    } finally {
      trial.release();
    }
  });
}

/** A time is recorded only once an answer that rests on it has been checked. */
async function measureCount(trial: Trial, threads: number, plan: Plan, found: Scaling): Promise<void> {
  const timer = timerFor(plan, threads);
  const time = async (phase: Phase, prepare?: () => void) =>
    [phase, await timer(PHASES[phase], trial[phase], prepare)] as const;
  function checkAndRecord(timings: Awaited<ReturnType<typeof time>>[]): void {
    const errors = trial.check();
    for (const [phase, timing] of timings) record(found, phase, threads, { ...timing, ...errors }, trial.stats);
  }
  try {
    const first = [await time('analyze'), await time('factorize', () => trial.release())];
    await trial.solve();
    checkAndRecord(first);
    checkAndRecord([await time('refactorize'), await time('solve')]);
  } finally {
    trial.release();
  }
}

/** Fills `found` as it goes, so the caller keeps what was measured when this is aborted or fails. */
export async function measureScaling(A: AnyMatrix, plan: Plan, found: Scaling): Promise<void> {
  found.size = { rows: A.rows, cols: A.cols, nnz: A.nnz, complex: !(A instanceof SparseMatrix) };
  const system = new KnownSystem(A, plan.isWellConditioned);
  // With codelets to load, even none, this waits until every thread has started.
  const runtime = await createRuntime({ threads: Math.max(...plan.counts), codelets: 'data:text/javascript,' });
  const trialOn = (threads: number): Trial => new Trial(system, { ...plan.options, threads, runtime });
  try {
    for (const threads of plan.counts.toReversed()) {
      try {
        await warmUp(trialOn(threads), threads, plan);
        break;
      } catch (error) {
        if (!concernsOneCount(error) || threads === plan.counts[0]) throw error;
      }
    }
    for (const threads of plan.counts) {
      try {
        await measureCount(trialOn(threads), threads, plan, found);
      } catch (error) {
        if (!concernsOneCount(error)) throw error;
        found.failures.push({ threads, code: error.code, message: error.message });
      }
    }
  } finally {
    await runtime.close();
  }
}
