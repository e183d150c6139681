// How a system reaches a contender's process, as in memory: the columns, nnz, the storage (0 general, 1 symmetric, 2 complex)
// and the rows; then values, b, colPtr, rowIdx and any blocks.
import { readFileSync, writeFileSync } from 'node:fs';
import { SparseMatrix } from '@taskfront/sparse';

export interface System {
  A: SparseMatrix;
  b: Float64Array;
}

export function writeArrays(path: string, arrays: (Int32Array | Float64Array)[]): void {
  for (const [k, array] of arrays.entries()) writeFileSync(path, array, { flag: k === 0 ? 'w' : 'a' });
}

export function readBuffer(path: string): ArrayBufferLike {
  const bytes = readFileSync(path);
  // Node reads a small file into a buffer that it shares.
  return bytes.byteLength === bytes.buffer.byteLength ? bytes.buffer : new Uint8Array(bytes).buffer;
}

export function writeSystem(path: string, { A, b }: System, complexValues?: Float64Array): void {
  const { cols, nnz, values, colPtr, rowIdx, groups = new Int32Array() } = A;
  const header = Int32Array.of(cols, nnz, complexValues ? 2 : Number(A.symmetric), A.rows);
  writeArrays(path, [header, complexValues ?? values.subarray(0, nnz), b, colPtr, rowIdx.subarray(0, nnz), groups]);
}

export function readSystem(path: string): System {
  const buffer = readBuffer(path);
  const [n, nnz, symmetric] = new Int32Array(buffer, 0, 3);
  const values = new Float64Array(buffer, 16, nnz);
  const b = new Float64Array(buffer, 8 * (2 + nnz), n);
  const colPtr = new Int32Array(buffer, 8 * (2 + nnz + n), n + 1);
  const rowIdx = new Int32Array(buffer, colPtr.byteOffset + colPtr.byteLength, nnz);
  const rest = new Int32Array(buffer, rowIdx.byteOffset + rowIdx.byteLength);
  const groups = rest.length > 0 ? rest : undefined;
  return { A: SparseMatrix.wrap({ rows: n, cols: n, colPtr, rowIdx, values, symmetric: symmetric === 1, groups }), b };
}
