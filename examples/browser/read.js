// The user's files, as a matrix and its right-hand sides. A complex vector is { re, im }.
import { readComplexMatrix, readMatrix, readVectors } from 'taskfront';

/** A large sparse matrix that is chosen as b by mistake would fill the memory. readVectors has limits of its own. */
const [MAX_COLUMNS, MAX_IMPLIED_ZEROS] = [1 << 21, 1 << 27];

const count = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;
const isComplexFile = (error) => error.code === 'PARSE_ERROR' && error.message.includes('readComplexMatrix');
const partsOf = (vector) => (vector.re ? [vector.re, vector.im] : [vector]);

/** The readers report no progress, so the bytes are counted on their way in. */
function readWith(reader, file, { signal, onProgress }, options) {
  let bytes = 0;
  const counter = new TransformStream({
    transform(chunk, stream) {
      bytes += chunk.length;
      onProgress({ phase: 'read', fraction: bytes / file.size });
      stream.enqueue(chunk);
    },
  });
  onProgress({ phase: 'read', fraction: 0 });
  return reader(file.stream().pipeThrough(counter), { ...options, signal, name: file.name });
}

export function readMatrixFile(file, job) {
  return readWith(readMatrix, file, job).catch((error) =>
    isComplexFile(error) ? readWith(readComplexMatrix, file, job) : Promise.reject(error),
  );
}

/** One vector for each column of the file, each with a value for every row of A. */
export async function readSides(file, A, job) {
  const sides = await readWith(readVectors, file, job).catch(async (error) => {
    if (!isComplexFile(error)) throw error;
    return columnsOf(await readWith(readComplexMatrix, file, job), file.name);
  });
  return fitted(sides, A.rows, file.name);
}

/** The right-hand sides that are stored beside A, in the file that it came from. */
export async function readStoredSides(file, A, job) {
  // From a file that holds only A, readVectors gives A's columns, dense. Asking for just the last one tells that cheaply.
  const [last] = await readWith(readVectors, file, job, { columns: [Math.max(A.cols, 1)] }).catch((error) => {
    if (isComplexFile(error)) {
      throw new Error(`${file.name} is complex, so its right-hand side must come in a file of its own.`);
    }
    // There is no such column, so these vectors are not A's.
    return error.code === 'INVALID_INPUT' ? [] : Promise.reject(error);
  });
  if (last && isLastColumn(last, A)) {
    throw new Error(`${file.name} holds a matrix, and no right-hand side. Choose a file for b, or the default.`);
  }
  return readSides(file, A, job);
}

function isLastColumn(vector, A) {
  const unit = new Float64Array(A.cols).fill(1, -1);
  const [column] = partsOf(A.multiply(unit));
  return vector.length === column.length && vector.every((value, i) => value === column[i]);
}

function columnsOf({ rows, cols, nnz, colPtr, rowIdx, re, im, symmetry }, name) {
  if (cols > MAX_COLUMNS || rows * cols > MAX_IMPLIED_ZEROS + nnz) {
    throw new Error(`${name}: ${count(cols, 'vector')} of ${count(rows, 'value')} are too many. Is this a matrix?`);
  }
  const columns = Array.from({ length: cols }, () => ({ re: new Float64Array(rows), im: new Float64Array(rows) }));
  function set(i, j, real, imaginary) {
    columns[j].re[i] = real;
    columns[j].im[i] = imaginary;
  }
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      if (symmetry !== 'general') set(j, rowIdx[p], re[p], symmetry === 'hermitian' ? -im[p] : im[p]);
      set(rowIdx[p], j, re[p], im[p]);
    }
  }
  return columns;
}

function fitted(sides, rows, name) {
  const length = sides.length > 0 ? partsOf(sides[0])[0].length : undefined;
  if (length === rows) return sides;
  // A single row of the right length can only mean one vector.
  if (length === 1 && sides.length === rows) {
    const [re, im] = partsOf(sides[0]).map((_, k) => Float64Array.from(sides, (side) => partsOf(side)[k][0]));
    return [im ? { re, im } : re];
  }
  let found = length === undefined ? 'no column' : `${count(length, 'value')} in a column`;
  if (length === 1 && sides.length > 1) found = `one row of ${count(sides.length, 'value')}`;
  throw new Error(`${name} has ${found}, but the matrix has ${count(rows, 'row')}. Give b one value for each row.`);
}
