// How `solve` gets from A and b to x, and what it reports of the factor.
import { type ComplexFactor, factorize, inParts } from '@taskfront/linalg';
import {
  analyze,
  Factor,
  type FactorOptions,
  type Kind,
  type SolveOptions,
  unitDiagonal,
} from '@taskfront/multifrontal';
import {
  ABOVE,
  type AnyMatrix,
  type AnyVectors,
  BELOW,
  type ComplexMatrix,
  type ComplexVector,
  isComplexVector,
  largestMagnitude,
  SparseMatrix,
  sidesOf,
  writeLines,
} from '@taskfront/sparse';
import { writeOutput } from './files';
import type { Phases } from './phases';
import { analysisRows, type ProblemFlags } from './problem';
import { count, type Row, scientific, warn } from './report';

export interface MethodFlags
  extends ProblemFlags,
    Pick<FactorOptions, 'kind' | 'backend' | 'deterministic' | 'maxMemory' | 'allowSingular'> {
  leastNorm?: boolean;
  trace?: string;
}

interface Solved {
  x: AnyVectors;
  kind: Kind;
  backwardError?: number;
  /** What to report of the factor, as JSON and as text. */
  stats: object;
  rows: Row[];
  gflops: number;
  warnings: string[];
}

/** Past this condition number, round-off alone may leave fewer than three digits of x. */
const NEARLY_SINGULAR = 1e13;

const ONE_TRIANGLE =
  'Only one triangle is stored, so the matrix was solved as triangular. If the other is implied, add --symmetric.';

const isOneTriangle = (Z: ComplexMatrix): boolean =>
  Z.symmetry === 'general' && Z.rows === Z.cols && [BELOW, ABOVE].includes(sidesOf({ ...Z, values: Z.re }));

type AnyFactor = Factor | ComplexFactor;

/** A real square matrix has its analysis timed apart. */
async function factorizeInPhases(A: AnyMatrix, flags: MethodFlags, phases: Phases): Promise<AnyFactor> {
  const { kind, ordering, maxZeros, threads, blockSize, backend, deterministic, maxMemory, allowSingular } = flags;
  const shared = { kind, threads, blockSize, backend, deterministic, maxMemory, expectedFactorizations: 1 };
  const analyzed =
    A instanceof SparseMatrix && A.rows === A.cols
      ? { analysis: await phases.run('analyze', () => analyze(A, { ...shared, ordering, maxZeros })) }
      : { ordering, maxZeros };
  return await phases.run<AnyFactor>('factorize', (onProgress) => {
    const options = { ...shared, ...analyzed, onProgress, allowSingular, trace: flags.trace !== undefined };
    return factorize(A, options);
  });
}

async function solveWith(factor: AnyFactor, b: AnyVectors, options: SolveOptions): Promise<AnyVectors> {
  if (!(factor instanceof Factor)) return await factor.solve(b, options);
  if (!isComplexVector(b[0])) return await factor.solve(b as Float64Array[], options);
  const [parts, join] = inParts(b as ComplexVector[]);
  return join(await factor.solve(parts, options));
}

export async function solveSystem(A: AnyMatrix, b: AnyVectors, flags: MethodFlags, phases: Phases): Promise<Solved> {
  const factor = await factorizeInPhases(A, flags, phases);
  try {
    const call = { refine: flags.kind === 'auto' || undefined, leastNorm: flags.leastNorm };
    const x = await phases.run('solve', () => solveWith(factor, b, call));
    if (flags.trace !== undefined)
      await writeOutput(flags.trace, (to, options) => writeLines(to, [JSON.stringify(factor.trace())], options));
    const { kind, flops, backwardError } = factor.stats;
    const { ordering = 'auto' } = flags;
    if (kind === 'triangular' && ordering !== 'auto' && ordering !== factor.stats.ordering) {
      warn('--ordering is ignored: a triangular matrix is solved in the order that it has.');
    }
    const gflops = flops / phases.seconds.factorize / 1e9;
    return { x, kind, backwardError, ...describe(factor, A), gflops, warnings: await warningsOf(A, factor, flags) };
  } finally {
    factor.dispose();
  }
}

function describe(factor: AnyFactor, A: AnyMatrix): Pick<Solved, 'stats' | 'rows'> {
  const { stats } = factor;
  const isReal = A instanceof SparseMatrix;
  const hasInertia = stats.kind === 'ldl' && !stats.leastSquares && (isReal || A.symmetry === 'hermitian');
  const inertia = hasInertia ? factor.inertia() : undefined;
  const entries = stats.nnzU === undefined ? undefined : stats.nnzL + stats.nnzU - (isReal ? 1 : 2) * A.rows;
  const strategy = entries === undefined ? undefined : stats.tasks > 0 ? 'frontal' : 'markowitz';
  const equations = stats.leastSquares === 'normal' ? 'normal equations' : 'augmented system';
  const rows: Row[] = [
    [A.rows > A.cols ? 'least squares' : 'least norm', stats.leastSquares && `by the ${equations}`],
    ['rank', stats.leastSquares && count(stats.rank)],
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

async function warningsOf(A: AnyMatrix, factor: AnyFactor, { leastNorm }: MethodFlags): Promise<string[]> {
  const { kind, rank } = factor.stats;
  const full = Math.min(A.rows, A.cols);
  const which = leastNorm ? 'the shortest' : 'one';
  if (rank < full)
    return [`The matrix is numerically singular: its rank is ${rank} of ${full}. x is ${which} solution of many.`];
  if (!(A instanceof SparseMatrix)) return isOneTriangle(A) ? [ONE_TRIANGLE] : [];
  if (kind === 'triangular') return [ONE_TRIANGLE];
  const condition = kind === 'lu' && factor instanceof Factor ? await leastCondition(A, factor) : 0;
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
