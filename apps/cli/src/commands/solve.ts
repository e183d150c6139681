import { TaskfrontError } from '@taskfront/errors';
import { backwardError, readVectors, type SparseMatrix, writeVectors } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { checkFiles, nameOf, sourceOf, writeOutput } from '../files';
import { type MultifrontalFlags, solveByLu, solveByMultifrontal } from '../methods';
import { byteSize, jsonOption } from '../options';
import { Phases } from '../phases';
import { addProblemOptions, chooseProblem, matrixRows } from '../problem';
import { count, printReport, type Row, scientific, warn } from '../report';

interface SolveFlags extends MultifrontalFlags {
  kind: 'cholesky' | 'ldl' | 'lu';
  rhs?: string;
  decimal?: '.' | ',';
  out?: string;
}

const NOT_FOR_LU = ['ordering', 'blockSize', 'maxZeros', 'backend', 'maxMemory', 'allowSingular', 'trace'];

export function defineSolve(program: Command): void {
  const kinds = 'positive definite, any symmetric, or any square matrix';
  addProblemOptions(program.command('solve').description('solve A x = b'))
    .option('-b, --rhs <file>', 'right-hand sides: Matrix Market, or plain or CSV columns (default: A times ones)')
    .addOption(new Option('--decimal <mark>', "the right-hand sides' decimal mark, if in doubt").choices(['.', ',']))
    .option('-o, --out <file>', 'write x, as Matrix Market or to a .csv or .txt; - for standard output')
    .addOption(new Option('-k, --kind <name>', kinds).choices(['cholesky', 'ldl', 'lu']).default('cholesky'))
    .addOption(new Option('--backend <name>', 'the kernels (default: auto)').choices(['auto', 'native', 'wasm']))
    .option('--allow-singular', 'with --kind ldl, solve a consistent singular system and report its rank')
    .option('--deterministic', 'the same bits for any number of threads')
    .option('--max-memory <size>', 'a cap on the memory of the factorization, such as 800M', byteSize)
    .option('--trace <file>', 'write a timeline of the tasks, which opens in Perfetto')
    .addOption(jsonOption())
    .action(runSolve);
}

async function runSolve(matrix: string | undefined, flags: SolveFlags, command: Command): Promise<void> {
  const { name, path, load } = chooseProblem(matrix, flags, command);
  const { kind, rhs, out } = flags;
  const unused = command.options.find(
    (option) => NOT_FOR_LU.includes(option.attributeName()) && option.attributeName() in flags,
  );
  if (kind === 'lu' && unused !== undefined) command.error(`error: ${unused.long} does not apply to --kind lu`);
  checkFiles([path, rhs], [out, flags.trace], command);

  const phases = new Phases();
  const { A, b } = await phases.run('read', async () => {
    const read = await load();
    return { A: read, b: await rightHandSides(read, flags) };
  });
  const solved = await (kind === 'lu' ? solveByLu(A, b, phases) : solveByMultifrontal(A, b, kind, flags, phases));
  const { x, warnings } = solved;
  const error = x.reduce((worst, solution, k) => Math.max(worst, backwardError(A, solution, b[k])), 0);
  for (const warning of warnings) warn(warning);
  if (out !== undefined)
    await phases.run('write', () => writeOutput(out, (to, options) => writeVectors(to, x, options)));

  const rows: Row[] = [
    ...matrixRows(name, A),
    ['b', rhs === undefined ? 'A times ones' : nameOf(rhs) + (b.length > 1 ? `, ${count(b.length)} columns` : '')],
    ['kind', kind],
    ...solved.rows,
    ...phases.rows(solved.gflops === undefined ? {} : { factorize: `${solved.gflops.toFixed(1)} GFLOP/s` }),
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
