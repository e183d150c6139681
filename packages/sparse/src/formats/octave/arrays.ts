// Each form in which Octave writes an array of numbers, from the line after "# type".
import { allocate } from '../../matrix/storage/columns';
import { checkedDense, checkSize } from '../arrays';
import { byColumns, type Contents } from '../dense-array';
import { quote } from '../input/text-scanner';
import type { Request } from '../request';
import { type AnyMatrix, entryLists, MAX_EMPTY_LINES, toMatrix } from '../stored-matrix';
import { asksForTriplets, readTriplets, warnIfLikeTriplets } from '../table/triplets';
import { GrowingArray } from './growing-array';
import type { Lines } from './lines';
import type { Numbers } from './numbers';
import { fillRange, rangeLength } from './range';

export interface OctaveArray {
  rows: number;
  cols: number;
  /** Whether the file has a line for each row, which may be meant as a triplet. */
  isTable?: boolean;
  /** Makes the array, once it is chosen. */
  build(request: Request): Contents | Promise<Contents>;
}

/** Without `numbers` the values are passed over. Undefined for an array of more than two axes. */
type Form = (lines: Lines, numbers: Numbers | undefined) => Promise<OctaveArray | undefined>;

const partsOf = (numbers: Numbers | undefined): Float64Array[] => numbers?.parts() ?? [];

export const product = (sizes: number[]): number => sizes.reduce((a, b) => a * b, 1);

const scalar: Form = async (lines, numbers) => {
  await lines.values(1, numbers && (() => numbers.read()));
  return { rows: 1, cols: 1, build: () => byColumns(1, 1, partsOf(numbers)) };
};

/** Under "# rows" a line is a row. Under "# ndims" it is one value, and they go down the columns. */
const full: Form = async (lines, numbers) => {
  const { text } = lines;
  const first = await lines.expect('rows', 'ndims');
  const sizes = await lines.sizes(first);
  const [rows, cols, ...further] = sizes;
  if (product(further) !== 1) {
    await lines.values(product(sizes));
    return undefined;
  }
  const isTable = first.key === 'rows';
  const [count, width] = isTable && cols > 0 ? [rows, cols] : [rows * cols, 1];
  const places = new GrowingArray();
  function readRow(into: Numbers): void {
    if (isTable) places.push(text.line);
    for (let j = 0; j < width; j++) into.read();
  }
  await lines.values(count, numbers && (() => readRow(numbers)));
  function build(request: Request): Contents | Promise<Contents> {
    checkSize(rows, cols, rows * cols, text.input);
    const parts = partsOf(numbers);
    if (!isTable) return byColumns(rows, cols, parts);
    const table = { rows, cols, values: parts[0], lines: places.view(), headings: [] };
    if (parts.length === 1 && asksForTriplets(request)) return readTriplets(table, text, request);
    if (parts.length === 1) warnIfLikeTriplets(table, text, request);
    return { rows, cols, strides: [cols, 1], parts };
  }
  return { rows, cols, isTable, build };
};

const sparse: Form = async (lines, numbers) => {
  const count = await lines.count('nnz');
  const [rows, cols] = await lines.sizes(await lines.expect('rows'));
  const [i, j] = [new GrowingArray(), new GrowingArray()];
  function readEntry(into: Numbers): void {
    i.push(readIndex(lines, rows));
    j.push(readIndex(lines, cols));
    into.read();
  }
  await lines.values(count, numbers && (() => readEntry(numbers)));
  return { rows, cols, build: () => compress(lines, rows, cols, i.view(), j.view(), partsOf(numbers)) };
};

const diagonal: Form = async (lines, numbers) => {
  const [rows, cols] = await lines.sizes(await lines.expect('rows'));
  const count = Math.min(rows, cols);
  await lines.values(count, numbers && (() => numbers.read()));
  return { rows, cols, build: () => compress(lines, rows, cols, upTo(count), upTo(count), partsOf(numbers)) };
};

/** Line k has the row of the 1 in column k, or under "# orient: r", the column of the 1 in row k. */
const permutation: Form = async (lines) => {
  const n = await lines.count('size');
  const { value: orient } = await lines.expect('orient');
  if (!/^[cr]$/i.test(orient)) throw lines.error(`"# orient" must be c or r, not ${quote(orient)}.`);
  const indices = new GrowingArray();
  await lines.values(n, () => indices.push(readIndex(lines, n)));
  const seen = allocate(Uint8Array, n);
  const repeat = indices.view().find((index) => seen[index]++ > 0);
  if (repeat !== undefined) throw lines.error(`index ${repeat + 1} comes twice, so it is no permutation.`);
  const [i, j] = /c/i.test(orient) ? [indices.view(), upTo(n)] : [upTo(n), indices.view()];
  return { rows: n, cols: n, build: () => compress(lines, n, n, i, j, [allocate(Float64Array, n).fill(1)]) };
};

/** One that repeats its base has its length in the place of the limit. */
const range: Form = async (lines) => {
  const { text } = lines;
  const { value: labels } = await lines.expect('base');
  let [base, limit, increment] = [0, 0, 0];
  await lines.values(1, () => {
    [base, limit, increment] = [text.number(), text.number(), text.number()];
    if (Number.isNaN(increment)) throw text.numberError(text.word());
  });
  const cols = /^length/i.test(labels) ? Math.max(0, Math.floor(limit)) : rangeLength(base, limit, increment);
  const { line } = text;
  function build(): Contents {
    if (cols > MAX_EMPTY_LINES) {
      throw text.error(`a range of ${cols} values passes the limit of ${MAX_EMPTY_LINES}.`, 'TOO_LARGE', line);
    }
    return checkedDense(
      byColumns(1, cols, [fillRange(allocate(Float64Array, cols), base, limit, increment)]),
      text.input,
    );
  }
  return { rows: 1, cols, build };
};

const FORMS: [type: RegExp, form: Form][] = [
  [/^((float )?(complex )?scalar|u?int\d+ scalar|bool)$/, scalar],
  [/^((float )?(complex )?|u?int\d+ |bool |null_)matrix$/, full],
  [/^sparse (complex |bool )?matrix$/, sparse],
  [/^(float )?(complex )?diagonal matrix$/, diagonal],
  [/^permutation matrix$/, permutation],
  [/^(double_)?range$/, range],
];

/** Undefined for a type that is no array of numbers. */
export const formOf = (type: string): Form | undefined => FORMS.find(([pattern]) => pattern.test(type))?.[1];

const upTo = (count: number): Float64Array => allocate(Float64Array, count).map((_, k) => k);

/** From 0, where the file counts from 1. */
function readIndex(lines: Lines, size: number): number {
  const index = lines.text.digits();
  if (index >= 1 && index <= size) return index - 1;
  const found = index < 0 ? lines.text.word() : String(index);
  throw lines.error(`expected an index from 1 to ${size}, but found ${quote(found)}.`);
}

/** Zeros are not stored. */
function compress(
  { text: { input } }: Lines,
  rows: number,
  cols: number,
  i: Float64Array,
  j: Float64Array,
  [re, im]: Float64Array[],
): Promise<AnyMatrix> {
  checkSize(rows, cols, re.length, input);
  const lists = entryLists(im !== undefined, re.length);
  for (let k = 0; k < re.length; k++) {
    if (re[k] === 0 && !im?.[k]) continue;
    lists[0].add(i[k], j[k], re[k]);
    lists[1]?.add(i[k], j[k], im[k]);
  }
  return toMatrix(lists, { rows, cols, symmetry: 'general' }, input.origin);
}
