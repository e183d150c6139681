// How `solve` and `factorize` come by a factor, and what they report of it.
import { invalid } from '@taskfront/errors';
import { type ComplexFactor, factorize, inParts, loadFactor } from '@taskfront/linalg';
import { analyze, Factor, type FactorOptions, type SolveOptions, unitDiagonal } from '@taskfront/multifrontal';
import {
  ABOVE,
  type AnyMatrix,
  type AnyVectors,
  BELOW,
  type ComplexMatrix,
  type ComplexVector,
  isComplexVector,
  largestMagnitude,
  type Source,
  SparseMatrix,
  sidesOf,
  writeLines,
} from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { flagOf } from './advice';
import { writeOutput } from './files';
import type { Phases } from './phases';
import {
  addComputeOptions,
  addFrontOptions,
  addOutOfCoreOptions,
  addProblemOptions,
  analysisRows,
  type OutOfCoreFlags,
  outOfCoreOf,
  type ProblemFlags,
} from './problem';
import { count, type Row, scientific, warn } from './report';

export interface MethodFlags
  extends ProblemFlags,
    OutOfCoreFlags,
    Pick<FactorOptions, 'kind' | 'backend' | 'deterministic' | 'maxMemory' | 'allowSingular'> {
  leastNorm?: boolean;
  trace?: string;
}

/** What to report of a factor, as JSON and as text. */
interface Description {
  figures: object;
  rows: Row[];
  /** On the times of the phases. */
  notes: Record<string, string>;
}

/** How a factor was come by: for a solve, for a file, or from one. */
type Origin = 'solve' | 'factorize' | 'saved';

/** Past this condition number, round-off alone may leave fewer than three digits of x. */
const NEARLY_SINGULAR = 1e13;

const ONE_TRIANGLE: Record<Origin, string> = {
  solve: 'solved as triangular. If the other is implied, add --symmetric',
  factorize: 'factorized as triangular. If the other is implied, add --symmetric',
  saved: 'solved as triangular. If the other is implied, factorize it again with --symmetric',
};

/** The flags that shape a factor, which a saved one has behind it. */
const SETTLED = ['symmetric', 'ordering', 'maxZeros', 'kind', 'allowSingular'];

const isOneTriangle = (Z: ComplexMatrix): boolean =>
  Z.symmetry === 'general' && Z.rows === Z.cols && [BELOW, ABOVE].includes(sidesOf({ ...Z, values: Z.re }));

export type AnyFactor = Factor | ComplexFactor;

export function addKindOptions(command: Command): Command {
  const kinds = 'the cheapest that serves; or for a positive definite, any symmetric, or any square matrix';
  return command
    .addOption(new Option('-k, --kind <name>', kinds).choices(['auto', 'cholesky', 'ldl', 'lu']).default('auto'))
    .option(
      '--allow-singular',
      'take a singular matrix, or a rank-deficient one of least squares, and report its rank',
    );
}

/** The options of the commands that factorize one matrix. */
export function addMethodOptions(command: Command): Command {
  addKindOptions(addOutOfCoreOptions(addComputeOptions(addFrontOptions(addProblemOptions(command)))));
  return command.option('--trace <file>', 'write a timeline of the tasks, which opens in Perfetto');
}

/** The options that say how a factor runs, and not what it is. */
export function meansOf(flags: MethodFlags) {
  const { threads, blockSize, backend, deterministic, maxMemory } = flags;
  return { threads, blockSize, backend, deterministic, maxMemory, outOfCore: outOfCoreOf(flags) };
}

/** A real square matrix has its analysis timed apart. */
export async function factorizeInPhases(A: AnyMatrix, flags: MethodFlags, phases: Phases): Promise<AnyFactor> {
  const { kind, ordering, maxZeros, allowSingular } = flags;
  const shared = { ...meansOf(flags), kind, expectedFactorizations: 1 };
  const analyzed =
    A instanceof SparseMatrix && A.rows === A.cols
      ? { analysis: await phases.run('analyze', () => analyze(A, { ...shared, ordering, maxZeros })) }
      : { ordering, maxZeros };
  return await phases.run<AnyFactor>('factorize', (onProgress) => {
    const options = { ...shared, ...analyzed, onProgress, allowSingular, trace: flags.trace !== undefined };
    return factorize(A, options);
  });
}

