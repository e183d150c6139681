// The two ways in which `solve` gets from A and b to x.
import { factorizeLu, type LuFactor } from '@taskfront/lp';
import { analyze, type FactorOptions, factorize } from '@taskfront/multifrontal';
import { largestMagnitude, rowSums, type SparseMatrix, writeLines } from '@taskfront/sparse';
import { writeOutput } from './files';
import type { Phases } from './phases';
import { analysisRows, type ProblemFlags } from './problem';
import { count, type Row, scientific } from './report';

export interface MultifrontalFlags
  extends ProblemFlags,
    Pick<FactorOptions, 'backend' | 'deterministic' | 'maxMemory' | 'allowSingular'> {
  trace?: string;
}

interface Solved {
  x: Float64Array[];
  /** What to report of the factor, as JSON and as text. */
  stats: object;
  rows: Row[];
  gflops?: number;
  warnings: string[];
}

/** Past this condition number, round-off alone may leave fewer than three digits of x. */
const NEARLY_SINGULAR = 1e13;

export async function solveByMultifrontal(
  A: SparseMatrix,
  b: Float64Array[],
  kind: FactorOptions['kind'],
  flags: MultifrontalFlags,
  phases: Phases,
): Promise<Solved> {
  const { ordering, maxZeros, threads, blockSize, backend, deterministic, maxMemory, allowSingular, trace } = flags;
  const shared = { kind, threads, blockSize, backend, deterministic, maxMemory };
  const analysis = await phases.run('analyze', () => analyze(A, { ...shared, ordering, maxZeros }));
  const factor = await phases.run('factorize', (onProgress) =>
    factorize(A, { ...shared, analysis, onProgress, allowSingular, trace: trace !== undefined }),
  );
  try {
    const x = await phases.run('solve', () => factor.solve(b));
    if (trace !== undefined)
      await writeOutput(trace, (to, options) => writeLines(to, [JSON.stringify(factor.trace())], options));
    const { stats } = factor;
    const inertia = kind === 'ldl' ? factor.inertia() : undefined;
    const warnings = inertia?.zero
      ? [
          `The matrix is numerically singular: its rank is ${A.rows - inertia.zero} of ${A.rows}. x is one solution of many.`,
        ]
      : [];
    const rows: Row[] = [
      ...analysisRows(stats),
      [
        'inertia',
        inertia &&
          `${count(inertia.positive)} positive, ${count(inertia.negative)} negative, ${count(inertia.zero)} zero`,
      ],
      ['back end', `${stats.backend} (${stats.backendNote})`],
      ['threads', `${stats.threads}${stats.threadsNote ? ` (${stats.threadsNote})` : ''}`],
      ['tasks', count(stats.tasks)],
    ];
    return {
      x,
      stats: { ...stats, inertia },
      rows,
      gflops: stats.flops / phases.seconds.factorize / 1e9,
      warnings,
    };
  } finally {
    factor.dispose();
  }
}

export async function solveByLu(A: SparseMatrix, b: Float64Array[], phases: Phases): Promise<Solved> {
  const factor = await phases.run('factorize', () => factorizeLu(A));
  const x = await phases.run('solve', () => b.map((vector) => factor.solve(vector)));
  const condition = leastCondition(A, factor);
  const warning = `The matrix is numerically singular: its condition number is at least ${scientific(condition)}, so x may have few correct digits. Look for a missing or repeated equation.`;
  const { stats } = factor;
  const rows: Row[] = [
    ['nnz(L + U)', count(stats.entries)],
    ['threads', '1'],
  ];
  return { x, stats: { ...stats, threads: 1 }, rows, warnings: condition > NEARLY_SINGULAR ? [warning] : [] };
}

/** A bound from below on ‖ |A⁻¹| |A| ‖∞, which no scaling of the rows changes: one step of Hager's estimator. */
function leastCondition(A: SparseMatrix, factor: LuFactor): number {
  const sums = rowSums(A);
  const worst = factor.solve(
    sums.map((_, i) => Math.sin(1 + i * i)),
    { transpose: true },
  );
  return largestMagnitude(factor.solve(sums.map((sum, i) => sum * Math.sign(worst[i]))));
}
