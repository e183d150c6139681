// Which columns of a table are data.
import type { ByteStream } from '../input/byte-stream';
import { quote, quoteSome } from '../input/text-scanner';
import { isText } from './fields';

export const PICK_COLUMNS = 'Choose the columns to read with the option columns (--columns for the command).';

/** Case matters only where it tells headings apart. */
export function placesNamed(name: string, names: string[]): number[] {
  const fold = names.includes(name) ? (text: string) => text : (text: string) => text.toLowerCase();
  return [...names.keys()].filter((j) => fold(names[j]) === fold(name));
}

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
    const [place, twin] = placesNamed(column, names);
    if (twin !== undefined) throw refuse(`several columns are named ${quote(column)}. Give a number.`);
    if (place !== undefined) return place;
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

/** The places of each real and imaginary part, if the headings pair them all, as "re,im" and "x1_re,x1_im" do. */
export function complexPairs(names: string[]): number[][] | undefined {
  const pairs = new Map<string, number[]>();
  for (const [j, name] of names.entries()) {
    const match = PART_NAME.exec(name);
    if (match === null) return undefined;
    const pair = pairs.get(match[1]) ?? [-1, -1];
    pair[match[2] === undefined ? 1 : 0] = j;
    pairs.set(match[1], pair);
  }
  const found = [...pairs.values()];
  return found.length > 0 && 2 * found.length === names.length && !found.flat().includes(-1) ? found : undefined;
}
