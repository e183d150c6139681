import type { Command } from 'commander';
import { checkFiles, writeOutput } from '../files';
import {
  addMethodOptions,
  describeFactor,
  factorizeInPhases,
  type MethodFlags,
  warnOfFactor,
  writeTrace,
} from '../methods';
import { jsonOption } from '../options';
import { Phases } from '../phases';
import { chooseProblem, matrixRows } from '../problem';
import { Reading } from '../reading';
import { printReport, type Row } from '../report';

interface FactorizeFlags extends MethodFlags {
  out: string;
}

export function defineFactorize(program: Command): void {
  addMethodOptions(program.command('factorize').description('factorize a matrix, and save the factor for solve'))
    .requiredOption('-o, --out <file>', 'write the factor, gzipped if the name ends in .gz; - for standard output')
    .addOption(jsonOption())
    .action(runFactorize);
}

async function runFactorize(matrix: string | undefined, flags: FactorizeFlags, command: Command): Promise<void> {
  const { name, path, load } = chooseProblem(matrix, flags, command);
  const { out } = flags;
  if (out === '-' && process.stdout.isTTY) command.error('error: a factor is binary. Name a file, or pipe it on');
  checkFiles([path], [out, flags.trace], command);

  const phases = new Phases();
  const reading = new Reading(command);
  const A = await phases.run('read', () => load(reading));
  reading.finish();
  const factor = await factorizeInPhases(A, flags, phases);
  try {
    await writeTrace(factor, flags);
    const described = describeFactor(factor, A, flags, phases);
    await warnOfFactor(factor, A, flags, 'factorize');
    await phases.run('write', (onProgress) =>
      writeOutput(out, (to, options) => factor.save(to, { ...options, onProgress })),
    );
    const rows: Row[] = [
      ...matrixRows(name, A),
      ...described.rows,
      ...phases.rows(described.notes),
      ['factor', out === '-' ? 'standard output' : out],
    ];
    const problem = { matrix: name, n: A.cols, rows: A.rows, nnz: A.nnz };
    printReport({ ...problem, ...described.figures, seconds: phases.seconds, factor: out }, rows, flags);
  } finally {
    factor.dispose();
  }
}
