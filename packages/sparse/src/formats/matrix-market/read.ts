import type { EntryList } from '../../matrix/entry-list';
import { quote, type TextScanner } from '../input/text-scanner';
import type { Request } from '../request';
import { type AnyMatrix, entryLists, toMatrix } from '../stored-matrix';
import { endsData, type MatrixMarketHeader, readHeader, skipComments } from './header';
import { readPlainLines } from './plain-lines';

/** Reads a Matrix Market file whose banner is the next line. */
export async function parseMatrixMarket(text: TextScanner, request: Request): Promise<AnyMatrix> {
  const header = await readHeader(text, request.takesComplex);
  const body = new Body(text, header);
  while (await text.fill()) {
    if (header.dense) body.readValues();
    else body.readEntries();
  }
  if (body.read < header.count) {
    const counts = `${body.read} of the ${header.count} entries that its size line declares`;
    throw text.error(`the file ends after ${counts}. It is cut short, or the count is wrong.`);
  }
  return toMatrix(body.parts, header, text.input.origin);
}

/** The data lines. Each method reads those that the scanner holds. */
class Body {
  readonly parts: EntryList[];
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
    this.parts = entryLists(header.complex, header.count);
    this.row = this.firstRow(0);
  }

  readEntries(): void {
    const { text } = this;
    const [entries, imaginary] = this.parts;
    const { rows, cols, vector, pattern } = this.header;
    while (skipComments(text)) {
      this.countLine();
      const row = this.index(rows, 'row');
      const col = vector ? 0 : this.index(cols, 'column');
      // Some files that call themselves patterns have values all the same. The first entry decides.
      if (pattern && this.read === 1) this.valued = !endsData(text);
      const value = this.valued ? text.finiteNumber() : 1;
      imaginary?.add(row, col, this.imaginaryPart());
      if (!endsData(text)) throw this.surplus();
      entries.add(row, col, value);
      if (!vector && imaginary === undefined) readPlainLines(text, this.header, this.valued, entries);
      this.read = entries.count;
    }
  }

  readValues(): void {
    const { text } = this;
    const [entries, imaginary] = this.parts;
    while (skipComments(text)) {
      this.countLine();
      const value = text.finiteNumber();
      const im = imaginary === undefined ? 0 : this.imaginaryPart();
      // Several values on a line may well be a row, and an array runs down the columns.
      if (!endsData(text)) throw this.surplus();
      if (!Object.is(value, 0) || !Object.is(im, 0)) {
        entries.add(this.row, this.col, value);
        imaginary?.add(this.row, this.col, im);
      }
      if (++this.row === this.header.rows) this.row = this.firstRow(++this.col);
    }
  }

  private imaginaryPart(): number {
    if (!endsData(this.text)) return this.text.finiteNumber();
    throw this.text.error('the imaginary part is missing. The file is cut short, or should be marked real.');
  }

  private firstRow(col: number): number {
    const { symmetry } = this.header;
    if (symmetry === 'general') return 0;
    return symmetry === 'skew-symmetric' ? col + 1 : col;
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
    const hint = this.header.complex ? '' : ', and complex values need "complex" in the banner';
    return this.text.error(`unexpected ${quote(this.text.word())}. ${form}${hint}.`);
  }
}
