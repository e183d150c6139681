// What a sweep finds. It goes to JSON as it is.
import type { FactorStats } from '@taskfront/multifrontal';
import { defaultThreads } from '@taskfront/runtime';
import type { Errors } from './known-system';
import type { Timing } from './timer';

export const PHASES = {
  analyze: 'analysis',
  factorize: 'first factorization',
  refactorize: 'refactorization',
  solve: 'solve',
};

export type Phase = keyof typeof PHASES;

/** One phase on one thread count. The errors are those of the first answer that was checked after it. */
export interface Measurement extends Timing, Errors, Pick<FactorStats, 'kind' | 'ordering' | 'nnzL' | 'backend'> {
  phase: Phase;
  threads: number;
  /** As the factor planned them: fewer than `threads` if the problem has no use for more, or some did not start. */
  threadsUsed: number;
  aboveCores: boolean;
  /** Over the least count that was measured. */
  speedUp: number;
  efficiency: number;
  gflops: number | null;
}

export interface Scaling {
  matrix: string;
  /** Absent if the matrix could not be read. */
  size?: { rows: number; cols: number; nnz: number; complex: boolean };
  measurements: Measurement[];
  /** Without `threads`, a failure is that of the whole matrix. */
  failures: { threads?: number; code: string; message: string }[];
}

function flopsOf(phase: Phase, { flops, nnzL, nnzU = nnzL, refinementSteps = 0 }: FactorStats): number | null {
  if (phase === 'analyze') return null;
  return phase === 'solve' ? 2 * (nnzL + nnzU) * (1 + refinementSteps) : flops;
}

/** Counts must come in ascending order, since the first of a phase is its base. */
export function record(
  { measurements }: Scaling,
  phase: Phase,
  threads: number,
  figures: Timing & Errors,
  stats: FactorStats,
): void {
  const base = measurements.find((one) => one.phase === phase) ?? { threads, ...figures };
  const speedUp = base.median / figures.median;
  const flops = flopsOf(phase, stats);
  const { kind, ordering, nnzL, backend } = stats;
  measurements.push({
    phase,
    threads,
    threadsUsed: stats.threads,
    aboveCores: threads > defaultThreads(),
    speedUp,
    efficiency: (speedUp * base.threads) / threads,
    gflops: flops ? flops / figures.median / 1e9 : null,
    ...figures,
    kind,
    ordering,
    nnzL,
    backend,
  });
}
