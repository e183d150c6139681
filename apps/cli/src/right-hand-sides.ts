// Where the right-hand sides of `solve` come from.
import { TaskfrontError } from '@taskfront/errors';
import { type AnyVectors, readAnyVectors } from '@taskfront/sparse';
import type { Command } from 'commander';
import { nameOf } from './files';
import { columnList } from './options';
import type { Reading } from './reading';
import { count } from './report';

export interface RightHandSideFlags {
  rhs?: string;
  rhsVariable?: string;
  columns?: (string | number)[];
}

export function addRightHandSideOptions(command: Command): Command {
  return command
    .option('-b, --rhs <file>', 'right-hand sides, one a column, in any format of the matrix (default: A times ones)')
    .option('--rhs-variable <name>', 'which array of a .mat, .npz or Octave file holds the right-hand sides')
    .option('--columns <list>', 'the columns to solve for, by heading or by number from 1, such as load,3', columnList)
    .hook('preAction', () => {
      const { rhs, rhsVariable, columns } = command.opts<RightHandSideFlags>();
      if (rhs !== undefined || (rhsVariable ?? columns) === undefined) return;
      command.error('error: --columns and --rhs-variable choose within a file. Name it with --rhs');
    });
}

/** The vectors of the file at `path`, which must each have `rows` values. */
export async function readRightHandSides(
  reading: Reading,
  path: string,
  rows: number,
  { columns }: RightHandSideFlags,
): Promise<AnyVectors> {
  const name = nameOf(path);
  const vectors = await reading.file(path, 'rhsVariable', (source, options) =>
    readAnyVectors(source, { ...options, columns, length: rows }),
  );
  const [first] = vectors;
  const length = first && ('re' in first ? first.re : first).length;
  if (length === rows) return vectors;
  const shape = length === 1 && vectors.length > 1 ? `one row of ${count(vectors.length)} values` : undefined;
  const found = length === undefined ? 'no column' : (shape ?? `${count(length)} values in a column`);
  const message = `${name} has ${found}, but the matrix has ${count(rows)} rows. Give one value for each row.`;
  throw new TaskfrontError('INVALID_INPUT', message);
}
