import type { EntryList } from '../../matrix/entry-list';
import { SparseMatrix } from '../../matrix/sparse-matrix';
import { byColumns, type Contents } from '../dense-array';
import { quote, type TextScanner } from '../input/text-scanner';
import type { Request } from '../request';
import { type AnyMatrix, entryLists, oversize, toMatrix } from '../stored-matrix';
import { type FieldFormat, parseFormat, readSection } from './fortran';
import { type HarwellBoeingHeader, readHeader } from './header';

/** An element of k indices stands for k² entries, so a small pattern file could otherwise claim any memory. */
const FREE_ELEMENT_ENTRIES = 1 << 24;
const MAX_ENTRIES_PER_INDEX = 256;

/** Lists of indices, counting from 1 as in the file: list j runs from pointers[j] to pointers[j + 1] - 1. */
interface Lists {
  pointers: Float64Array;
  indices: Float64Array;
}

/** Reads the matrix of a Harwell-Boeing or Rutherford-Boeing file. */
export async function parseHarwellBoeing(text: TextScanner, request: Request): Promise<AnyMatrix> {
  const header = await readHeader(text, request.takesComplex);
  const entries = await readEntries(text, header);
  if (header.rightHandSides !== undefined) await text.input.skip();
  else if ((await text.readFilledLine()) !== undefined) {
    throw text.error(
      `unexpected ${quote(text.lineText().trim())} after the matrix. Check the header's type and counts.`,
    );
  }
  const matrix = await toMatrix(entries, header, text.input.origin);
  // Overlapping elements of a pattern have been summed.
  if (header.valueFormat === undefined && matrix instanceof SparseMatrix)
    matrix.values.set(matrix.values.map(Math.sign));
  return matrix;
}

/** Reads the right-hand sides that follow the matrix. */
export async function parseHarwellBoeingSides(text: TextScanner, request: Request): Promise<Contents> {
  const header = await readHeader(text, request.takesComplex);
  const { rows, rightHandSides: sides } = header;
  if (sides === undefined) throw text.error('this Harwell-Boeing file holds a matrix, and no right-hand side.');
  if (sides.sparse && header.elemental)
    throw text.error('right-hand sides by element are not supported. Assemble them.');
  const format = parseFormat(sides.format, text);
  const refusal = oversize(rows, sides.count, sides.sparse ? sides.indexCount : rows * sides.count);
  if (refusal !== undefined) throw text.error(refusal, 'TOO_LARGE');
  await readEntries(text, header);
  let contents: Contents;
  if (sides.sparse) {
    const lists = await readLists(text, header, sides.count, sides.indexCount);
    const parts = await readColumns(text, lists, header, format);
    contents = await toMatrix(parts, { rows, cols: sides.count, symmetry: 'general' }, text.input.origin);
  } else {
    const parts = await readParts(text, header, format, rows * sides.count, 'right-hand side values');
    contents = byColumns(rows, sides.count, parts);
  }
  await text.input.skip();
  return contents;
}

async function readEntries(text: TextScanner, header: HarwellBoeingHeader): Promise<EntryList[]> {
  const lists = await readLists(text, header, header.lists, header.indexCount);
  return header.elemental ? readElements(text, lists, header) : readColumns(text, lists, header, header.valueFormat);
}

async function readParts(
  text: TextScanner,
  { complex }: HarwellBoeingHeader,
  format: FieldFormat,
  count: number,
  what = 'values',
): Promise<Float64Array[]> {
  if (!complex) return [await readSection(text, format, count, what)];
  const both = await readSection(text, format, 2 * count, `parts of ${what}`);
  return [0, 1].map((part) => both.subarray(0, count).map((_, k) => both[2 * k + part]));
}

async function readLists(text: TextScanner, header: HarwellBoeingHeader, lists: number, count: number): Promise<Lists> {
  let previous = 1;
  const pointers = await readSection(text, header.pointerFormat, lists + 1, 'pointers', (pointer, k) => {
    const [least, most] = [k === lists ? count + 1 : previous, k === 0 ? 1 : count + 1];
    if (!Number.isInteger(pointer) || pointer < least || pointer > most) {
      const rule = `pointers must rise from 1 to ${count + 1}, one more than the header's count of entries`;
      throw text.error(`pointer ${k + 1} is ${pointer}, but ${rule}.`);
    }
    previous = pointer;
  });
  const indices = await readSection(text, header.indexFormat, count, 'indices', (index) => {
    if (Number.isInteger(index) && index >= 1 && index <= header.rows) return;
    throw text.error(`index ${index} is not a whole number from 1 to ${header.rows}. Check it and the header.`);
  });
  return { pointers, indices };
}

async function readColumns(
  text: TextScanner,
  { pointers, indices }: Lists,
  header: HarwellBoeingHeader,
  format?: FieldFormat,
): Promise<EntryList[]> {
  const parts = format && (await readParts(text, header, format, indices.length));
  return entryLists(header.complex, indices.length).map((entries, part) => {
    const values = parts?.[part];
    for (let j = 0; j + 1 < pointers.length; j++) {
      for (let p = pointers[j] - 1; p < pointers[j + 1] - 1; p++)
        entries.add(indices[p] - 1, j, values ? values[p] : 1);
    }
    return entries;
  });
}

/** Each element is stored by columns: whole, or its lower triangle. */
async function readElements(text: TextScanner, lists: Lists, header: HarwellBoeingHeader): Promise<EntryList[]> {
  const { pointers, indices } = lists;
  const { symmetry, valueFormat } = header;
  const skew = symmetry === 'skew-symmetric';
  let count = 0;
  for (let e = 0; e < header.lists; e++) {
    const size = pointers[e + 1] - pointers[e];
    count += symmetry === 'general' ? size * size : (size * (skew ? size - 1 : size + 1)) / 2;
  }
  if (valueFormat === undefined && count > FREE_ELEMENT_ENTRIES + MAX_ENTRIES_PER_INDEX * indices.length) {
    throw text.error(`the elements stand for ${count} entries, which is too many. Assemble the matrix.`, 'TOO_LARGE');
  }
  const parts = valueFormat && (await readParts(text, header, valueFormat, count));
  return entryLists(header.complex, count).map((entries, part) => {
    const values = parts?.[part];
    const mirrorSign = skew || (symmetry === 'hermitian' && part === 1) ? -1 : 1;
    for (let e = 0; e < header.lists; e++) {
      const element = indices.subarray(pointers[e] - 1, pointers[e + 1] - 1);
      for (let c = 0; c < element.length; c++) {
        for (let r = symmetry === 'general' ? 0 : skew ? c + 1 : c; r < element.length; r++) {
          const [row, col] = [element[r] - 1, element[c] - 1];
          const value = values ? values[entries.count] : 1;
          if (symmetry === 'general' || row > col || r === c) entries.add(row, col, value);
          // The stored entry's mirror image lies in the lower triangle, and where an index repeats, both do.
          else entries.add(col, row, mirrorSign * value + (row === col ? value : 0));
        }
      }
    }
    return entries;
  });
}
