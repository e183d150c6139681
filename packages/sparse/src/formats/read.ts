// Tells formats apart by their content, never by a file's name.
import { invalid } from '@taskfront/errors';
import { describe } from '../matrix/arguments';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import { parseMember } from './archive/member';
import { isTar, TAR_BLOCK, tarMembers } from './archive/tar';
import { isZip, zipMembers } from './archive/zip';
import { isHarwellBoeing } from './harwell-boeing/header';
import { parseHarwellBoeing, parseHarwellBoeingSides } from './harwell-boeing/read';
import type { ByteStream } from './input/byte-stream';
import { hasMagic } from './input/chunks';
import { plainText } from './input/encoding';
import { type ReadOptions, readBytes, type Source } from './input/source';
import { quote, TextScanner } from './input/text-scanner';
import { EXAMPLE_BANNER, isBanner } from './matrix-market/header';
import { parseMatrixMarket } from './matrix-market/read';
import { isNpy, parseNpy } from './numpy/npy';
import { isNpz, parseNpz } from './numpy/npz';
import { toVectors } from './stored-matrix';
import { type DecimalMark, parseTable } from './table';

export interface ReadVectorsOptions extends ReadOptions {
  /** The decimal mark of plain or CSV columns, for a file that leaves it in doubt. */
  decimal?: DecimalMark;
}

type TextParser = (text: TextScanner) => Promise<SparseMatrix>;

/** What differs between reading a matrix and reading right-hand sides. */
interface Wanted {
  /** What follows the problem's name in the SuiteSparse collection's archives. */
  suffix: string;
  harwellBoeing: TextParser;
  otherText: TextParser;
}

/** Enough for the first lines of any text format. */
const SAMPLE_BYTES = 1 << 12;

/** Reads Matrix Market, Harwell-Boeing, Rutherford-Boeing, SciPy's .npz or NumPy's .npy: plain, gzipped or archived. */
export function readMatrix(source: Source, options?: ReadOptions): Promise<SparseMatrix> {
  const wanted = { suffix: '', harwellBoeing: parseHarwellBoeing, otherText: refuseText };
  return readBytes(source, (bytes) => parseInput(bytes, wanted), options);
}

/** Reads right-hand sides, one array for each column: from plain text or CSV, or any format of `readMatrix`. */
export async function readVectors(source: Source, options?: ReadVectorsOptions): Promise<Float64Array<ArrayBuffer>[]> {
  const decimal = options?.decimal;
  if (decimal !== undefined && decimal !== '.' && decimal !== ',') {
    throw invalid(`decimal must be '.' or ',', but is ${describe(decimal)}.`);
  }
  const wanted: Wanted = {
    suffix: '_b',
    harwellBoeing: parseHarwellBoeingSides,
    otherText: (text) => parseTable(text, decimal),
  };
  return readBytes(source, async (bytes) => toVectors(await parseInput(bytes, wanted), bytes.origin), options);
}

async function parseInput(bytes: ByteStream, wanted: Wanted): Promise<SparseMatrix> {
  const parse = (file: ByteStream) => parseFile(file, wanted);
  const head = await bytes.peek(TAR_BLOCK);
  if (isTar(head)) return parseMember(bytes, tarMembers(bytes), wanted.suffix, parse);
  if (!isZip(head)) return parse(bytes);
  const members = await zipMembers(bytes);
  if (members.some(({ path }) => path === 'xl/workbook.xml' || path === 'content.xml')) {
    throw bytes.error('it is a spreadsheet. Save it as CSV.');
  }
  return isNpz(members) ? parseNpz(bytes, members) : parseMember(bytes, members, wanted.suffix, parse);
}

async function parseFile(bytes: ByteStream, wanted: Wanted): Promise<SparseMatrix> {
  const head = await bytes.peek(32);
  if (isNpy(head)) return parseNpy(bytes);
  if (hasMagic(head, 'MAT-file', 11) || hasMagic(head, '\x89HDF')) {
    throw bytes.error('MATLAB and HDF5 files are not supported. Download or save the matrix as Matrix Market.');
  }
  const text = new TextScanner(await plainText(bytes));
  const sample = new TextDecoder('latin1').decode((await text.input.peek(SAMPLE_BYTES)).slice());
  const lines = sample.split('\n').filter((line) => line.trim() !== '');
  if (isBanner(lines[0] ?? '')) return parseMatrixMarket(text);
  if (isHarwellBoeing(lines)) return wanted.harwellBoeing(text);
  // Under a damaged or misplaced banner, the size line would pass for data.
  return lines.some((line) => /^\s*%+\s*matrix\s*market/i.test(line)) ? refuseText(text) : wanted.otherText(text);
}

async function refuseText(text: TextScanner): Promise<never> {
  const line = (await text.readFilledLine())?.trim();
  if (line === undefined) throw text.error('it is empty. Check the step that wrote it.');
  if (line.startsWith('<')) throw text.error('it is a web page or XML, not a matrix. Check the download.');
  throw text.error(
    `expected a Matrix Market banner, such as ${EXAMPLE_BANNER}, but found ${quote(line)}. ` +
      'The other formats are Harwell-Boeing, Rutherford-Boeing, .npz and .npy.',
  );
}
