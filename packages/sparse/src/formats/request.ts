// What a caller asks of the readers, as options, and checked in the form that every format takes.
import { checkFields, invalid, oneOf, type Rule, STRING, warn } from '@taskfront/errors';
import { describe } from '../matrix/arguments';
import type { ReadOptions } from './input/source';

export type DecimalMark = '.' | ',';

interface ContentOptions extends ReadOptions {
  /** Which array of a .mat or .npz file to read, such as 'K' or 'Problem.A'. */
  variable?: string;
  /** The decimal mark of plain or CSV text, for a file that leaves it in doubt. */
  decimal?: DecimalMark;
}

export interface ReadMatrixOptions extends ContentOptions {
  /** What a line of plain or CSV text holds: a row of the matrix, or "row column value". */
  layout?: 'dense' | 'triplets';
  /** The index of the first row and column in triplets. */
  indexBase?: 0 | 1;
}

export interface ReadVectorsOptions extends ContentOptions {
  /** The columns to read, each by its heading or by its place in the file, counting from 1. */
  columns?: readonly (string | number)[];
}

/** For the command, which prints warnings in its own way. */
export interface WarningOptions {
  onWarning?: (message: string) => void;
}

export interface Request extends Omit<ReadMatrixOptions & ReadVectorsOptions, keyof ReadOptions> {
  wanted: 'matrix' | 'vectors';
  takesComplex: boolean;
  warn(message: string): void;
}

export const NO_COMPLEX = 'complex values are not supported by this function. Use readComplexMatrix.';

const isColumn = (column: unknown): boolean =>
  typeof column === 'string' || (Number.isInteger(column) && (column as number) >= 1);

const INDEX_BASE: Rule = ['0 or 1', (value) => value === 0 || value === 1];
const COLUMNS: Rule = [
  'a list of headings, or of numbers that count from 1',
  (value) => Array.isArray(value) && value.length > 0 && Array.from(value).every(isColumn),
];

export function matrixRequest(takesComplex: boolean, options?: ReadMatrixOptions & WarningOptions): Request {
  const { layout, indexBase } = options ?? {};
  checkFields('The options', { layout, indexBase }, { layout: oneOf('dense', 'triplets'), indexBase: INDEX_BASE });
  if (layout === 'dense' && indexBase !== undefined) {
    throw invalid('An index base is for triplets, but the layout is dense. Leave one of the two out.');
  }
  return { wanted: 'matrix', takesComplex, layout, indexBase, ...checkContentOptions(options) };
}

export function vectorsRequest(takesComplex: boolean, options?: ReadVectorsOptions & WarningOptions): Request {
  const columns = options?.columns;
  checkFields('The options', { columns }, { columns: COLUMNS });
  return { wanted: 'vectors', takesComplex, columns: columns?.slice(), ...checkContentOptions(options) };
}

function checkContentOptions(options?: ContentOptions & WarningOptions) {
  const { variable, decimal, onWarning } = options ?? {};
  checkFields('The options', { variable }, { variable: STRING });
  if (decimal !== undefined && decimal !== '.' && decimal !== ',') {
    throw invalid(`decimal must be '.' or ',', but is ${describe(decimal)}.`);
  }
  return { variable, decimal, warn: onWarning ?? warn };
}
