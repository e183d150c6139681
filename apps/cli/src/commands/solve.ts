import { type AnyMatrix, type AnyVectors, SparseMatrix, writeVectors } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { accuracyOf } from '../accuracy';
import { checkFiles, nameOf, writeOutput } from '../files';
import {
  type AnyFactor,
  addMethodOptions,
  describeFactor,
  factorizeInPhases,
  loadSaved,
  type MethodFlags,
  solveWith,
  warnOfFactor,
  writeTrace,
} from '../methods';
import { jsonOption } from '../options';
import { Phases } from '../phases';
import { chooseProblem, matrixRows } from '../problem';
import { Reading } from '../reading';
import { count, printReport, type Row } from '../report';
import { addRightHandSideOptions, type RightHandSideFlags, readRightHandSides } from '../right-hand-sides';

interface SolveFlags extends MethodFlags, RightHandSideFlags {
  out?: string;
}

export function defineSolve(program: Command): void {
  const command = program
    .command('solve')
    .description('solve A x = b, by least squares if A is not square; a saved factor may stand for A');
  const leastNorm = new Option('--least-norm', 'as --allow-singular, for the solution of least norm');
  addRightHandSideOptions(addMethodOptions(command))
    .addOption(leastNorm.implies({ allowSingular: true }))
    .option('-o, --out <file>', 'write x: .csv, .txt, .npy, .npz, .mat, .json, or Matrix Market; - for standard output')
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
  const saved = path === undefined ? undefined : await reading.savedFactor(path);
  let factor: AnyFactor | undefined = saved ? await loadSaved(saved, name, command, phases) : undefined;
  try {
    const { A, b } = await phases.run('read', async () => {
      const read = factor?.matrix() ?? (await load(reading));
      return {
        A: read,
        b: rhs === undefined ? timesOnes(read) : await readRightHandSides(reading, rhs, read.rows, flags),
      };
    });
    reading.finish();
    const ready = factor ?? (await factorizeInPhases(A, flags, phases));
    factor = ready;
    const call = { refine: Boolean(saved) || flags.kind === 'auto' || undefined, leastNorm: flags.leastNorm };
    const x = await phases.run('solve', () => solveWith(ready, b, call));
    if (!saved) await writeTrace(factor, flags);
    // Before the warnings, whose own solves change the figures.
    const described = describeFactor(factor, A, flags, phases);
    const accuracy = accuracyOf(A, x, b, factor.stats.backwardError);
    await warnOfFactor(factor, A, flags, saved ? 'saved' : 'solve');
    factor.dispose();
    if (out !== undefined)
      await phases.run('write', () => writeOutput(out, (to, options) => writeVectors(to, x, options)));

    const rows: Row[] = [
      ...matrixRows(name, A),
      ['b', rhs === undefined ? 'A times ones' : nameOf(rhs) + (b.length > 1 ? `, ${count(b.length)} columns` : '')],
      ...described.rows,
      ...phases.rows(described.notes),
      ...accuracy.rows,
    ];
    const problem = { matrix: name, n: A.cols, rows: A.rows, nnz: A.nnz, rightHandSides: b.length };
    printReport({ ...problem, ...described.figures, seconds: phases.seconds, ...accuracy.figures }, rows, flags);
  } finally {
    factor?.dispose();
  }
}
