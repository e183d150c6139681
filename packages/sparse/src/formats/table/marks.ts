// A comma may part columns, mark decimals or separate thousands. This follows what a table shows of which it is.
import { parseNumber } from '../input/number';
import { quote, type TextScanner } from '../input/text-scanner';
import type { DecimalMark } from '../request';

/** "1,5" or "1,234.5": one number in some locale, though it splits at its commas into several. */
const ONE_NUMBER = /^[+-]?(\d+(,\d+(e[+-]?\d+)?)?|[1-9]\d{0,2}(,\d{3})+(\.\d+)?|[1-9]\d{0,2}(\.\d{3})+,\d+)$/i;

/** Keeps that expression's stack small. */
const MAX_NUMBER_LENGTH = 100;

/** "1,234": the comma may be a decimal mark, or separate thousands. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

export const SAY_WHICH_MARK = "Say which with the option decimal: ',' or '.' (--decimal for the command).";

export class Marks {
  decimal?: DecimalMark;
  commasSettled = false;
  private readonly text: TextScanner;
  private readonly stated?: DecimalMark;
  /** Raised at the end, unless a later line settles what the commas are. */
  private doubt?: Error;
  /** The same for commas inside a field. */
  private markDoubt?: Error;
  private markSettled = false;

  constructor(text: TextScanner, decimal?: DecimalMark) {
    this.text = text;
    this.stated = this.decimal = decimal;
  }

  /** Commas part the columns only if some line could not be a single number. */
  weighCommas(line: string): void {
    if (this.stated !== undefined || !ONE_NUMBER.test(line.slice(0, MAX_NUMBER_LENGTH))) this.commasSettled = true;
    else
      this.doubt ??= this.text.error(
        `${quote(line)} is ambiguous: it may be one number with a decimal comma, or several columns. ${SAY_WHICH_MARK}`,
      );
  }

  /** The value of a field: NaN if it is no number. */
  number(field: string): number {
    const mark = field.includes(',') ? ',' : field.includes('.') ? '.' : undefined;
    const value = parseNumber(field.replace(',', '.').replace('−', '-'));
    if (mark === undefined || !Number.isFinite(value)) return value;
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

  checkSettled(): void {
    if (this.doubt !== undefined && !this.commasSettled) throw this.doubt;
    if (this.markDoubt !== undefined && !this.markSettled) throw this.markDoubt;
  }
}
