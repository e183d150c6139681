// Columns of numbers in plain text or CSV, as people and spreadsheets write them.
import { EntryList } from '../matrix/entry-list';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import { Byte } from './input/byte';
import { parseNumber, scanNumber } from './input/number';
import { quote, type TextScanner } from './input/text-scanner';
import { toMatrix } from './stored-matrix';

export type DecimalMark = '.' | ',';

/** An empty row or a comment, but not a spreadsheet's #N/A or #DIV/0!. */
const NO_DATA = /^[\s,;"]*$|^\s*(%|\/\/|#(?![A-Z/]+\d?[!?]|N\/A))/;

/** How a number starts, well written or not. A line with no such field, above the first number, is a heading. */
const NUMERIC = /^#|^[^\p{L}\d]{0,3}\d|^[+-]?(nan|inf|infinity|na|n\/a|null)$/iu;

/** Columns without names are numbered from 0. */
const PANDAS_HEADING = /^,0(,1(,\d+)*)?$/;

/** "1,5" or "1,234.5": one number in some locale, though it splits at its commas into several. */
const ONE_NUMBER = /^[+-]?(\d+(,\d+(e[+-]?\d+)?)?|[1-9]\d{0,2}(,\d{3})+(\.\d+)?|[1-9]\d{0,2}(\.\d{3})+,\d+)$/i;

/** Keeps that expression's stack small. */
const MAX_NUMBER_LENGTH = 100;

/** "1,234": the comma may be a decimal mark, or separate thousands. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

const SAY_WHICH = "Say which with the option decimal: ',' or '.' (--decimal for the command).";

export async function parseTable(text: TextScanner, decimal?: DecimalMark): Promise<SparseMatrix> {
  const table = new Table(text, decimal);
  while (await text.fill()) {
    while (text.nextLine()) if (!table.readPlainLine()) table.readLine(text.lineText());
  }
  table.finish();
  return toMatrix(table.entries, { rows: table.rows, cols: table.cols, symmetry: 'general' }, text.input.origin);
}

function delimiterOf(line: string, decimal?: DecimalMark): string {
  const bare = line.replace(/"[^"]*"/g, '""');
  const candidates = decimal === ',' && !bare.includes('"') ? [';', '\t'] : [';', '\t', ','];
  const found = candidates.find((mark) => bare.trim().includes(mark)) ?? ' ';
  // Tabs that come in runs, or indent, only line the columns up.
  return found === '\t' && /^\t|\t\t/.test(bare.trimEnd()) ? ' ' : found;
}

/** The fields without their quotes, and without the empty ones that spreadsheets leave at the end. */
function split(line: string, delimiter: string): string[] {
  const fields: string[] = [];
  const text = delimiter === ' ' ? line.trim().replace(/[ \t]+/g, ' ') : line;
  for (let k = 0, start = 0, quoted = false; k <= text.length; k++) {
    if (text[k] === '"') quoted = !quoted;
    if (k < text.length && (quoted || text[k] !== delimiter)) continue;
    fields.push(
      text
        .slice(start, k)
        .trim()
        .replace(/^"(.*)"$/, '$1')
        .trim(),
    );
    start = k + 1;
  }
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

class Table {
  readonly entries = new EntryList();
  rows = 0;
  cols = 0;
  private readonly text: TextScanner;
  private readonly stated?: DecimalMark;
  private decimal?: DecimalMark;
  private delimiter = '';
  private heading = '';
  /** Leading fields that are not data: pandas and R write row labels under an empty heading. */
  private labels = 0;
  /** Raised at the end, unless a later line settles what the commas are. */
  private doubt?: Error;
  private commasSettled = false;
  /** The same for commas inside a field. */
  private markDoubt?: Error;
  private markSettled = false;

  constructor(text: TextScanner, decimal?: DecimalMark) {
    this.text = text;
    this.stated = this.decimal = decimal;
  }

  /** Takes a line of bare numbers straight from its bytes, once the first has shown the layout. */
  readPlainLine(): boolean {
    const { text, entries, cols, rows } = this;
    if (rows === 0 || this.labels > 0 || (this.delimiter === ',' && !this.commasSettled)) return false;
    const { bytes, view } = text;
    const delimiter = this.delimiter.charCodeAt(0);
    entries.reserve(cols);
    let p = text.position;
    for (let j = 0, k = entries.count; j < cols; j++, k++) {
      if (j > 0 && bytes[p++] !== delimiter) return false;
      while (bytes[p] === Byte.Space) p++;
      const end = scanNumber(view, p, entries.values, k);
      if (end < 0 || !Number.isFinite(entries.values[k])) return false;
      if (this.decimal !== '.') for (; p < end; p++) if (bytes[p] === Byte.Point) return false;
      p = end;
      entries.i[k] = rows;
      entries.j[k] = j;
    }
    text.position = p;
    if (!text.atLineEnd()) return false;
    entries.count += cols;
    this.rows++;
    return true;
  }

  readLine(line: string): void {
    if (NO_DATA.test(line)) return;
    if (this.rows === 0 && !this.startsData(line)) return;
    const fields = split(line, this.delimiter).slice(this.labels);
    if (this.rows === 0) this.cols = fields.length;
    if (line.includes(',')) this.weighCommas(line.trim());
    if (fields.length !== this.cols) {
      const hint = this.delimiter === ',' ? ` A comma may be a decimal mark or part the columns. ${SAY_WHICH}` : '';
      throw this.text.error(
        `the number of values is ${fields.length} here, but ${this.cols} on the first line.${hint}`,
      );
    }
    for (let j = 0; j < fields.length; j++) this.entries.add(this.rows, j, this.number(fields[j]));
    this.rows++;
  }

  finish(): void {
    if (this.rows === 0) throw this.text.error('there are no numbers. Give one value a line, or one column a vector.');
    if (this.doubt !== undefined && !this.commasSettled) throw this.doubt;
    if (this.markDoubt !== undefined && !this.markSettled) throw this.markDoubt;
  }

  private startsData(line: string): boolean {
    this.delimiter = delimiterOf(line, this.stated);
    const fields = split(line, this.delimiter);
    const isTitle = /^\p{L}/u.test(fields[0]) && !NUMERIC.test(fields[0]) && this.delimiter === ' ';
    if (isTitle || PANDAS_HEADING.test(line) || !fields.some((field) => NUMERIC.test(field))) {
      this.heading = line;
      return false;
    }
    const names = split(this.heading, this.delimiter);
    if (names.length === fields.length && names[0] === '') this.labels = 1;
    if (this.delimiter === ',' && names.length === fields.length) this.commasSettled = true;
    return true;
  }

  /** Commas part the columns only if some line could not be a single number. */
  private weighCommas(line: string): void {
    if (this.stated !== undefined || !ONE_NUMBER.test(line.slice(0, MAX_NUMBER_LENGTH))) this.commasSettled = true;
    else
      this.doubt ??= this.text.error(
        `${quote(line)} is ambiguous: it may be one number with a decimal comma, or several columns. ${SAY_WHICH}`,
      );
  }

  private number(field: string): number {
    const mark = field.includes(',') ? ',' : field.includes('.') ? '.' : undefined;
    const value = parseNumber(field.replace(',', '.').replace('−', '-'));
    if (!Number.isFinite(value))
      throw field === '' ? this.text.error('a value is missing. Write 0 for zero.') : this.text.numberError(field);
    if (mark === undefined) return value;
    this.decimal ??= mark;
    if (mark !== this.decimal) {
      throw this.text.error(
        `${quote(field)} has "${mark}" where the decimal mark is "${this.decimal}". Use one mark, and no thousands separator.`,
      );
    }
    if (mark === ',' && this.stated === undefined) {
      if (!MAYBE_THOUSANDS.test(field)) this.markSettled = true;
      else
        this.markDoubt ??= this.text.error(
          `${quote(field)} is ambiguous: its comma may be a decimal mark, or separate thousands. Remove the separators, or give the option decimal: ',' (--decimal , for the command).`,
        );
    }
    return value;
  }
}
