import type { LpMethodName, LpProgress } from '@taskfront/lp';
import { writeLines } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { checkFiles, inputPath, nameOf, sourceOf, writeOutput } from '../files';
import { jsonOption, positiveNumber, threadsOption, wholeNumber } from '../options';
import { Phases } from '../phases';
import { count, duration, ExitStatus, printReport, type Row, scientific, warn } from '../report';
import { solutionLines } from '../solution-file';

interface LpFlags {
  method?: LpMethodName;
  out?: string;
  format?: 'fixed' | 'free' | 'lp';
  relaxIntegers?: boolean;
  tolerance?: number;
  timeLimit?: number;
  maxIterations?: number;
  threads?: number;
  presolve: boolean;
  quiet?: boolean;
  json?: boolean;
}

/** Simplex iterations are too many to list. Longer gives a shorter log. */
const SIMPLEX_LOG_SECONDS = 0.25;

export function defineLp(program: Command): void {
  program
    .command('lp')
    .description('solve a linear or quadratic program')
    .argument('[model]', 'an MPS, QPS or CPLEX LP file, or - for standard input')
    .addOption(new Option('-m, --method <name>', 'interior point or dual simplex').choices(['ipm', 'simplex']))
    .option('-o, --out <file>', 'write the optimal values, reduced costs and duals; - for standard output')
    .addOption(
      new Option('--format <name>', 'fixed or free MPS, or LP text (default: by content)').choices([
        'fixed',
        'free',
        'lp',
      ]),
    )
    .option('--relax-integers', 'solve the continuous relaxation of a mixed-integer model')
    .option('--tolerance <x>', 'the largest residual that counts as optimal', positiveNumber)
    .option('--time-limit <seconds>', 'stop after this long', positiveNumber)
    .option('--max-iterations <n>', 'stop after this many iterations', wholeNumber(0))
    .addOption(threadsOption())
    .option('--no-presolve', 'solve the model as it is written')
    .option('-q, --quiet', 'print no iteration log')
    .addOption(jsonOption())
    .action(runLp);
}

async function runLp(model: string | undefined, flags: LpFlags, command: Command): Promise<void> {
  const path = inputPath(model, command);
  checkFiles([path], [flags.out], command);
  const { format, relaxIntegers, tolerance, timeLimit, maxIterations, threads, presolve } = flags;
  // Here, so that the other commands do not wait for it.
  const { readModel, solveLp, solveQp } = await import('@taskfront/lp');
  const phases = new Phases();
  const { Q, ...problem } = await phases.run('read', async () =>
    readModel(await sourceOf(path), { name: nameOf(path), format, relaxIntegers }),
  );
  for (const warning of problem.warnings) warn(warning);
  const onIteration =
    flags.quiet || flags.json ? undefined : iterationLog(flags.out === '-' ? console.error : console.log);
  const method = flags.method ?? (Q.nnz > 0 ? 'ipm' : 'simplex');
  if (method === 'simplex' && threads !== undefined && threads > 1) {
    warn('--threads is ignored: the simplex method runs on one thread. --method ipm uses more.');
  }
  const normal = method === 'ipm' ? { threads } : undefined;
  const options = { method, tolerance, timeLimit, maxIterations, presolve, normal, onIteration };
  const result = await (Q.nnz > 0 ? solveQp({ ...problem, Q }, options) : solveLp(problem, options));

  const { status, objective, iterations, residuals } = result;
  const optimal = status === 'optimal';
  if (optimal && flags.out !== undefined) {
    await writeOutput(flags.out, (to, options) => writeLines(to, solutionLines(problem, result), options));
  }
  const { name, A } = problem;
  const seconds = { read: phases.seconds.read, solve: result.seconds };
  const hasPoint = Number.isFinite(objective);
  const rows: Row[] = [
    ['model', name || nameOf(path)],
    ['size', `${count(A.rows)} rows, ${count(A.cols)} columns, ${count(A.nnz)} entries`],
    ['quadratic', Q.nnz > 0 ? `${count(Q.nnz)} entries in the lower triangle of Q` : undefined],
    ['method', result.method],
    ['iterations', count(iterations)],
    ['read', duration(seconds.read)],
    ['solve', duration(seconds.solve)],
    [
      'residuals',
      hasPoint
        ? Object.entries(residuals)
            .map(([kind, size]) => `${kind} ${scientific(size)}`)
            .join(', ')
        : undefined,
    ],
    ['status', status],
    [optimal ? 'objective' : 'last objective', hasPoint ? objective.toPrecision(12) : undefined],
  ];
  const size = { rows: A.rows, cols: A.cols, nnz: A.nnz, nnzQ: Q.nnz > 0 ? Q.nnz : undefined };
  printReport({ name, ...size, method: result.method, status, objective, iterations, residuals, seconds }, rows, flags);
  if (optimal) return;
  console.error(`taskfront: no optimum was found: ${status}.${flags.out === undefined ? '' : ' Nothing was written.'}`);
  process.exitCode = ExitStatus.NoOptimum;
}

function iterationLog(print: (line: string) => void): (progress: LpProgress) => void {
  const widths = [9, 13, 20, 12, 12, 9];
  const printCells = (...cells: string[]) => print(cells.map((cell, k) => cell.padStart(widths[k])).join(''));
  let last: LpProgress | undefined;
  return (progress) => {
    const { iteration, phase, objective, primalInfeasibility, dualInfeasibility, seconds } = progress;
    if (last === undefined) printCells('iteration', 'phase', 'objective', 'primal inf', 'dual inf', 'seconds');
    else if (phase !== 'ipm' && phase === last.phase && seconds < last.seconds + SIMPLEX_LOG_SECONDS) return;
    last = { ...progress };
    const infeasibilities = [primalInfeasibility, dualInfeasibility].map(scientific);
    printCells(String(iteration), phase, objective.toExponential(10), ...infeasibilities, seconds.toFixed(2));
  };
}
