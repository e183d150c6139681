// Which columns of a table are data.
import type { ByteStream } from '../input/byte-stream';
import { quote, quoteSome } from '../input/text-scanner';
import { isText } from './fields';

export const PICK_COLUMNS = 'Choose the columns to read with the option columns (--columns for the command).';

/** The places, from 0, of the columns that the caller names. */
export function pickColumns(
  columns: readonly (string | number)[],
  width: number,
  names: string[],
  file: ByteStream,
): number[] {
  const refuse = (cause: string) => file.error(cause, 'INVALID_INPUT');
  return columns.map((column) => {
    if (typeof column === 'number') {
      if (column > width) throw refuse(`there is no column ${column}: the last is ${width}, counting from 1.`);
      return column - 1;
    }
    const place = names.indexOf(column);
    if (place !== names.lastIndexOf(column)) throw refuse(`several columns are named ${quote(column)}. Give a number.`);
    if (place >= 0) return place;
    const known =
      names.length > 0 ? `The headings are ${quoteSome(names, quote)}.` : 'It has no heading for each: give a number.';
    throw refuse(`no column is named ${quote(column)}. ${known}`);
  });
}

/**
 * The columns of text, going by the first row: those before the numbers, and those under a heading. Any other text,
 * such as the k of "1.5 k", may belong to its number.
 */
export function textColumns(fields: string[], names: string[]): number[] {
  const places: number[] = [];
  for (let j = 0; j < fields.length && (j < names.length || j === places.length); j++) {
    if (isText(fields[j])) places.push(j);
  }
  return places;
}

const PART_NAME = /^(|.*[_. ])(?:(re|real)|im|imag|imaginary)$/i;

/** Whether the headings pair every column with its neighbour, as in "re,im" or "x1_re,x1_im,x2_re,x2_im". */
export function namesComplexPairs(names: string[]): boolean {
  if (names.length === 0 || names.length % 2 === 1) return false;
  for (let j = 0; j < names.length; j += 2) {
    const [re, im] = [PART_NAME.exec(names[j]), PART_NAME.exec(names[j + 1])];
    if (re?.[2] === undefined || im === null || im[2] !== undefined || re[1] !== im[1]) return false;
  }
  return true;
}
