// How `solve` gets from A and b to x, and what it reports of the factor.
import { analyze, type Factor, type FactorOptions, factorize, type Kind, unitDiagonal } from '@taskfront/multifrontal';
import { largestMagnitude, SparseMatrix, writeLines } from '@taskfront/sparse';
import { writeOutput } from './files';
import type { Phases } from './phases';
import { analysisRows, type ProblemFlags } from './problem';
import { count, type Row, scientific } from './report';

export interface MethodFlags
  extends ProblemFlags,
    Pick<FactorOptions, 'kind' | 'backend' | 'deterministic' | 'maxMemory' | 'allowSingular'> {
  trace?: string;
}

interface Solved {
  x: Float64Array[];
  kind: Kind;
  /** What to report of the factor, as JSON and as text. */
  stats: object;
  rows: Row[];
  gflops: number;
  warnings: string[];
}

/** Past this condition number, round-off alone may leave fewer than three digits of x. */
const NEARLY_SINGULAR = 1e13;

export async function solveSystem(
  A: SparseMatrix,
  b: Float64Array[],
  flags: MethodFlags,
  phases: Phases,
): Promise<Solved> {
  const { kind, ordering, maxZeros, threads, blockSize, backend, deterministic, maxMemory, allowSingular, trace } =
    flags;
  const shared = { kind, threads, blockSize, backend, deterministic, maxMemory, expectedFactorizations: 1 };
  const analysis = await phases.run('analyze', () => analyze(A, { ...shared, ordering, maxZeros }));
  const factor = await phases.run('factorize', (onProgress) =>
    factorize(A, { ...shared, analysis, onProgress, allowSingular, trace: trace !== undefined }),
  );
  try {
    const x = await phases.run('solve', () => factor.solve(b, kind === 'auto' ? { refine: true } : {}));
    if (trace !== undefined)
      await writeOutput(trace, (to, options) => writeLines(to, [JSON.stringify(factor.trace())], options));
    const described = describe(factor, A.rows);
    const gflops = factor.stats.flops / phases.seconds.factorize / 1e9;
    return { x, kind: factor.stats.kind, ...described, gflops, warnings: await warningsOf(A, factor) };
  } finally {
    factor.dispose();
  }
}

function describe(factor: Factor, n: number): Pick<Solved, 'stats' | 'rows'> {
  const { stats } = factor;
  const inertia = stats.kind === 'ldl' ? factor.inertia() : undefined;
  const entries = stats.nnzU === undefined ? undefined : stats.nnzL + stats.nnzU - n;
  const strategy = entries === undefined ? undefined : stats.tasks > 0 ? 'frontal' : 'markowitz';
  const rows: Row[] = [
    ...analysisRows(stats),
    ['nnz(L + U)', entries === undefined ? undefined : count(entries)],
    [
      'inertia',
      inertia &&
        `${count(inertia.positive)} positive, ${count(inertia.negative)} negative, ${count(inertia.zero)} zero`,
    ],
    ['back end', `${stats.backend} (${stats.backendNote})`],
    ['threads', `${stats.threads}${stats.threadsNote ? ` (${stats.threadsNote})` : ''}`],
    ['tasks', count(stats.tasks)],
  ];
  return { stats: { ...stats, inertia, entries, strategy }, rows };
}

async function warningsOf(A: SparseMatrix, factor: Factor): Promise<string[]> {
  const { kind, rank } = factor.stats;
  if (rank < A.rows)
    return [`The matrix is numerically singular: its rank is ${rank} of ${A.rows}. x is one solution of many.`];
  if (kind === 'triangular') {
    return [
      'Only one triangle is stored, so the matrix was solved as triangular. If the other is implied, add --symmetric.',
    ];
  }
  const condition = kind === 'lu' ? await leastCondition(A, factor) : 0;
  if (!(condition > NEARLY_SINGULAR)) return [];
  return [
    `The matrix is numerically singular: its condition number is at least ${scientific(condition)}, so x may have few correct digits. Look for a missing or repeated equation.`,
  ];
}

/**
 * A bound from below on ‖ |A⁻¹| |A| ‖∞ for the equilibrated columns, which depends on no units: one step of Hager's
 * estimator.
 */
async function leastCondition(A: SparseMatrix, factor: Factor): Promise<number> {
  const units = factor.solver.equilibration()?.cols ?? unitDiagonal(factor.solver.matrix);
  const sums = SparseMatrix.wrap({ ...A, values: A.values.map(Math.abs) }).multiply(units);
  const start = units.map((unit, j) => Math.sin(1 + j * j) / unit);
  const worst = await factor.solve(start, { transpose: true, refine: false });
  const x = await factor.solve(
    sums.map((sum, i) => sum * Math.sign(worst[i])),
    { refine: false },
  );
  return largestMagnitude(x.map((value, j) => value / units[j]));
}
