import { invalid, TaskfrontError } from '@taskfront/errors';
import { checkIndex, copyPointers } from '../../matrix/arguments';
import { EntryList } from '../../matrix/entry-list';
import { SparseMatrix } from '../../matrix/sparse-matrix';
import type { Member } from '../archive/member';
import type { ByteStream } from '../input/byte-stream';
import { quote } from '../input/text-scanner';
import { oversize } from '../stored-matrix';
import { type NumericArray, readNpy, readNpyWord } from './npy';

export function isNpz(members: Member[]): boolean {
  return members.every(({ path }) => path.endsWith('.npy'));
}

/** A matrix from scipy.sparse.save_npz, in any layout that it writes. */
export async function parseNpz(archive: ByteStream, members: Member[]): Promise<SparseMatrix> {
  const find = (name: string) => members.find(({ path }) => path === `${name}.npy`);
  function open(name: string): ByteStream {
    const member = find(name);
    if (member !== undefined) return member.open();
    throw archive.error(
      `it has no array named "${name}". Save a sparse matrix with scipy.sparse.save_npz, a dense one with numpy.save.`,
    );
  }
  const array = async (name: string) => (await readNpy(open(name))).values;

  const layout = await readNpyWord(open('format'));
  const shape = await array('shape');
  if (shape.length !== 2 || !shape.every((size) => Number.isInteger(size) && size >= 0)) {
    throw archive.error(`its shape is ${quote(shape.subarray(0, 9).join(' × '))}, but a matrix has rows and columns.`);
  }
  const [rows, cols] = shape;
  const data = await readNpy(open('data'));
  const { values } = data;
  const refusal = oversize(rows, cols, values.length);
  if (refusal !== undefined) throw archive.error(refusal, 'TOO_LARGE');

  let build: () => SparseMatrix;
  if (layout === 'coo') {
    const both = find('coords') && (await array('coords'));
    const i = both ? both.subarray(0, values.length) : await array('row');
    const j = both ? both.subarray(values.length) : await array('col');
    build = () => SparseMatrix.fromTriplets({ rows, cols, i, j, values });
  } else if (layout === 'dia') {
    const offsets = await array('offsets');
    build = () => fromDiagonals(rows, cols, offsets, data);
  } else if (layout === 'csc' || layout === 'csr' || layout === 'bsr') {
    const [pointers, indices] = [await array('indptr'), await array('indices')];
    build = {
      csc: () => SparseMatrix.fromCsc({ rows, cols, colPtr: pointers, rowIdx: indices, values }),
      csr: () => SparseMatrix.fromCsr({ rows, cols, rowPtr: pointers, colIdx: indices, values }),
      bsr: () => fromBlockRows(rows, cols, pointers, indices, data),
    }[layout];
  } else {
    throw archive.error(`the layout ${quote(layout)} is not supported. Save the matrix after tocsc().`);
  }
  try {
    return build();
  } catch (error) {
    if (!(error instanceof TaskfrontError) || error.code !== 'INVALID_INPUT') throw error;
    throw archive.error(`its ${layout} arrays do not describe a matrix: ${error.message}`);
  }
}

/** Element (d, j) of the data lies in column j, on diagonal `offsets[d]`. */
function fromDiagonals(rows: number, cols: number, offsets: Float64Array, data: NumericArray): SparseMatrix {
  const { shape, strides, values } = data;
  if (shape.length !== 2 || shape[0] !== offsets.length || !offsets.every(Number.isInteger)) {
    throw invalid('data must have one row for each offset.');
  }
  const entries = new EntryList(values.length);
  offsets.forEach((offset, d) => {
    for (let j = Math.max(0, offset); j < Math.min(cols, shape[1], rows + offset); j++) {
      const value = values[d * strides[0] + j * strides[1]];
      if (value !== 0) entries.add(j - offset, j, value);
    }
  });
  return SparseMatrix.wrap(entries.toColumns(rows, cols));
}

function fromBlockRows(
  rows: number,
  cols: number,
  pointers: Float64Array,
  indices: Float64Array,
  data: NumericArray,
): SparseMatrix {
  const { shape, strides, values } = data;
  const [blocks, height, width] = shape;
  if (shape.length !== 3 || rows % height !== 0 || cols % width !== 0 || blocks !== indices.length) {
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
  return SparseMatrix.wrap(entries.toColumns(rows, cols));
}
