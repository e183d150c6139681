import type { LpMethodName, LpProgress, LpResult, MpsProblem } from '@taskfront/lp';
import { writeLines } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { checkFiles, inputPath, nameOf, sourceOf, writeOutput } from '../files';
import { jsonOption, positiveNumber, wholeNumber } from '../options';
import { Phases } from '../phases';
import { count, duration, ExitStatus, printReport, type Row, scientific, warn } from '../report';

interface LpFlags {
  method?: LpMethodName;
  out?: string;
  format?: 'fixed' | 'free' | 'lp';
  relaxIntegers?: boolean;
  tolerance?: number;
  timeLimit?: number;
  maxIterations?: number;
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
    .option('--no-presolve', 'solve the model as it is written')
    .option('-q, --quiet', 'print no iteration log')
    .addOption(jsonOption())
    .action(runLp);
}

async function runLp(model: string | undefined, flags: LpFlags, command: Command): Promise<void> {
  const path = inputPath(model, command);
  checkFiles([path], [flags.out], command);
  const { format, relaxIntegers, method, tolerance, timeLimit, maxIterations, presolve } = flags;
  // Here, so that the other commands do not wait for it.
  const { readModel, solveLp, solveQp } = await import('@taskfront/lp');
  const phases = new Phases();
  const { Q, ...problem } = await phases.run('read', () =>
    readModel(sourceOf(path), { name: nameOf(path), format, relaxIntegers }),
  );
  for (const warning of problem.warnings) warn(warning);
  const onIteration =
    flags.quiet || flags.json ? undefined : iterationLog(flags.out === '-' ? console.error : console.log);
  const options = { method, tolerance, timeLimit, maxIterations, presolve, onIteration };
  const result = await (Q.nnz > 0 ? solveQp({ ...problem, Q }, options) : solveLp(problem, options));

  const { status, objective, iterations, residuals } = result;
  const optimal = status === 'optimal';
  if (optimal && flags.out !== undefined) {
    await writeOutput(flags.out, (to, options) => writeLines(to, solutionLines(problem, result), options));
  }
  const { name, A, warnings } = problem;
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
  printReport(
    { name, ...size, method: result.method, status, objective, iterations, residuals, seconds, warnings },
    rows,
    flags,
  );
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

/** Tabs part the fields, since names may hold spaces. */
function* solutionLines({ colNames, rowNames }: MpsProblem, result: LpResult): Generator<string> {
  yield 'kind\tname\tvalue\tdual';
  yield `objective\t\t${result.objective}\t`;
  for (const [j, name] of colNames.entries()) yield `column\t${name}\t${result.x[j]}\t${result.reducedCosts[j]}`;
  for (const [i, name] of rowNames.entries()) yield `row\t${name}\t${result.rowActivity[i]}\t${result.duals[i]}`;
}
