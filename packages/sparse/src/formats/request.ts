// What a caller asks of the readers, as options, and checked in the form that every format takes.
import { checkFields, invalid, oneOf, type Rule, STRING, warn } from '@taskfront/errors';
import { describe } from '../matrix/arguments';
import type { ReadOptions } from './input/source';

export type DecimalMark = '.' | ',';

interface ContentOptions extends ReadOptions {
  /** Which array of a .mat, .npz or Octave file to read, such as 'K' or 'Problem.A'. */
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

/** The options that only some formats have a use for, and what those are. */
const USED_BY = {
  variable: 'a .mat, .npz or Octave file of named arrays',
  layout: 'a matrix in plain or CSV text',
  indexBase: 'triplets in plain or CSV text',
  decimal: 'plain or CSV text',
};

export type FormatOption = keyof typeof USED_BY;

/** For the command, which prints warnings in its own way, and gives one option to several files. */
export interface WarningOptions {
  onWarning?: (message: string) => void;
  /** Gets the options that the file has a use for. The others then bring no warning. */
  onUse?: (options: FormatOption[]) => void;
}

export interface Request extends Omit<ReadMatrixOptions & ReadVectorsOptions, keyof ReadOptions> {
  wanted: 'matrix' | 'vectors';
  takesComplex: boolean;
  warn(message: string): void;
  /** Called once the format is known, with the options that it obeys. */
  uses(options: FormatOption[]): void;
}

export const NO_COMPLEX = 'complex values are not supported by this function. Use readComplexMatrix.';

const isColumn = (column: unknown): boolean =>
  typeof column === 'string' || (Number.isInteger(column) && (column as number) >= 1);

const INDEX_BASE: Rule = ['0 or 1', (value) => value === 0 || value === 1];
const COLUMNS: Rule = [
  'a list of headings, or of numbers that count from 1',
  (value) => Array.isArray(value) && value.length > 0 && Array.from(value).every(isColumn),
];

const CONTENT_FIELDS = ['variable', 'decimal', 'signal', 'name'];
export const MATRIX_FIELDS = ['layout', 'indexBase', ...CONTENT_FIELDS];
export const VECTORS_FIELDS = ['columns', ...CONTENT_FIELDS];

export function matrixRequest(takesComplex: boolean, options?: ReadMatrixOptions & WarningOptions): Request {
  const { layout, indexBase } = options ?? {};
  checkFields('The options', { layout, indexBase }, { layout: oneOf('dense', 'triplets'), indexBase: INDEX_BASE });
  if (layout === 'dense' && indexBase !== undefined) {
    throw invalid('An index base is for triplets, but the layout is dense. Leave one of the two out.');
  }
  return { wanted: 'matrix', takesComplex, layout, indexBase, ...checkContentOptions(options, { layout, indexBase }) };
}

export function vectorsRequest(takesComplex: boolean, options?: ReadVectorsOptions & WarningOptions): Request {
  const columns = options?.columns;
  checkFields('The options', { columns }, { columns: COLUMNS });
  return { wanted: 'vectors', takesComplex, columns: columns?.slice(), ...checkContentOptions(options) };
}

function checkContentOptions(options?: ContentOptions & WarningOptions, more?: ReadMatrixOptions) {
  const { variable, decimal, onWarning = warn, onUse } = options ?? {};
  checkFields('The options', { variable }, { variable: STRING });
  if (decimal !== undefined && decimal !== '.' && decimal !== ',') {
    throw invalid(`decimal must be '.' or ',', but is ${describe(decimal)}.`);
  }
  const given = { ...more, variable, decimal };
  function warnOfOthers(used: FormatOption[]): void {
    for (const name of Object.keys(USED_BY) as FormatOption[]) {
      if (given[name] === undefined || used.includes(name)) continue;
      onWarning(`The option ${name} is ignored: it is for ${USED_BY[name]}, and the input is not that.`);
    }
  }
  return { variable, decimal, warn: onWarning, uses: onUse ?? warnOfOthers };
}
