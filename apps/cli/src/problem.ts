// What the commands that take a matrix share: where the matrix comes from, how it is ordered, and how both are reported.

import { formatBytes, invalid } from '@taskfront/errors';
import type { AnalysisStats, FactorOptions } from '@taskfront/multifrontal';
import {
  type AnyMatrix,
  ComplexMatrix,
  gridMatrix,
  type OrderingMethod,
  type ReadMatrixOptions,
  readAnyMatrix,
  SparseMatrix,
} from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { checkFolder, inputPath, nameOf } from './files';
import { byteSize, gridSize, indexBase, threadsOption, wholeNumber } from './options';
import type { Reading } from './reading';
import { count, type Row } from './report';

export interface MatrixFileFlags extends Pick<ReadMatrixOptions, 'variable' | 'layout' | 'indexBase' | 'decimal'> {
  symmetric?: boolean;
}

export interface ProblemFlags extends MatrixFileFlags {
  grid?: [number, number, number];
  ordering?: OrderingMethod;
  threads?: number;
  blockSize?: number;
  maxZeros?: number;
  json?: boolean;
}

export interface OutOfCoreFlags {
  outOfCore?: boolean;
  scratchDir?: string;
}

export interface Problem {
  name: string;
  /** Undefined for a generated one. */
  path?: string;
  load(reading: Reading): Promise<AnyMatrix> | AnyMatrix;
}

/** The options that say how to read a matrix file. */
export function addMatrixFileOptions(command: Command): Command {
  const layout = new Option('--layout <name>', 'what the lines of a plain or CSV matrix are, if in doubt');
  return command
    .option('--symmetric', 'the file holds one triangle, though it does not say so')
    .option('--variable <name>', 'which array of a .mat, .npz or Octave file is the matrix')
    .addOption(layout.choices(['dense', 'triplets']))
    .option('--index-base <n>', 'the index of the first row and column in triplets: 0 or 1', indexBase)
    .addOption(
      new Option('--decimal <mark>', 'the decimal mark of plain or CSV files, if in doubt').choices(['.', ',']),
    );
}

export async function readMatrixFile(
  reading: Reading,
  path: string,
  flag: 'variable' | 'massVariable',
  { symmetric, layout, indexBase }: MatrixFileFlags,
): Promise<AnyMatrix> {
  const A = await reading.file(path, flag, (source, options) =>
    readAnyMatrix(source, { ...options, layout, indexBase }),
  );
  if (!symmetric) return A;
  if (A instanceof SparseMatrix) return SparseMatrix.fromColumns(A, true);
  return A.symmetry === 'general' ? ComplexMatrix.fromColumns(A, 'symmetric') : A;
}

export function requireReal(A: AnyMatrix, name: string): SparseMatrix {
  if (A instanceof SparseMatrix) return A;
  throw invalid(`${name} is complex, and this command takes a real matrix.`);
}

export const gridOption = (help: string): Option => new Option('--grid <size>', help).argParser(gridSize);

export function orderingOption(): Option {
  const orderings: OrderingMethod[] = ['auto', 'amd', 'nd', 'rcm', 'natural'];
  return new Option('--ordering <name>', 'the fill-reducing ordering (default: auto)').choices(orderings);
}

export function addProblemOptions(command: Command): Command {
  return addMatrixFileOptions(command)
    .argument(
      '[matrix]',
      'Matrix Market, Harwell-Boeing, .mat, .npz, Octave, CSV, triplets or .tar.gz; - for standard input',
    )
    .addOption(gridOption('in place of a file, a generated problem on a grid, such as 40x40x40'))
    .addOption(orderingOption())
    .addOption(threadsOption());
}

/** The options that shape a factorization's fronts. */
export function addFrontOptions(command: Command): Command {
  return command
    .option('--block-size <n>', "the side of a front's blocks (default: automatic)", wholeNumber(1))
    .option('--max-zeros <n>', 'the most explicit zeros in a supernode (default: automatic)', wholeNumber(0));
}

/** The options of the commands that compute. */
export function addComputeOptions(command: Command): Command {
  return command
    .addOption(new Option('--backend <name>', 'the kernels (default: auto)').choices(['auto', 'native', 'wasm']))
    .option('--deterministic', 'the same bits for any number of threads')
    .option('--max-memory <size>', 'a cap on the memory of the factorization, such as 800M', byteSize);
}

/** The folder has a flag of its own, since an optional value would swallow the matrix that follows it. */
export function addOutOfCoreOptions(command: Command): Command {
  const folder = new Option('--scratch-dir <folder>', 'the same, in this folder (default: the temporary one)');
  return command
    .option('--out-of-core', 'keep the factor in a scratch file, and not in memory')
    .addOption(folder.implies({ outOfCore: true }))
    .hook('preAction', () => {
      const { scratchDir } = command.opts<OutOfCoreFlags>();
      if (scratchDir === '') command.error('error: give --scratch-dir a folder');
      if (scratchDir !== undefined)
        checkFolder(scratchDir, `Cannot use ${scratchDir} as --scratch-dir: it is no folder, or is read-only.`);
    });
}

/** Undefined without a flag, so that the library offers it to a factor that is too large. */
export const outOfCoreOf = ({ outOfCore, scratchDir }: OutOfCoreFlags): FactorOptions['outOfCore'] =>
  scratchDir === undefined ? outOfCore : { directory: scratchDir };

export function chooseProblem(matrix: string | undefined, flags: ProblemFlags, command: Command): Problem {
  const { grid: size } = flags;
  if (size !== undefined) {
    if (matrix !== undefined) command.error('error: give a file or --grid, not both');
    return {
      name: `generated ${size.join('×')} grid`,
      load: () => gridMatrix({ size, stencil: 'faces', unknowns: 1 }),
    };
  }
  const path = inputPath(matrix, command);
  return { name: nameOf(path), path, load: (reading) => readMatrixFile(reading, path, 'variable', flags) };
}

export function matrixRows(name: string, A: AnyMatrix): Row[] {
  const isTriangle = A instanceof SparseMatrix ? A.symmetric : A.symmetry !== 'general';
  return [
    ['matrix', name + (A instanceof SparseMatrix ? '' : ` (complex, ${A.symmetry})`)],
    A.rows === A.cols ? ['n', count(A.rows)] : ['shape', `${count(A.rows)} × ${count(A.cols)}`],
    ['nnz(A)', count(A.nnz) + (isTriangle ? ' in the lower triangle' : '')],
  ];
}

export function analysisRows(stats: AnalysisStats, { outOfCore }: OutOfCoreFlags): Row[] {
  return [
    ['ordering', stats.ordering],
    ['nnz(L)', count(stats.nnzL)],
    ['flops', count(stats.flops)],
    ['supernodes', count(stats.supernodes)],
    ['peak memory', formatBytes(stats.peakBytes) + (outOfCore ? ', out-of-core' : '')],
  ];
}
