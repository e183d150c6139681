import { quote, type TextScanner } from '../input/text-scanner';
import { NO_COMPLEX } from '../request';
import { oversize, type Shape, type Symmetry } from '../stored-matrix';
import { type FieldFormat, parseFormat } from './fortran';

export interface HarwellBoeingHeader extends Shape {
  /** A sum of dense elements, each with a list of indices, in place of columns. */
  elemental: boolean;
  /** Each value is two numbers: its real part, then its imaginary part. */
  complex: boolean;
  /** The number of columns or of elements. */
  lists: number;
  indexCount: number;
  pointerFormat: FieldFormat;
  indexFormat: FieldFormat;
  /** A pattern has none. */
  valueFormat?: FieldFormat;
  rightHandSides?: { sparse: boolean; count: number; indexCount: number; format: string };
}

/** Far more than the 80 that the format allows, and few enough for a regular expression's stack. */
const MAX_HEADER_COLUMNS = 1000;

const COUNTS_LINE = /^\s*\d+(\s+\d+){2,4}\s*$/;
const TYPE_LINE = /^\s*([rcpiq])([suhzr])([ae])\s+(\d+)\s+(\d+)\s+(\d+)(\s+\d+)?\s*$/i;
const SYMMETRIES: Record<string, Symmetry> = { s: 'symmetric', h: 'hermitian', z: 'skew-symmetric' };

/** `lines` are the first that are not blank. The title may be. */
export function isHarwellBoeing(lines: string[]): boolean {
  return lines.slice(1, 3).some((line) => /^\s*[rcpiq][suhzr][ae]\s+\d/i.test(line));
}

export async function readHeader(text: TextScanner, takesComplex: boolean): Promise<HarwellBoeingHeader> {
  async function nextLine(): Promise<string> {
    const line = await text.readFilledLine();
    if (line === undefined) throw text.error('the file ends inside its header. Is it cut short?');
    return line.slice(0, MAX_HEADER_COLUMNS);
  }
  const unexpected = (what: string) => text.error(`expected ${what}, but found ${quote(text.lineText().trim())}.`);

  let counts = await nextLine();
  let line = await nextLine();
  if (!TYPE_LINE.test(line)) {
    if (!COUNTS_LINE.test(line)) throw unexpected('the numbers of lines in each section');
    counts = line;
    line = await nextLine();
  }
  const type = TYPE_LINE.exec(line.toLowerCase());
  if (type === null) throw unexpected('the type and the numbers of rows, columns and entries');
  const [, field, structure, storage] = type;
  const complex = field === 'c';
  if (complex && !takesComplex) throw text.error(NO_COMPLEX);
  const [rows, lists, indexCount] = type.slice(4, 7).map(Number);
  const elemental = storage === 'e';
  const cols = elemental ? rows : lists;
  const symmetry = SYMMETRIES[structure] ?? 'general';
  if (elemental && structure === 'r') throw text.error('rectangular elements are not supported. Assemble the matrix.');
  if (symmetry !== 'general' && rows !== cols) {
    throw text.error(`a ${symmetry} matrix must be square, but this is ${rows} × ${cols}. Check its type.`);
  }
  const refusal = oversize(rows, Math.max(cols, lists), indexCount);
  if (refusal !== undefined) throw text.error(refusal, 'TOO_LARGE');

  const formats = (await nextLine()).match(/\((?:[^()]|\([^()]*\))*\)/g) ?? [];
  const pattern = field === 'p' || field === 'q';
  if (formats.length < (pattern ? 2 : 3)) throw unexpected('Fortran formats, such as "(16I5) (16I5) (4E20.12)"');
  const [pointerFormat, indexFormat, valueFormat] = formats
    .slice(0, pattern ? 2 : 3)
    .map((source) => parseFormat(source, text));
  const layout = { elemental, complex, lists, indexCount, pointerFormat, indexFormat, valueFormat };
  const header = { rows, cols, symmetry, ...layout };
  if (!(Number(counts.trim().split(/\s+/)[4]) > 0)) return header;

  const sides = /^\s*([fm])[a-z ]{0,2}\s+(\d+)(?:\s+(\d+))?\s*$/i.exec(await nextLine());
  if (sides === null) throw unexpected('the type and the number of right-hand sides');
  const sparse = sides[1].toLowerCase() === 'm';
  const format = formats[formats.length - 1];
  return { ...header, rightHandSides: { sparse, count: Number(sides[2]), indexCount: Number(sides[3] ?? 0), format } };
}
