import { invalid } from '@taskfront/errors';
import { backwardError, writeVectors } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { checkFiles, nameOf, writeOutput } from '../files';
import { type MethodFlags, solveSystem } from '../methods';
import { byteSize, jsonOption } from '../options';
import { Phases } from '../phases';
import { addProblemOptions, chooseProblem, matrixRows, requireReal, warnAndKeep } from '../problem';
import { count, printReport, type Row, scientific } from '../report';
import { addRightHandSideOptions, areReal, type RightHandSideFlags, readRightHandSides } from '../right-hand-sides';

interface SolveFlags extends MethodFlags, RightHandSideFlags {
  out?: string;
}

export function defineSolve(program: Command): void {
  const kinds = 'the cheapest that serves; or for a positive definite, any symmetric, or any square matrix';
  addRightHandSideOptions(addProblemOptions(program.command('solve').description('solve A x = b')))
    .option('-o, --out <file>', 'write x: .csv, .txt, .npy, .npz, .mat, .json, or Matrix Market; - for standard output')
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
  const warnings: string[] = [];
  const onWarning = warnAndKeep(warnings);
  const { name, path, load } = chooseProblem(matrix, flags, command, onWarning);
  const { rhs, out } = flags;
  checkFiles([path, rhs], [out, flags.trace], command);

  const phases = new Phases();
  const { A, b } = await phases.run('read', async () => {
    const read = requireReal(await load(), name);
    if (rhs === undefined) return { A: read, b: [read.multiply(new Float64Array(read.cols).fill(1))] };
    const vectors = await readRightHandSides(rhs, read.rows, flags, onWarning);
    if (areReal(vectors)) return { A: read, b: vectors };
    throw invalid(`${nameOf(rhs)} is complex, and this command takes real right-hand sides.`);
  });
  const solved = await solveSystem(A, b, flags, phases);
  const { x, kind } = solved;
  const error = x.reduce((worst, solution, k) => Math.max(worst, backwardError(A, solution, b[k])), 0);
  for (const warning of solved.warnings) onWarning(warning);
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
