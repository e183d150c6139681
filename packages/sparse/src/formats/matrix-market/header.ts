import { Byte } from '../input/byte';
import { quote, type TextScanner } from '../input/text-scanner';
import { NO_COMPLEX } from '../request';
import { oversize, type Shape, type Symmetry } from '../stored-matrix';

export interface MatrixMarketHeader extends Shape {
  /** A vector's entries have no column index. */
  vector: boolean;
  /** Values alone, column after column. */
  dense: boolean;
  pattern: boolean;
  complex: boolean;
  /** The number of data lines. */
  count: number;
}

export const EXAMPLE_BANNER = '"%%MatrixMarket matrix coordinate real symmetric"';

export function isBanner(line: string): boolean {
  return /^\s*%%?MatrixMarket(\s|$)/i.test(line);
}

/** Reads from the banner, which is the next line with anything on it, to the size line. */
export async function readHeader(text: TextScanner, takesComplex: boolean): Promise<MatrixMarketHeader> {
  await text.readFilledLine();
  text.word();
  const vector = choice(text, 'object', ['matrix', 'vector']) === 'vector';
  const dense = choice(text, 'format', ['coordinate', 'array']) === 'array';
  const field = choice(text, 'field', ['real', 'double', 'float', 'integer', 'unsigned-integer', 'pattern', 'complex']);
  const complex = field === 'complex';
  if (complex && !takesComplex) throw text.error(NO_COMPLEX);
  if (dense && field === 'pattern') throw text.error('an array cannot be a pattern. Mark it real, or coordinate.');
  const symmetry = choice(text, 'symmetry', ['general', 'symmetric', 'skew-symmetric', 'hermitian']);
  if (vector && symmetry !== 'general') throw text.error(`a vector cannot be ${symmetry}. Mark it general.`);

  do {
    if (!(await text.fill())) throw text.error('the file ends before the line that gives its size. Is it cut short?');
  } while (!skipComments(text));
  const names = ['rows', ...(vector ? [] : ['columns']), ...(dense ? [] : ['entries'])];
  const sizes = names.map(() => text.number());
  if (!sizes.every((size) => Number.isInteger(size) && size >= 0) || !endsData(text)) {
    const found = quote(text.lineText().trim());
    throw text.error(
      `expected the size, as whole numbers "${names.join(' ')}" that are not negative, but found ${found}.`,
    );
  }
  const rows = sizes[0];
  const cols = vector ? 1 : sizes[1];
  if (symmetry !== 'general' && rows !== cols) {
    throw text.error(`a ${symmetry} matrix must be square, but this is ${rows} × ${cols}. Mark it general.`);
  }
  const count = dense ? denseCount(rows, cols, symmetry) : sizes[sizes.length - 1];
  const refusal = oversize(rows, cols, count);
  if (refusal !== undefined) throw text.error(refusal, 'TOO_LARGE');
  return { vector, dense, pattern: field === 'pattern', complex, symmetry, rows, cols, count };
}

/** Whether nothing but a comment remains on this line. */
export function endsData(text: TextScanner): boolean {
  return text.atLineEnd() || text.peek() === Byte.Percent;
}

/** Moves to the next line with data, if the scanner holds one. */
export function skipComments(text: TextScanner): boolean {
  while (text.nextLine()) {
    if (!endsData(text)) return true;
  }
  return false;
}

function choice<Word extends string>(text: TextScanner, what: string, words: Word[]): Word {
  const word = text.word();
  const found = words.find((known) => known === word.toLowerCase());
  if (found !== undefined) return found;
  const problem = word === '' ? 'is missing' : `is ${quote(word)}`;
  throw text.error(`the banner's ${what} ${problem}, but must be one of ${words.join(', ')}, as in ${EXAMPLE_BANNER}.`);
}

function denseCount(rows: number, cols: number, symmetry: Symmetry): number {
  if (symmetry === 'general') return rows * cols;
  return (rows * (symmetry === 'skew-symmetric' ? rows - 1 : rows + 1)) / 2;
}
