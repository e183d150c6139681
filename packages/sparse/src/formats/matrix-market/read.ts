import { EntryList } from '../../matrix/entry-list';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { quote, type TextScanner } from '../input/text-scanner';
import { toMatrix } from '../stored-matrix';
import { endsData, type MatrixMarketHeader, readHeader, skipComments } from './header';
import { readPlainLines } from './plain-lines';

/** Reads a Matrix Market file whose banner is the next line. */
export async function parseMatrixMarket(text: TextScanner): Promise<SparseMatrix> {
  const header = await readHeader(text);
  const body = new Body(text, header);
  while (await text.fill()) {
    if (header.dense) body.readValues();
    else body.readEntries();
  }
  if (body.read < header.count) {
    const counts = `${body.read} of the ${header.count} entries that its size line declares`;
    throw text.error(`the file ends after ${counts}. It is cut short, or the count is wrong.`);
  }
  return toMatrix(body.entries, header, text.input.origin);
}

/** The data lines. Each method reads those that the scanner holds. */
class Body {
  readonly entries: EntryList;
  read = 0;
  private readonly text: TextScanner;
  private readonly header: MatrixMarketHeader;
  private valued = true;
  /** Where an array's next value goes. */
  private row: number;
  private col = 0;

  constructor(text: TextScanner, header: MatrixMarketHeader) {
    this.text = text;
    this.header = header;
    this.entries = new EntryList(header.count);
    this.row = this.firstRow(0);
  }

  readEntries(): void {
    const { text, entries } = this;
    const { rows, cols, vector, pattern } = this.header;
    while (skipComments(text)) {
      this.countLine();
      const row = this.index(rows, 'row');
      const col = vector ? 0 : this.index(cols, 'column');
      // Some files that call themselves patterns have values all the same. The first entry decides.
      if (pattern && this.read === 1) this.valued = !endsData(text);
      const value = this.valued ? text.finiteNumber() : 1;
      if (!endsData(text)) throw this.surplus();
      entries.add(row, col, value);
      if (!vector) readPlainLines(text, this.header, this.valued, entries);
      this.read = entries.count;
    }
  }

  readValues(): void {
    const { text } = this;
    while (skipComments(text)) {
      this.countLine();
      const value = text.finiteNumber();
      // Several values on a line may well be a row, and an array runs down the columns.
      if (!endsData(text)) throw this.surplus();
      if (!Object.is(value, 0)) this.entries.add(this.row, this.col, value);
      if (++this.row === this.header.rows) this.row = this.firstRow(++this.col);
    }
  }

  private firstRow(col: number): number {
    const { symmetry } = this.header;
    if (symmetry === 'general') return 0;
    return symmetry === 'symmetric' ? col : col + 1;
  }

  private countLine(): void {
    if (this.read++ < this.header.count) return;
    throw this.text.error(
      `there are more entries than the ${this.header.count} that the size line declares. Correct it.`,
    );
  }

  private index(bound: number, name: string): number {
    const index = this.text.digits();
    return (index >= 1 && index <= bound ? index : this.unusualIndex(index, bound, name)) - 1;
  }

  /** Accepts an index written as a real number, as numpy.savetxt and MATLAB's save do. */
  private unusualIndex(digits: number, bound: number, name: string): number {
    const { text } = this;
    const index = digits < 0 ? text.number() : digits;
    if (Number.isInteger(index) && index >= 1 && index <= bound) return index;
    if (Number.isNaN(index)) {
      if (text.atLineEnd()) throw text.error(`the ${name} index is missing. Is the file cut short?`);
      throw text.error(
        `${quote(text.word())} is not a ${name} index. Write whole numbers, with spaces between fields.`,
      );
    }
    const hint = index === 0 ? 'Matrix Market counts from 1: add 1 to every index.' : 'Check it and the size line.';
    throw text.error(`${name} index ${index} is not a whole number from 1 to ${bound}. ${hint}`);
  }

  private surplus(): Error {
    const form = this.header.dense ? 'An array has one value a line, column after column' : 'A line has one entry';
    return this.text.error(`unexpected ${quote(this.text.word())}. ${form}, and complex values are not supported.`);
  }
}
