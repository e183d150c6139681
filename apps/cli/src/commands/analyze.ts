import { analyze } from '@taskfront/multifrontal';
import { writeLines } from '@taskfront/sparse';
import type { Command } from 'commander';
import { checkFiles, writeOutput } from '../files';
import { jsonOption } from '../options';
import { Phases } from '../phases';
import { plotAnalysis } from '../plot/svg';
import {
  addFrontOptions,
  addOutOfCoreOptions,
  addProblemOptions,
  analysisRows,
  chooseProblem,
  matrixRows,
  type OutOfCoreFlags,
  outOfCoreOf,
  type ProblemFlags,
  requireReal,
} from '../problem';
import { Reading } from '../reading';
import { printReport } from '../report';

interface AnalyzeFlags extends ProblemFlags, OutOfCoreFlags {
  plot?: string;
}

export function defineAnalyze(program: Command): void {
  const command = program.command('analyze').description('order a symmetric matrix, and predict its factor');
  addOutOfCoreOptions(addFrontOptions(addProblemOptions(command)))
    .option('--plot <file>', 'draw the patterns of A and L and the supernodal tree, as SVG')
    .addOption(jsonOption())
    .action(runAnalyze);
}

async function runAnalyze(matrix: string | undefined, flags: AnalyzeFlags, command: Command): Promise<void> {
  const { name, path, load } = chooseProblem(matrix, flags, command);
  checkFiles([path], [flags.plot], command);
  const { ordering, threads, blockSize, maxZeros } = flags;
  const phases = new Phases();
  const reading = new Reading(command);
  const A = requireReal(await phases.run('read', () => load(reading)), name);
  reading.finish();
  const outOfCore = outOfCoreOf(flags);
  // Out-of-core, the question is the least memory: that of the plan which `factorize` makes for one thread.
  const plan = outOfCore ? { outOfCore, threads: threads ?? 1, expectedFactorizations: 1 } : { threads };
  const analysis = await phases.run('analyze', () => analyze(A, { ordering, blockSize, maxZeros, ...plan }));
  if (flags.plot !== undefined) {
    const svg = plotAnalysis(name, A, analysis.tree);
    await writeOutput(flags.plot, (destination, options) => writeLines(destination, [svg], options));
  }
  const { stats } = analysis;
  const rows = [...matrixRows(name, A), ...analysisRows(stats, flags), ...phases.rows()];
  const figures = { ...stats, outOfCore: flags.outOfCore };
  printReport({ matrix: name, n: A.rows, nnz: A.nnz, ...figures, seconds: phases.seconds }, rows, flags);
}
