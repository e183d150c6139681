import { invalid } from '@taskfront/errors';
import { checkIndex, copyPointers } from '../../matrix/arguments';
import { columnsOfCsc, columnsOfCsr, columnsOfTriplets } from '../../matrix/conversions';
import { EntryList } from '../../matrix/entry-list';
import type { Columns } from '../../matrix/storage/columns';
import type { Member } from '../archive/member';
import { buildParts, checkSize, withoutSpareRoom } from '../arrays';
import type { Contents } from '../dense-array';
import type { ByteStream } from '../input/byte-stream';
import { quote } from '../input/text-scanner';
import type { Request } from '../request';
import { joinParts } from '../stored-matrix';
import { chooseVariable } from '../variables';
import { type NumericArray, parseNpy, readNpy, readNpyShape, readNpyWord } from './npy';

const HOW_TO_SAVE = 'Save a sparse matrix with scipy.sparse.save_npz, a dense one with numpy.save.';

export function isNpz(members: Member[]): boolean {
  return members.every(({ path }) => path.endsWith('.npy'));
}

export function parseNpz(archive: ByteStream, members: Member[], request: Request): Promise<Contents> {
  archive.origin.holdsArrays = true;
  // Sparse arrays that were saved one by one must not pass for dense ones.
  const isSparse = members.some(({ path }) => path === 'format.npy' || path === 'indptr.npy');
  request.uses(isSparse ? [] : ['variable']);
  return isSparse ? parseSparse(archive, members, request) : parseNamed(archive, members, request);
}

/** One of the dense arrays from numpy.savez. */
async function parseNamed(archive: ByteStream, members: Member[], request: Request): Promise<Contents> {
  const variables = [];
  for (const { path, open } of members) {
    const shape = await readNpyShape(open());
    if (shape.length !== 2 && (shape.length !== 1 || request.wanted === 'matrix')) continue;
    variables.push({ name: path.slice(0, -'.npy'.length), rows: shape[0], cols: shape[1] ?? 1, open });
  }
  if (variables.length === 0) throw archive.error(`it holds no matrix. ${HOW_TO_SAVE}`);
  return parseNpy(chooseVariable(variables, request, archive).open(), request);
}

/** A matrix from scipy.sparse.save_npz, in any layout that it writes. */
async function parseSparse(archive: ByteStream, members: Member[], request: Request): Promise<Contents> {
  const find = (name: string) => members.find(({ path }) => path === `${name}.npy`);
  function open(name: string): ByteStream {
    const member = find(name);
    if (member === undefined) throw archive.error(`it has no array named "${name}". ${HOW_TO_SAVE}`);
    return member.open();
  }
  const array = async (name: string) => (await readNpy(open(name), false)).parts[0];

  const layout = await readNpyWord(open('format'));
  const shape = await array('shape');
  const isVector = shape.length === 1 && (layout === 'coo' || layout === 'csr');
  if ((shape.length !== 2 && !isVector) || !shape.every((size) => Number.isInteger(size) && size >= 0)) {
    throw archive.error(`its shape is ${quote(shape.subarray(0, 9).join(' × '))}, but a matrix has rows and columns.`);
  }
  const [rows, cols = 1] = shape;
  const data = await readNpy(open('data'), request.takesComplex);
  const count = data.parts[0].length;
  checkSize(rows, cols, count, archive);

  let build: (values: Float64Array) => Columns;
  if (layout === 'coo') {
    const both = find('coords') && (await array('coords'));
    const i = both ? both.subarray(0, count) : await array(isVector ? 'col' : 'row');
    const j = isVector ? new Int32Array(count) : both ? both.subarray(count) : await array('col');
    build = (values) => columnsOfTriplets({ rows, cols, i, j, values });
  } else if (layout === 'dia') {
    const offsets = await array('offsets');
    build = (values) => fromDiagonals(rows, cols, offsets, data, values);
  } else if (layout === 'csc' || layout === 'csr' || layout === 'bsr') {
    const pointers = await array('indptr');
    const used = (all: Float64Array) => withoutSpareRoom(all, pointers);
    const indices = used(await array('indices'));
    const builders: Record<typeof layout, typeof build> = {
      csc: (values) => columnsOfCsc({ rows, cols, colPtr: pointers, rowIdx: indices, values: used(values) }),
      csr: (values) => columnsOfCsr({ rows, cols, rowPtr: pointers, colIdx: indices, values: used(values) }),
      bsr: (values) => fromBlockRows(rows, cols, pointers, indices, data, values),
    };
    // SciPy stores a vector as one row, and here it is one column.
    build = builders[isVector ? 'csc' : layout];
  } else {
    throw archive.error(`the layout ${quote(layout)} is not supported. Save the matrix after tocsc().`);
  }
  const parts = buildParts(data.parts, build, archive);
  // True and true is true.
  if (data.boolean) parts[0].values.set(parts[0].values.map(Math.sign));
  return joinParts(parts);
}

/** Element (d, j) of the data lies in column j, on diagonal `offsets[d]`. Those outside the matrix are padding. */
function fromDiagonals(
  rows: number,
  cols: number,
  offsets: Float64Array,
  { shape, strides, parts }: NumericArray,
  values: Float64Array,
): Columns {
  if (shape.length !== 2 || shape[0] !== offsets.length || !offsets.every(Number.isInteger)) {
    throw invalid('data must have one row for each offset.');
  }
  const [re, im = re] = parts;
  const entries = new EntryList(values.length);
  offsets.forEach((offset, d) => {
    for (let j = Math.max(0, offset); j < Math.min(cols, shape[1], rows + offset); j++) {
      const p = d * strides[0] + j * strides[1];
      if (re[p] !== 0 || im[p] !== 0) entries.add(j - offset, j, values[p]);
    }
  });
  return entries.toColumns(rows, cols);
}

function fromBlockRows(
  rows: number,
  cols: number,
  pointers: Float64Array,
  indices: Float64Array,
  { shape, strides }: NumericArray,
  values: Float64Array,
): Columns {
  const [room, height, width] = shape;
  const blocks = indices.length;
  if (shape.length !== 3 || rows % height !== 0 || cols % width !== 0 || room < blocks) {
    throw invalid('data must have one block for each index, of a size that divides the shape.');
  }
  const starts = copyPointers(pointers, 'indptr', rows / height, blocks);
  const entries = new EntryList(values.length);
  for (let b = 0, blockRow = 0; b < blocks; b++) {
    while (starts[blockRow + 1] <= b) blockRow++;
    checkIndex(indices[b], cols / width, 'indices', b);
    for (let r = 0; r < height; r++) {
      for (let c = 0; c < width; c++) {
        entries.add(
          blockRow * height + r,
          indices[b] * width + c,
          values[b * strides[0] + r * strides[1] + c * strides[2]],
        );
      }
    }
  }
  return entries.toColumns(rows, cols);
}
