import { type Eigenpairs, eigs } from '@taskfront/linalg';
import type { FactorOptions } from '@taskfront/multifrontal';
import { type AnyVectors, writeVectors } from '@taskfront/sparse';
import type { Command } from 'commander';
import { checkFiles, nameOf, writeOutput } from '../files';
import { finiteNumber, jsonOption, wholeNumber } from '../options';
import { Phases } from '../phases';
import {
  addComputeOptions,
  addProblemOptions,
  chooseProblem,
  matrixRows,
  type ProblemFlags,
  readMatrixFile,
} from '../problem';
import { Reading } from '../reading';
import { printReport, type Row } from '../report';

interface EigsFlags extends ProblemFlags, Pick<FactorOptions, 'backend' | 'deterministic' | 'maxMemory'> {
  k?: number;
  sigma?: number;
  mass?: string;
  massVariable?: string;
  out?: string;
}

export function defineEigs(program: Command): void {
  const command = program.command('eigs').description('find eigenpairs of a symmetric or Hermitian A x = λ M x');
  addComputeOptions(addProblemOptions(command))
    .option('-k, --k <n>', 'how many pairs (default: 6)', wholeNumber(1))
    .option('--sigma <x>', 'find the eigenvalues nearest this (default: the smallest)', finiteNumber)
    .option('-M, --mass <file>', 'the matrix M (default: the identity)')
    .option(
      '--mass-variable <name>',
      "which array of a .mat, .npz or Octave file is M; without --mass, of the matrix's file",
    )
    .option(
      '-o, --out <file>',
      'write the eigenvectors, one a column, in the format of the name; - for standard output',
    )
    .addOption(jsonOption())
    .action(runEigs);
}

async function runEigs(matrix: string | undefined, flags: EigsFlags, command: Command): Promise<void> {
  const { name, path, load } = chooseProblem(matrix, flags, command);
  const { k, sigma, massVariable, out, ordering, threads, backend, deterministic, maxMemory } = flags;
  const mass =
    flags.mass ??
    (massVariable && (path ?? command.error('error: --mass-variable chooses within a file. Name it with --mass')));
  checkFiles([path, mass], [out], command);

  const phases = new Phases();
  const reading = new Reading(command);
  const [A, M] = await phases.run(
    'read',
    async () =>
      [await load(reading), mass ? await readMatrixFile(reading, mass, 'massVariable', flags) : undefined] as const,
  );
  reading.finish();
  const { values, vectors } = await phases.run<Eigenpairs<unknown>>('eigs', (onProgress) =>
    eigs(A, { k, M, sigma, ordering, threads, backend, deterministic, maxMemory, onProgress }),
  );
  if (out !== undefined)
    await phases.run('write', () =>
      writeOutput(out, (to, options) => writeVectors(to, vectors as AnyVectors, options)),
    );

  const rows: Row[] = [
    ...matrixRows(name, A),
    ['M', mass ? nameOf(mass) : undefined],
    ['wanted', `the ${values.length} ${sigma === undefined ? 'smallest' : `nearest ${sigma}`}, confirmed by inertia`],
    ...phases.rows(),
    ...Array.from(values, (value, index): Row => [`λ${index + 1}`, value.toPrecision(15)]),
  ];
  const problem = { matrix: name, n: A.rows, nnz: A.nnz, mass, sigma };
  printReport({ ...problem, values: [...values], seconds: phases.seconds }, rows, flags);
}