export async function loadSaved(source: Source, name: string, command: Command, phases: Phases): Promise<AnyFactor> {
  const flags = command.opts<MethodFlags>();
  for (const option of SETTLED.filter((key) => command.getOptionValueSource(key) === 'cli'))
    warn(`${flagOf(option)} is ignored: a saved factor is used as it was made. Give it to taskfront factorize.`);
  if (flags.trace !== undefined) warn('--trace is ignored: a saved factor has no factorization to trace.');
  const factor = await phases.run('load', (onProgress) =>
    loadFactor<AnyFactor>(source, { ...meansOf(flags), name, onProgress }),
  );
  if (!(factor instanceof Factor) || factor.solver.analysis.tree.schur < 0) return factor;
  factor.dispose();
  throw invalid(
    `${name} is a factor that stops at a Schur complement, so it cannot solve A x = b. Make a whole one with taskfront factorize.`,
  );
}

export async function solveWith(factor: AnyFactor, b: AnyVectors, options: SolveOptions): Promise<AnyVectors> {
  if (!(factor instanceof Factor)) return await factor.solve(b, options);
  if (!isComplexVector(b[0])) return await factor.solve(b as Float64Array[], options);
  const [parts, join] = inParts(b as ComplexVector[]);
  return join(await factor.solve(parts, options));
}

export async function writeTrace(factor: AnyFactor, { trace }: MethodFlags): Promise<void> {
  if (trace !== undefined)
    await writeOutput(trace, (to, options) => writeLines(to, [JSON.stringify(factor.trace())], options));
}

export function describeFactor(factor: AnyFactor, A: AnyMatrix, flags: MethodFlags, { seconds }: Phases): Description {
  const { stats } = factor;
  const isSaved = 'load' in seconds;
  const isReal = A instanceof SparseMatrix;
  const hasInertia = stats.kind === 'ldl' && !stats.leastSquares && (isReal || A.symmetry === 'hermitian');
  const inertia = hasInertia ? factor.inertia() : undefined;
  const entries = stats.nnzU === undefined ? undefined : stats.nnzL + stats.nnzU - (isReal ? 1 : 2) * A.rows;
  const strategy = entries === undefined || isSaved ? undefined : stats.tasks > 0 ? 'frontal' : 'markowitz';
  const equations = stats.leastSquares === 'normal' ? 'normal equations' : 'augmented system';
  const rows: Row[] = [
    ['kind', stats.kind + (isSaved ? ', as saved' : flags.kind === 'auto' ? ', chosen automatically' : '')],
    [A.rows > A.cols ? 'least squares' : 'least norm', stats.leastSquares && `by the ${equations}`],
    ['rank', stats.leastSquares && count(stats.rank)],
    ...analysisRows(stats, flags),
    ['nnz(L + U)', entries === undefined ? undefined : count(entries)],
    [
      'inertia',
      inertia &&
        `${count(inertia.positive)} positive, ${count(inertia.negative)} negative, ${count(inertia.zero)} zero`,
    ],
    ['back end', `${stats.backend} (${stats.backendNote})`],
    ['threads', `${stats.threads}${stats.threadsNote ? ` (${stats.threadsNote})` : ''}`],
    ['tasks', isSaved ? undefined : count(stats.tasks)],
  ];
  const figures = { ...stats, inertia, entries, strategy, outOfCore: flags.outOfCore };
  if (isSaved) return { figures, rows, notes: {} };
  const gflops = stats.flops / seconds.factorize / 1e9;
  return { figures: { ...figures, gflops }, rows, notes: { factorize: `${gflops.toFixed(1)} GFLOP/s` } };
}

export async function warnOfFactor(factor: AnyFactor, A: AnyMatrix, flags: MethodFlags, origin: Origin): Promise<void> {
  const { kind, ordering } = factor.stats;
  if (origin !== 'saved' && kind === 'triangular' && ![undefined, 'auto', ordering].includes(flags.ordering))
    warn('--ordering is ignored: a triangular matrix is solved in the order that it has.');
  const doubt = await doubtOf(factor, A, flags, origin);
  if (doubt) warn(doubt);
}

async function doubtOf(
  factor: AnyFactor,
  A: AnyMatrix,
  flags: MethodFlags,
  origin: Origin,
): Promise<string | undefined> {
  const { kind, rank } = factor.stats;
  const full = Math.min(A.rows, A.cols);
  const which = origin === 'factorize' ? '' : ` x is ${flags.leastNorm ? 'the shortest' : 'one'} solution of many.`;
  if (rank < full) return `The matrix is numerically singular: its rank is ${rank} of ${full}.${which}`;
  if (A instanceof SparseMatrix ? kind === 'triangular' : isOneTriangle(A))
    return `Only one triangle is stored, so the matrix was ${ONE_TRIANGLE[origin]}.`;
  if (!(A instanceof SparseMatrix)) return undefined;
  const condition = kind === 'lu' && factor instanceof Factor ? await leastCondition(A, factor) : 0;
  if (!(condition > NEARLY_SINGULAR)) return undefined;
  return `The matrix is numerically singular: its condition number is at least ${scientific(condition)}, so x may have few correct digits. Look for a missing or repeated equation.`;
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
