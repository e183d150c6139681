import { TaskfrontError } from '@taskfront/errors';
import { backwardError, readVectors, type SparseMatrix, writeVectors } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { checkFiles, nameOf, sourceOf, writeOutput } from '../files';
import { type MethodFlags, solveSystem } from '../methods';
import { byteSize, jsonOption } from '../options';
import { Phases } from '../phases';
import { addProblemOptions, chooseProblem, matrixRows } from '../problem';
import { count, printReport, type Row, scientific, warn } from '../report';

interface SolveFlags extends MethodFlags {
  rhs?: string;
  decimal?: '.' | ',';
  out?: string;
}

export function defineSolve(program: Command): void {
  const kinds = 'the cheapest that serves; or for a positive definite, any symmetric, or any square matrix';
  addProblemOptions(program.command('solve').description('solve A x = b'))
    .option('-b, --rhs <file>', 'right-hand sides: Matrix Market, or plain or CSV columns (default: A times ones)')
    .addOption(new Option('--decimal <mark>', "the right-hand sides' decimal mark, if in doubt").choices(['.', ',']))
    .option('-o, --out <file>', 'write x, as Matrix Market or to a .csv or .txt; - for standard output')
    .addOption(new Option('-k, --kind <name>', kinds).choices(['auto', 'cholesky', 'ldl', 'lu']).default('auto'))
    .addOption(new Option('--backend <name>', 'the kernels (default: auto)').choices(['auto', 'native', 'wasm']))
    .option('--allow-singular', 'solve a consistent singular system and report its rank')
    .option('--deterministic', 'the same bits for any number of threads')
    .option('--max-memory <size>', 'a cap on the memory of the factorization, such as 800M', byteSize)
    .option('--trace <file>', 'write a timeline of the tasks, which opens in Perfetto')
    .addOption(jsonOption())
    .action(runSolve);
}

async function runSolve(matrix: string | undefined, flags: SolveFlags, command: Command): Promise<void> {
  const { name, path, load } = chooseProblem(matrix, flags, command);
  const { rhs, out } = flags;
  checkFiles([path, rhs], [out, flags.trace], command);

  const phases = new Phases();
  const { A, b } = await phases.run('read', async () => {
    const read = await load();
    return { A: read, b: await rightHandSides(read, flags) };
  });
  const solved = await solveSystem(A, b, flags, phases);
  const { x, kind, warnings } = solved;
  const error = x.reduce((worst, solution, k) => Math.max(worst, backwardError(A, solution, b[k])), 0);
  for (const warning of warnings) warn(warning);
  if (out !== undefined)
    await phases.run('write', () => writeOutput(out, (to, options) => writeVectors(to, x, options)));

  const rows: Row[] = [
    ...matrixRows(name, A),
    ['b', rhs === undefined ? 'A times ones' : nameOf(rhs) + (b.length > 1 ? `, ${count(b.length)} columns` : '')],
    ['kind', flags.kind === 'auto' ? `${kind}, chosen automatically` : kind],
    ...solved.rows,
    ...phases.rows({ factorize: `${solved.gflops.toFixed(1)} GFLOP/s` }),
    ['backward error', scientific(error)],
  ];
  const problem = { matrix: name, n: A.rows, nnz: A.nnz, rightHandSides: b.length, kind };
  const outcome = { seconds: phases.seconds, gflops: solved.gflops, backwardError: error, warnings };
  printReport({ ...problem, ...solved.stats, ...outcome }, rows, flags);
}

async function rightHandSides(A: SparseMatrix, { rhs, decimal }: SolveFlags): Promise<Float64Array[]> {
  if (rhs === undefined) return [A.multiply(new Float64Array(A.cols).fill(1))];
  const name = nameOf(rhs);
  const vectors = await readVectors(sourceOf(rhs), { name, decimal });
  const length = vectors[0]?.length;
  if (length === A.rows) return vectors;
  // One vector, written along a line.
  if (length === 1 && vectors.length === A.rows) return [Float64Array.from(vectors, ([value]) => value)];
  const found = length === undefined ? 'no column' : `${count(length)} values in a column`;
  const message = `${name} has ${found}, but the matrix has ${count(A.rows)} rows. Give one value for each row.`;
  throw new TaskfrontError('INVALID_INPUT', message);
}
