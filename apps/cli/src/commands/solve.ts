import { type AnyMatrix, type AnyVectors, SparseMatrix, writeVectors } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { accuracyOf } from '../accuracy';
import { checkFiles, nameOf, writeOutput } from '../files';
import { type MethodFlags, solveSystem } from '../methods';
import { jsonOption } from '../options';
import { Phases } from '../phases';
import { addComputeOptions, addFrontOptions, addProblemOptions, chooseProblem, matrixRows } from '../problem';
import { Reading } from '../reading';
import { count, printReport, type Row, warn } from '../report';
import { addRightHandSideOptions, type RightHandSideFlags, readRightHandSides } from '../right-hand-sides';

interface SolveFlags extends MethodFlags, RightHandSideFlags {
  out?: string;
}

export function defineSolve(program: Command): void {
  const kinds = 'the cheapest that serves; or for a positive definite, any symmetric, or any square matrix';
  const command = program.command('solve').description('solve A x = b, by least squares if A is not square');
  addRightHandSideOptions(addComputeOptions(addFrontOptions(addProblemOptions(command))))
    .option('-o, --out <file>', 'write x: .csv, .txt, .npy, .npz, .mat, .json, or Matrix Market; - for standard output')
    .addOption(new Option('-k, --kind <name>', kinds).choices(['auto', 'cholesky', 'ldl', 'lu']).default('auto'))
    .option('--allow-singular', 'solve a consistent singular system, or one of least squares, and report its rank')
    .addOption(new Option('--least-norm', 'the same, for the solution of least norm').implies({ allowSingular: true }))
    .option('--trace <file>', 'write a timeline of the tasks, which opens in Perfetto')
    .addOption(jsonOption())
    .action(runSolve);
}

function timesOnes(A: AnyMatrix): AnyVectors {
  const ones = new Float64Array(A.cols).fill(1);
  return A instanceof SparseMatrix ? [A.multiply(ones)] : [A.multiply({ re: ones, im: new Float64Array(A.cols) })];
}

async function runSolve(matrix: string | undefined, flags: SolveFlags, command: Command): Promise<void> {
  const { name, path, load } = chooseProblem(matrix, flags, command);
  const { rhs, out } = flags;
  checkFiles([path, rhs], [out, flags.trace], command);

  const phases = new Phases();
  const reading = new Reading(command);
  const { A, b } = await phases.run('read', async () => {
    const read = await load(reading);
    return {
      A: read,
      b: rhs === undefined ? timesOnes(read) : await readRightHandSides(reading, rhs, read.rows, flags),
    };
  });
  reading.finish();
  const solved = await solveSystem(A, b, flags, phases);
  const { x, kind } = solved;
  const accuracy = accuracyOf(A, x, b, solved.backwardError);
  for (const warning of solved.warnings) warn(warning);
  if (out !== undefined)
    await phases.run('write', () => writeOutput(out, (to, options) => writeVectors(to, x, options)));

  const rows: Row[] = [
    ...matrixRows(name, A),
    ['b', rhs === undefined ? 'A times ones' : nameOf(rhs) + (b.length > 1 ? `, ${count(b.length)} columns` : '')],
    ['kind', flags.kind === 'auto' ? `${kind}, chosen automatically` : kind],
    ...solved.rows,
    ...phases.rows({ factorize: `${solved.gflops.toFixed(1)} GFLOP/s` }),
    ...accuracy.rows,
  ];
  const problem = { matrix: name, n: A.cols, rows: A.rows, nnz: A.nnz, rightHandSides: b.length, kind };
  const outcome = { seconds: phases.seconds, gflops: solved.gflops, ...accuracy.figures };
  printReport({ ...problem, ...solved.stats, ...outcome }, rows, flags);
}
