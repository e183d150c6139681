import { analyze } from '@taskfront/multifrontal';
import type { Command } from 'commander';
import { checkFiles } from '../files';
import { jsonOption } from '../options';
import { Phases } from '../phases';
import { addProblemOptions, analysisRows, chooseProblem, matrixRows, type ProblemFlags } from '../problem';
import { printReport } from '../report';

interface AnalyzeFlags extends ProblemFlags {
  plot?: string;
}

export function defineAnalyze(program: Command): void {
  addProblemOptions(program.command('analyze').description('order a symmetric matrix, and predict its factor'))
    .addOption(jsonOption())
    .action(runAnalyze);
}

async function runAnalyze(matrix: string | undefined, flags: AnalyzeFlags, command: Command): Promise<void> {
  const { name, path, load } = chooseProblem(matrix, flags, command);
  checkFiles([path], [flags.plot], command);
  const { ordering, threads, blockSize, maxZeros } = flags;
  const phases = new Phases();
  const A = await phases.run('read', load);
  const analysis = await phases.run('analyze', () => analyze(A, { ordering, threads, blockSize, maxZeros }));
  const { stats } = analysis;
  const rows = [...matrixRows(name, A), ...analysisRows(stats), ...phases.rows()];
  printReport({ matrix: name, n: A.rows, nnz: A.nnz, ...stats, seconds: phases.seconds }, rows, flags);
}
