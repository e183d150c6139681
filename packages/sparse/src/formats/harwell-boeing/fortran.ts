// Numbers as a Fortran format lays them out: so many a line, each of a fixed width, often with no blank between.
import { allocate } from '../../matrix/storage/columns';
import { Byte } from '../input/byte';
import { scanNumber } from '../input/number';
import { quote, type TextScanner } from '../input/text-scanner';

export interface FieldFormat {
  source: string;
  letter: string;
  perLine: number;
  width: number;
  /** Digits after the point. */
  decimals: number;
  /** The k of a kP scale factor. */
  scale: number;
}

/** The first room for a section. Beyond it, memory follows the lines that are there, not the count that is claimed. */
const FIRST_CAPACITY = 1 << 16;

/** Lines are meant to be 80 columns wide. One with more fields takes the slow way. */
const MAX_ALIGNED_FIELDS = 80;

/** As in (16I5), (1P,5D16.9) and (4(1X,E19.12)). */
const FORMAT = /^\((?:(-?\d+)P,?)?(\d*)\(?(?:(\d+)X,)?(?:(-?\d+)P,?)?([IFDG]|E[SN]?)(\d+)(?:\.(\d+))?(?:E\d+)?\)?\)$/;

/** An exponent may lose its letter (1.0-100), or have a blank for a plus (1.0D 00). */
const REAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:(?:[edq] ?|(?=[+-]))([+-]?\d+))?$/i;

export function parseFormat(source: string, text: TextScanner): FieldFormat {
  const match = FORMAT.exec(source.replace(/\s/g, '').toUpperCase());
  if (match !== null) {
    const [, outerScale, repeat, gap = 0, innerScale, letter, width, decimals = 0] = match;
    const perLine = Number(repeat || 1);
    const scale = Number(innerScale ?? outerScale ?? 0);
    if (perLine > 0) {
      return {
        source,
        letter: letter[0],
        perLine,
        width: Number(gap) + Number(width),
        decimals: Number(decimals),
        scale,
      };
    }
  }
  throw text.error(`the format ${quote(source)} is not supported. Use one repeated field, as in (16I5) or (4E20.12).`);
}

/** Reads `count` numbers, starting on a new line. `check` may refuse each, while the scanner is still on its line. */
export async function readSection(
  text: TextScanner,
  format: FieldFormat,
  count: number,
  what: string,
  check?: (value: number, k: number) => void,
): Promise<Float64Array> {
  let values = new Float64Array(Math.min(count, FIRST_CAPACITY));
  const fields = new Float64Array(MAX_ALIGNED_FIELDS);
  for (let k = 0; k < count; ) {
    if (!text.nextLine() && !(await text.readLine())) {
      throw text.error(`the file ends after ${k} of its ${count} ${what}. It is cut short, or the count is wrong.`);
    }
    const onLine = Math.min(format.perLine, count - k);
    const aligned = onLine <= MAX_ALIGNED_FIELDS && readAligned(text, format, onLine, fields);
    if (!aligned && text.atLineEnd()) continue;
    const line = aligned ? fields : splitLine(text, format, onLine, what).map((field) => numberOf(field, format, text));
    if (k + onLine > values.length) {
      const grown = allocate(Float64Array, Math.min(count, 4 * (k + onLine)));
      grown.set(values);
      values = grown;
    }
    for (let f = 0; f < onLine; f++, k++) {
      check?.(line[f], k);
      values[k] = line[f];
    }
  }
  return values;
}

/** The usual line, straight from its bytes: whole numbers, or reals with a point and an exponent, flush right. */
function readAligned(text: TextScanner, { letter, width }: FieldFormat, count: number, out: Float64Array): boolean {
  const { bytes, view } = text;
  let p = text.position;
  for (let f = 0; f < count; f++) {
    const end = p + width;
    while (bytes[p] === Byte.Space) p++;
    if (p >= end) return false;
    if (letter === 'I') {
      for (out[f] = 0; p < end; p++) {
        if ((bytes[p] - Byte.Zero) >>> 0 > 9) return false;
        out[f] = out[f] * 10 + (bytes[p] - Byte.Zero);
      }
    } else {
      if (scanNumber(view, p, out, f) !== end || !Number.isFinite(out[f])) return false;
      while (p < end && bytes[p] !== Byte.Point) p++;
      if (p >= end - 4 || bytes[end - 4] <= Byte.Zero + 9) return false;
      p = end;
    }
  }
  while (bytes[p] === Byte.Space || bytes[p] === Byte.Return) p++;
  if (bytes[p] !== Byte.LineFeed) return false;
  text.position = p;
  return true;
}

/** By blanks where that gives the right count, since some writers (SciPy's) do not keep to their own widths. */
function splitLine(text: TextScanner, format: FieldFormat, count: number, what: string): string[] {
  const line = text.lineText().trimEnd();
  const { width } = format;
  let fields = line.trimStart().split(/\s+/);
  if (fields.length !== count || !fields.every((field) => REAL.test(field))) {
    // The last line of a section may go on with stale fields, which Fortran never reads.
    const present = Math.ceil(line.length / width);
    if (present < count || present > format.perLine) {
      const expected = `${count} ${what} in the format ${quote(format.source)}`;
      throw text.error(`expected ${expected}, but found ${quote(line)}. The file is cut short, or a count is wrong.`);
    }
    fields = Array.from({ length: count }, (_, k) => line.slice(k * width, (k + 1) * width).trim());
  }
  if (text.unterminated && looksCut(line, fields[count - 1], format, count)) {
    throw text.error(`the file ends in the middle of the number ${quote(fields[count - 1])}. It is cut short.`);
  }
  return fields;
}

function looksCut(line: string, last: string, { letter, width }: FieldFormat, count: number): boolean {
  if (line.length >= count * width) return false;
  if (letter === 'E' || letter === 'D') return !/[+\- ]\d{2,}$|^[+-]?0?\.0$/.test(last);
  return letter !== 'G' && !line.includes('\t');
}

function numberOf(field: string, format: FieldFormat, text: TextScanner): number {
  const match = REAL.exec(field);
  if (match === null) throw text.numberError(field);
  const [, digits, exponent] = match;
  const { letter, decimals, scale } = format;
  const value = Number(`${digits}e${exponent ?? (letter === 'F' ? -scale : 0)}`);
  if (!Number.isFinite(value)) throw text.error(`${quote(field)} is not a finite number.`, 'INVALID_INPUT');
  if (letter === 'I' && !Number.isInteger(value)) throw text.error(`${quote(field)} is not a whole number.`);
  if (letter === 'I' || value === 0) return value;
  // Fortran would shift the point of such a number, and whoever typed it would not.
  if ((decimals > 0 && !digits.includes('.')) || (scale !== 0 && letter !== 'F' && exponent === undefined)) {
    throw text.error(
      `${quote(field)} is ambiguous in the format ${quote(format.source)}. Write it with a decimal point and an exponent.`,
    );
  }
  return value;
}
