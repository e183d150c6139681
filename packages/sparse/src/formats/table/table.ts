// Rows of numbers in plain text or CSV, as people and spreadsheets write them.
import { checkCount } from '../../matrix/storage/columns';
import { grown } from '../arrays';
import { Byte } from '../input/byte';
import { parseNumber, scanNumber } from '../input/number';
import { quote, type TextScanner } from '../input/text-scanner';
import type { Request } from '../request';
import { PICK_COLUMNS, pickColumns, placesNamed, textColumns } from './columns';
import { delimiterOf, isText, looksNumeric, split } from './fields';
import { Marks, SAY_WHICH_MARK } from './marks';

/** An empty row or a comment, but not a spreadsheet's #N/A or #DIV/0!. */
const NO_DATA = /^[\s,;"]*$|^\s*(%|\/\/|#(?![A-Z/]+\d?[!?]|N\/A))/;

/** Columns without names are numbered from 0. */
const PANDAS_HEADING = /^([,;])0(\1[1](\1[\d,;]*\d)?)?$/;

/** Lines above the data among which to look for a column's name. Units or a rule may come between. */
const MAX_HEADINGS = 4;

export class Table {
  rows = 0;
  cols = 0;
  /** Row after row. */
  values: Float64Array = new Float64Array(0);
  /** The line of each row. */
  lines: Float64Array = new Float64Array(0);
  /** The lines above the data that have a name for each column, the nearest first: the names of those that are kept. */
  headings: string[][] = [];
  /** The first text of the last row, if it has any. */
  lastLabel = '';
  /** Where each column that is kept stands in the file, if any is left out. */
  kept?: number[];
  private readonly text: TextScanner;
  private readonly request: Request;
  private readonly marks: Marks;
  /** Whether a line such as "A 1.5" is a labelled row. Otherwise it is a title, as "Case 1" is. */
  private readonly labelled: boolean;
  private delimiter = '';
  private heading = '';
  /** The last headings and comments, the nearest first. */
  private above: string[] = [];
  /** The fewest and the most fields of a line. Those that are not kept may be empty at its end. */
  private fewest = 0;
  private width = 0;
  private texts: number[] = [];

  constructor(text: TextScanner, request: Request, labelled: boolean) {
    this.text = text;
    this.request = request;
    this.labelled = labelled;
    this.marks = new Marks(text, request.decimal);
  }

  /** Takes a line of bare numbers straight from its bytes, once the first has shown the layout. */
  readPlainLine(): boolean {
    const { text, cols, marks } = this;
    if (cols === 0 || this.kept !== undefined || (this.delimiter === ',' && !marks.commasSettled)) return false;
    this.reserveRow();
    const { bytes, view } = text;
    const { values } = this;
    const delimiter = this.delimiter.charCodeAt(0);
    let hasPoint = marks.decimal === '.';
    let p = text.position;
    for (let j = 0, k = this.rows * cols; j < cols; j++, k++) {
      if (j > 0 && bytes[p++] !== delimiter) return false;
      while (bytes[p] === Byte.Space) p++;
      const end = scanNumber(view, p, values, k);
      if (end < 0 || !Number.isFinite(values[k])) return false;
      for (; !hasPoint && p < end; p++) hasPoint = bytes[p] === Byte.Point;
      p = end;
    }
    text.position = p;
    if (!text.atLineEnd() || (hasPoint && marks.decimal === ',')) return false;
    if (hasPoint) marks.decimal = '.';
    this.lines[this.rows++] = text.line;
    return true;
  }

  readLine(line: string): void {
    if (NO_DATA.test(line)) {
      this.noteComment(line);
      return;
    }
    const isFirst = this.rows === 0;
    if (isFirst) this.delimiter = delimiterOf(line, this.request.decimal);
    const fields = split(line, this.delimiter);
    if (isFirst && !this.startsData(line, fields)) return;
    // "A 2,5" may be the label "A" and one number.
    const rest = this.texts.length > 0 ? line.trim().replace(/^[^,\s]+\s+(?=[+-]?\d+,)/, '') : line.trim();
    if (line.includes(',')) this.marks.weighCommas(rest);
    if (!isFirst || !this.readPlainLine()) this.readFields(fields);
  }

  finish(): void {
    // One line of words and a number is more likely a message than a table.
    if (this.rows === 1 && this.texts.length > 0 && this.headings.length === 0) {
      throw this.text.error('there is only one line, and it has text among its numbers. Is this the right file?');
    }
    this.marks.checkSettled();
  }

  private noteComment(line: string): void {
    if (this.rows === 0) this.noteAbove(line.replace(/^\s*[#%/]+/, ''));
    else if (this.request.wanted === 'matrix' && line.startsWith('# name: ')) {
      throw this.text.error(
        'a second variable starts here, but the first has no "# type". Save it again, as text or with -v7.',
      );
    }
  }

  private noteAbove(line: string): void {
    if (line.trim() !== '') this.above = [line, ...this.above.slice(0, MAX_HEADINGS - 1)];
  }

  private startsData(line: string, fields: string[]): boolean {
    const startsWithWord = this.delimiter === ' ' && /^\p{L}/u.test(fields[0]) && !looksNumeric(fields[0]);
    const isTitle = startsWithWord && !(this.labelled && looksNumeric(fields[1] ?? ''));
    if (isTitle || PANDAS_HEADING.test(line) || !fields.some(looksNumeric)) {
      this.heading = line;
      this.noteAbove(line);
      return false;
    }
    this.planColumns(fields);
    return true;
  }

  private planColumns(fields: string[]): void {
    const { columns } = this.request;
    const heading = split(this.heading, this.delimiter);
    const isHeaded = heading.length === fields.length;
    if (this.delimiter === ',' && isHeaded) this.marks.commasSettled = true;
    const headings = this.findHeadings(fields.length);
    const hasAll = (some: string[]) =>
      columns?.every((name) => typeof name === 'number' || placesNamed(name, some).length > 0);
    const names = headings.find(hasAll) ?? headings[0] ?? [];
    this.width = fields.length;
    if (columns !== undefined) {
      this.width = Math.max(fields.length, names.length);
      this.kept = pickColumns(columns, this.width, names, this.text.input);
    } else {
      // pandas and R write row labels, which may be numbers, under an empty heading.
      const labels = isHeaded && heading[0] === '' ? [0] : [];
      this.texts = textColumns(fields, isHeaded ? heading : []).filter((j) => !labels.includes(j));
      const skipped = new Set([...labels, ...this.texts]);
      if (skipped.size > 0) this.kept = [...fields.keys()].filter((j) => !skipped.has(j));
    }
    const { kept } = this;
    this.cols = kept?.length ?? fields.length;
    this.fewest = kept?.reduce((last, j) => Math.max(last, j + 1), 0) ?? fields.length;
    this.headings = kept === undefined ? headings : headings.map((all) => kept.map((j) => all[j] ?? ''));
    if (this.texts.length > 0 || columns !== undefined) this.checkHeading(heading);
  }

  /** A tab, a semicolon or a line break in the first row's label would make that row pass for a heading. */
  private checkHeading(heading: string[]): void {
    const isRow = heading.length === this.width && heading.some(looksNumeric) && !PANDAS_HEADING.test(this.heading);
    const endsRow = this.heading.split('"').length === 2 && /"[,;\t]\s*[+-]?\.?\d/.test(this.heading);
    if (this.delimiter === ' ' || !(isRow || endsRow)) return;
    throw this.text.error(
      `${quote(this.heading)}, above this line, may be a heading or a row. Keep tabs, semicolons and line breaks out of labels.`,
    );
  }

  private findHeadings(width: number): string[][] {
    const { columns } = this.request;
    const headings = this.above.map((line) => split(line, this.delimiter));
    // A row may end in empty cells, but not between blanks.
    const mayBeWider = columns !== undefined && this.delimiter !== ' ';
    return headings.filter(({ length }) => length === width || (mayBeWider && length > width));
  }

  private readFields(fields: string[]): void {
    const { text, cols, kept } = this;
    if (fields.length < this.fewest || fields.length > this.width) {
      const hint =
        this.delimiter === ',' && kept === undefined
          ? ` A comma may be a decimal mark or part the columns. ${SAY_WHICH_MARK}`
          : '';
      throw text.error(`the number of values is ${fields.length} here, but ${this.width} on the first line.${hint}`);
    }
    for (const j of this.texts) {
      if (Number.isNaN(parseNumber((fields[j] ?? '').replace(',', '.')))) continue;
      const cause = `column ${j + 1} has the number ${quote(fields[j])} here, but text on line ${this.lines[0]}.`;
      throw text.error(`${cause} Correct one of them.${this.columnsHint()}`);
    }
    if (this.texts.length > 0) this.lastLabel = fields[this.texts[0]] ?? '';
    this.reserveRow();
    for (let j = 0; j < cols; j++) {
      const field = fields[kept?.[j] ?? j];
      const value = this.marks.number(field);
      if (!Number.isFinite(value)) throw this.fieldError(field);
      this.values[this.rows * cols + j] = value;
    }
    this.lines[this.rows++] = text.line;
  }

  private fieldError(field: string): Error {
    if (field === '') return this.text.error('a value is missing. Write 0 for zero.');
    if (/^\(?[+-]?[\d.][\d.e+-]*[ij]\)?$/i.test(field.slice(0, 100))) {
      return this.text.error(
        `${quote(field)} is complex. Write its parts in two columns, under the headings re and im.`,
      );
    }
    const mayBeLabel = this.rows === 0 || isText(field);
    return this.text.numberError(field, mayBeLabel ? this.columnsHint() : '');
  }

  private columnsHint(): string {
    const { wanted, columns } = this.request;
    return wanted === 'vectors' && columns === undefined && this.width > 1 ? ` ${PICK_COLUMNS}` : '';
  }

  private reserveRow(): void {
    if (this.rows < this.lines.length) return;
    checkCount((this.rows + 1) * this.cols, 'values');
    const rows = 2 * this.rows + 1;
    this.values = grown(this.values, rows * this.cols);
    this.lines = grown(this.lines, rows);
  }
}
