import { type Eigenpairs, eigs } from '@taskfront/linalg';
import type { FactorOptions } from '@taskfront/multifrontal';
import { type AnyVectors, writeVectors } from '@taskfront/sparse';
import { type Command, InvalidArgumentError, Option } from 'commander';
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
  which?: 'smallest' | 'largest';
  sigma?: number;
  interval?: [number, number];
  count?: boolean;
  mass?: string;
  massVariable?: string;
  out?: string;
}

function twoEnds(text: string): [number, number] {
  const ends = text
    .split(',')
    .map((end) => (end.trim() === '' ? Number.NaN : Number(end.replace(/inf(inity)?/i, 'Infinity'))));
  if (ends.length === 2 && ends[0] <= ends[1]) return [ends[0], ends[1]];
  throw new InvalidArgumentError('Give the lower end and the upper one, such as 0,2.5 or -inf,0.');
}

export function defineEigs(program: Command): void {
  const command = program.command('eigs').description('find eigenpairs of a symmetric or Hermitian A x = λ M x');
  addComputeOptions(addProblemOptions(command))
    .option('-k, --k <n>', 'how many pairs (default: 6)', wholeNumber(1))
    .addOption(
      new Option('--which <end>', 'which end of the spectrum (default: smallest; in buckling, the least positive)')
        .choices(['smallest', 'largest'])
        .conflicts('sigma'),
    )
    .option('--sigma <x>', 'find the eigenvalues nearest this', finiteNumber)
    .addOption(
      new Option('--interval <low,high>', 'find all the eigenvalues that lie there')
        .argParser(twoEnds)
        .conflicts(['k', 'which', 'sigma']),
    )
    .option('--count', 'confirm by inertia that none is missing (default, unless k is 1)')
    .option('--no-count', 'skip that count where products are far cheaper than a factor')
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
  const { k, which, sigma, interval, count, massVariable, out, ordering, threads, backend, deterministic, maxMemory } =
    flags;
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
  const { values, vectors, counted } = await phases.run<Eigenpairs<unknown>>('eigs', (onProgress) =>
    eigs(A, { k, M, which, sigma, interval, count, ordering, threads, backend, deterministic, maxMemory, onProgress }),
  );
  if (out !== undefined)
    await phases.run('write', () =>
      writeOutput(out, (to, options) => writeVectors(to, vectors as AnyVectors, options)),
    );

  const place = interval
    ? `from ${interval[0]} to ${interval[1]}`
    : sigma === undefined
      ? (which ?? 'smallest')
      : `nearest ${sigma}`;
  const rows: Row[] = [
    ...matrixRows(name, A),
    ['M', mass ? nameOf(mass) : undefined],
    [
      'wanted',
      `the ${values.length} ${place}, ${counted ? 'confirmed by inertia' : 'found by products and not counted'}`,
    ],
    ...phases.rows(),
    ...Array.from(values, (value, index): Row => [`λ${index + 1}`, value.toPrecision(15)]),
  ];
  const problem = { matrix: name, n: A.rows, nnz: A.nnz, mass, which, sigma, interval };
  printReport({ ...problem, values: [...values], counted, seconds: phases.seconds }, rows, flags);
}
