// What `solve` and `analyze` share: where the matrix comes from, how it is ordered, and how both are reported.

import { formatBytes } from '@taskfront/errors';
import type { AnalysisStats } from '@taskfront/multifrontal';
import { gridMatrix, type OrderingMethod, readMatrix, SparseMatrix } from '@taskfront/sparse';
import { type Command, Option } from 'commander';
import { inputPath, nameOf, sourceOf } from './files';
import { gridSize, threadsOption, wholeNumber } from './options';
import { count, type Row } from './report';

export interface ProblemFlags {
  grid?: [number, number, number];
  symmetric?: boolean;
  ordering?: OrderingMethod;
  threads?: number;
  blockSize?: number;
  maxZeros?: number;
  json?: boolean;
}

export interface Problem {
  name: string;
  /** Undefined for a generated one. */
  path?: string;
  load(): Promise<SparseMatrix> | SparseMatrix;
}

export function addProblemOptions(command: Command): Command {
  const orderings: OrderingMethod[] = ['auto', 'amd', 'nd', 'rcm', 'natural'];
  return command
    .argument('[matrix]', 'Matrix Market, Harwell-Boeing, .npz or .tar.gz; - for standard input')
    .option('--grid <size>', 'in place of a file, a generated problem on a grid, such as 40x40x40', gridSize)
    .option('--symmetric', 'the file holds one triangle, though it does not say so')
    .addOption(new Option('--ordering <name>', 'the fill-reducing ordering (default: auto)').choices(orderings))
    .addOption(threadsOption())
    .option('--block-size <n>', "the side of a front's blocks (default: automatic)", wholeNumber(1))
    .option('--max-zeros <n>', 'the most explicit zeros in a supernode (default: automatic)', wholeNumber(0));
}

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
  const name = nameOf(path);
  async function load(): Promise<SparseMatrix> {
    const A = await readMatrix(sourceOf(path), { name });
    return flags.symmetric ? SparseMatrix.fromColumns(A, true) : A;
  }
  return { name, path, load };
}

export function matrixRows(name: string, A: SparseMatrix): Row[] {
  return [
    ['matrix', name],
    ['n', count(A.rows)],
    ['nnz(A)', count(A.nnz) + (A.symmetric ? ' in the lower triangle' : '')],
  ];
}

export function analysisRows(stats: AnalysisStats): Row[] {
  return [
    ['ordering', stats.ordering],
    ['nnz(L)', count(stats.nnzL)],
    ['flops', count(stats.flops)],
    ['supernodes', count(stats.supernodes)],
    ['peak memory', formatBytes(stats.peakBytes)],
  ];
}
