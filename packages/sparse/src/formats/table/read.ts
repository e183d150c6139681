// What a table of plain or CSV text stands for: right-hand sides, a dense matrix, or triplets.
import { TaskfrontError } from '@taskfront/errors';
import { allocate } from '../../matrix/storage/columns';
import { byColumns, type Contents, type DenseArray } from '../dense-array';
import { quote, type TextScanner } from '../input/text-scanner';
import type { Request } from '../request';
import { complexPairs, PICK_COLUMNS } from './columns';
import { Table } from './table';
import { holdsTriplets, readTriplets } from './triplets';

const NO_NUMBERS = {
  vectors: 'there are no numbers. Give one value a line, or one column a vector.',
  matrix: 'there is no Matrix Market banner, and no row of numbers. Is this a matrix?',
};

export async function parseTable(text: TextScanner, request: Request): Promise<Contents> {
  const table = await readTable(text, request);
  if (table.rows === 0) throw text.error(NO_NUMBERS[request.wanted]);
  table.finish();
  if (request.wanted === 'matrix' && holdsTriplets(table, text, request)) return readTriplets(table, text, request);
  const { rows, cols } = table;
  const values = table.values.subarray(0, rows * cols);
  const { name } = text.input.origin;
  if (/^(grand )?(totals?|sum)\b/i.test(table.lastLabel)) {
    request.warn(`${name}: the last row, ${quote(table.lastLabel)}, is read as data. Remove it if it sums the others.`);
  }
  const pairs = request.takesComplex ? table.headings.map(complexPairs).find(Boolean) : undefined;
  if (pairs !== undefined) return joinPairs(table, pairs);
  const doubt = request.wanted === 'matrix' ? matrixDoubt(table, request) : vectorsDoubt(table, request);
  if (doubt !== undefined) request.warn(`${name}: ${doubt}`);
  return { rows, cols, strides: [cols, 1], parts: [values], picked: true };
}

/** Lines such as "A 1.5" are titles if numbers follow, and labelled rows if none do. Until then they are read as both. */
async function readTable(text: TextScanner, request: Request): Promise<Table> {
  const table = new Table(text, request, false);
  const labelled = new Table(text, request, true);
  let failure: TaskfrontError | undefined;
  while (await text.fill()) {
    while (text.nextLine()) {
      if (table.readPlainLine()) continue;
      const line = text.lineText();
      table.readLine(line);
      try {
        if (table.rows === 0 && failure === undefined) labelled.readLine(line);
      } catch (error) {
        if (!(error instanceof TaskfrontError)) throw error;
        failure = error;
      }
    }
  }
  if (table.rows > 0) return table;
  if (failure !== undefined) throw failure;
  return labelled;
}

function joinPairs({ rows, cols, values }: Table, pairs: number[][]): DenseArray {
  const parts = [0, 1].map((part) => {
    const gathered = allocate(Float64Array, rows * pairs.length);
    for (const [j, pair] of pairs.entries()) {
      for (let i = 0; i < rows; i++) gathered[j * rows + i] = values[i * cols + pair[part]];
    }
    return gathered;
  });
  return { ...byColumns(rows, pairs.length, parts), picked: true };
}

/** Whether `length` values, `stride` apart, count up from 0 or 1. */
function counts(values: Float64Array, start: number, stride: number, length: number): boolean {
  const first = values[start];
  if (length < 2 || (first !== 0 && first !== 1)) return false;
  for (let k = 1; k < length; k++) if (values[start + k * stride] !== first + k) return false;
  return true;
}

function vectorsDoubt({ rows, cols, values, headings, kept }: Table, { columns }: Request): string | undefined {
  if (columns !== undefined || cols === 1) return undefined;
  const names = headings[0] ?? [];
  for (let j = 0; j < cols; j++) {
    if (!counts(values, j, cols, rows)) continue;
    const column = `column ${(kept?.[j] ?? j) + 1}${names[j] ? ` (${quote(names[j])})` : ''}`;
    const range = `${values[j]} to ${values[j] + rows - 1}`;
    return `${column} only counts from ${range}, but is read as a right-hand side. ${PICK_COLUMNS}`;
  }
  return undefined;
}

/** A square matrix whose rows or columns are numbered has one line too many. */
function matrixDoubt({ rows, cols, values }: Table, { layout }: Request): string | undefined {
  if (layout !== undefined) return undefined;
  const numbersColumns = rows === cols + 1 && counts(values, 0, 1, cols);
  const numbersRows = cols === rows + 1 && counts(values, 0, cols, rows);
  if (!numbersColumns && !numbersRows) return undefined;
  const line = numbersColumns ? 'row' : 'column';
  return (
    `the first ${line} only counts up, but is read as part of a ${rows} × ${cols} matrix. ` +
    "Remove it if it is a heading, or else give the option layout: 'dense' (--layout dense for the command)."
  );
}
