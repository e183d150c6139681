import { analyze } from '@taskfront/multifrontal';
import { writeLines } from '@taskfront/sparse';
import type { Command } from 'commander';
import { checkFiles, writeOutput } from '../files';
import { jsonOption } from '../options';
import { Phases } from '../phases';
import { plotAnalysis } from '../plot/svg';
import {
  addFrontOptions,
  addProblemOptions,
  analysisRows,
  chooseProblem,
  matrixRows,
  type ProblemFlags,
  requireReal,
} from '../problem';
import { Reading } from '../reading';
import { printReport } from '../report';

interface AnalyzeFlags extends ProblemFlags {
  plot?: string;
}

export function defineAnalyze(program: Command): void {
  addFrontOptions(
    addProblemOptions(program.command('analyze').description('order a symmetric matrix, and predict its factor')),
  )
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
  const analysis = await phases.run('analyze', () => analyze(A, { ordering, threads, blockSize, maxZeros }));
  if (flags.plot !== undefined) {
    const svg = plotAnalysis(name, A, analysis.tree);
    await writeOutput(flags.plot, (destination, options) => writeLines(destination, [svg], options));
  }
  const { stats } = analysis;
  const rows = [...matrixRows(name, A), ...analysisRows(stats), ...phases.rows()];
  printReport({ matrix: name, n: A.rows, nnz: A.nnz, ...stats, seconds: phases.seconds }, rows, flags);
}
