// A table whose lines are "row column value", "row column real imaginary", or a pattern's "row column".
import { checkSize } from '../arrays';
import type { TextScanner } from '../input/text-scanner';
import { EXAMPLE_BANNER } from '../matrix-market/header';
import { NO_COMPLEX, type Request } from '../request';
import { type AnyMatrix, entryLists, toMatrix } from '../stored-matrix';
import { complexPairs } from './columns';
import type { Table } from './table';

const ROW_NAME = /^(i|r|rows?)([_. ]?(id|idx|ind|index))?$/i;
const COLUMN_NAME = /^(j|c|cols?|columns?)([_. ]?(id|idx|ind|index))?$/i;

const SAY_LAYOUT = "Say which with the option layout: 'dense' or 'triplets' (--layout for the command).";

type Rows = Pick<Table, 'rows' | 'cols' | 'values' | 'lines' | 'headings'>;

export const asksForTriplets = ({ layout, indexBase }: Request): boolean =>
  layout === 'triplets' || indexBase !== undefined;

const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0;

/** The columns of the row index, the column index and the value's parts, if the headings name the first two. */
function namedOrder({ headings }: Rows): number[] | undefined {
  for (const names of headings) {
    const indices = [ROW_NAME, COLUMN_NAME].map((pattern) => names.findIndex((name) => pattern.test(name)));
    if (indices.includes(-1)) continue;
    const rest = [...names.keys()].filter((j) => !indices.includes(j));
    const parts = complexPairs(rest.map((j) => names[j]))?.[0].map((k) => rest[k]);
    return [...indices, ...(parts ?? rest)];
  }
  return undefined;
}

/** For an array that its file declares dense, and that its writer may still have meant as a list of entries. */
export function warnIfLikeTriplets({ rows, cols, values }: Rows, text: TextScanner, request: Request): void {
  if (request.wanted !== 'matrix' || request.layout !== undefined) return;
  if (rows <= cols || !(cols === 3 || (cols === 4 && request.takesComplex))) return;
  for (let k = 0; k < rows; k++) if (!isIndex(values[k * cols]) || !isIndex(values[k * cols + 1])) return;
  const reading = `it is read as a dense ${rows} × ${cols} matrix, but may be triplets`;
  request.warn(`${text.input.origin.name}: ${reading}. ${SAY_LAYOUT}`);
}

/** Where the numbers allow both layouts, it warns of the likely one, or refuses if neither is. */
export function holdsTriplets(table: Table, text: TextScanner, request: Request): boolean {
  const { rows, cols, values, lines } = table;
  if (asksForTriplets(request)) return true;
  if (request.layout === 'dense' || cols < 2 || cols > 4) return false;
  if (namedOrder(table) !== undefined) return true;
  let strays = 0;
  let strayLine = 0;
  for (let k = 0; k < rows; k++) {
    if (isIndex(values[k * cols]) && isIndex(values[k * cols + 1])) continue;
    if (strays++ === 0) strayLine = lines[k];
  }
  if (strays > 0) {
    if (rows <= cols || cols === 2 || 4 * strays > rows) return false;
    const cause =
      'most lines start with two indices, but this one does not: it may be a dense matrix, or triplets with a mistake.';
    throw text.error(`${cause} ${SAY_LAYOUT}`, 'PARSE_ERROR', strayLine);
  }
  // Without values, two lines of indices are no one's matrix.
  if (cols === 2 && rows <= 2) return false;
  if (startsWithSizeLine(table)) {
    const cause = `expected a Matrix Market banner, such as ${EXAMPLE_BANNER}, above what looks like a size line.`;
    throw text.error(`${cause} Or is it a dense matrix, or an entry? ${SAY_LAYOUT}`, 'PARSE_ERROR', lines[0]);
  }
  const dense = `a dense ${rows} × ${cols} matrix`;
  if (rows <= cols || cols === 2 || (cols === 4 && !request.takesComplex)) {
    const complex = request.takesComplex ? 'complex entries' : 'complex entries for readComplexMatrix';
    const entries = ['entries "row column"', 'triplets "row column value"', complex];
    throw text.error(`it may be ${dense}, or ${entries[cols - 2]}. ${SAY_LAYOUT}`, 'PARSE_ERROR', lines[0]);
  }
  request.warn(`${text.input.origin.name}: it is read as triplets, but may be ${dense}. ${SAY_LAYOUT}`);
  return true;
}

/** "rows columns entries", as in a Matrix Market file that has lost its banner. */
function startsWithSizeLine({ rows, cols, values }: Table): boolean {
  if (cols !== 3 || values[2] !== rows - 1) return false;
  for (let p = 3; p < 3 * rows; p += 3) if (values[p] > values[0] || values[p + 1] > values[1]) return false;
  return true;
}

export function readTriplets(table: Rows, text: TextScanner, request: Request): Promise<AnyMatrix> {
  const { rows: count, cols: width, values, lines } = table;
  const refuse = (cause: string, k: number) => text.error(cause, 'PARSE_ERROR', lines[k]);
  if (width < 2 || width > 4) throw refuse(`triplets are "row column value", but a line here has ${width} values.`, 0);
  if (width === 4 && !request.takesComplex) throw refuse(`a line has four values, and ${NO_COMPLEX}`, 0);
  const [rowField, colField, ...valueFields] = namedOrder(table) ?? [0, 1, 2, 3].slice(0, width);

  const least = request.indexBase ?? 0;
  let hasZero = false;
  function largestIndex(field: number): number {
    let largest = 0;
    for (let k = 0; k < count; k++) {
      const index = values[k * width + field];
      if (!isIndex(index) || index < least) throw refuse(`index ${index} is not a whole number, ${least} or more.`, k);
      hasZero ||= index === 0;
      largest = Math.max(largest, index);
    }
    return largest;
  }
  const [lastRow, lastCol] = [largestIndex(rowField), largestIndex(colField)];
  const base = request.indexBase ?? (hasZero ? 0 : 1);
  const [rows, cols] = [lastRow + 1 - base, lastCol + 1 - base];
  checkSize(rows, cols, count, text.input);
  if (request.indexBase === undefined && !hasZero) {
    request.warn(
      `${text.input.origin.name}: no index is 0, so they are taken to count from 1. ` +
        'Say so, or not, with the option indexBase: 1 or 0 (--index-base for the command).',
    );
  }

  const parts = entryLists(width === 4, count);
  for (let p = 0; p < count * width; p += width) {
    const row = values[p + rowField];
    const col = values[p + colField];
    // A zero in the far corner only gives the size, as for MATLAB's spconvert.
    if (row === lastRow && col === lastCol && width > 2 && valueFields.every((j) => values[p + j] === 0)) continue;
    parts[0].add(row - base, col - base, width === 2 ? 1 : values[p + valueFields[0]]);
    parts[1]?.add(row - base, col - base, values[p + valueFields[1]]);
  }
  return toMatrix(parts, { rows, cols, symmetry: 'general' }, text.input.origin);
}
