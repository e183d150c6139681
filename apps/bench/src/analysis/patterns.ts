import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { MODELS } from '@taskfront/measure';
import { gridMatrix, lowerTriangle, readMatrix, SparseMatrix } from '@taskfront/sparse';
import type { BenchOptions } from '../suite';

export interface NamedPattern {
  name: string;
  lower: SparseMatrix;
}

/** Smaller positive definite matrices are left out. */
const MIN_ORDER = 10_000;
const QUICK_SCALE = 0.2;

const nameOf = (path: string): string => basename(path).replace(/\..*/, '');

/** The public graphs, and the larger positive definite matrices, that the data's fill.tsv lists. */
function publicFiles({ data, quick }: BenchOptions): string[] {
  if (data === undefined || !existsSync(join(data, 'fill.tsv'))) return [];
  const lines = readFileSync(join(data, 'fill.tsv'), 'utf8').trim().split('\n').slice(1);
  const listed = lines
    .map((line) => line.split('\t'))
    .filter(([path, n]) => path.startsWith('graphs') || Number(n) > MIN_ORDER);
  return listed.slice(0, quick ? 1 : undefined).map(([path]) => join(data, path));
}

/** The user's files; or else the public data and the models. */
export async function* patterns(options: BenchOptions): AsyncGenerator<NamedPattern> {
  const { files, only, quick } = options;
  const wanted = (name: string): boolean => only === undefined || only.includes(name);
  for (const path of files.length > 0 ? files : publicFiles(options)) {
    if (wanted(nameOf(path))) yield { name: nameOf(path), lower: lowerTriangle(await readMatrix(path)) };
  }
  for (const [name, make] of files.length > 0 ? [] : Object.entries(MODELS)) {
    if (wanted(name)) yield { name, lower: make(quick ? QUICK_SCALE : 1) };
  }
}

function columnsOf({ cols, nnz, colPtr }: SparseMatrix): Int32Array {
  const columns = new Int32Array(nnz);
  for (let j = 0; j < cols; j++) columns.fill(j, colPtr[j], colPtr[j + 1]);
  return columns;
}

function fromPairs(
  n: number,
  a: Int32Array,
  b: Int32Array,
  values: Float64Array = new Float64Array(a.length).fill(1),
): SparseMatrix {
  const i = a.map((row, p) => Math.max(row, b[p]));
  const j = a.map((row, p) => Math.min(row, b[p]));
  return SparseMatrix.fromTriplets({
    rows: n,
    cols: n,
    i,
    j,
    values,
    symmetric: true,
  });
}

/** The same matrix under a seeded random numbering. */
export function renumbered(lower: SparseMatrix): SparseMatrix {
  const name = new Int32Array(lower.cols);
  for (let k = 0, state = 1; k < name.length; k++) {
    state = (state * 48271) % 2147483647;
    const other = state % (k + 1);
    name[k] = name[other];
    name[other] = k;
  }
  const rename = (indices: Int32Array): Int32Array => indices.map((index) => name[index]);
  return fromPairs(
    lower.cols,
    rename(lower.rowIdx.subarray(0, lower.nnz)),
    rename(columnsOf(lower)),
    lower.values.subarray(0, lower.nnz),
  );
}

function grid(n: number, dimensions: 1 | 2 | 3): SparseMatrix {
  const side = Math.round(n ** (1 / dimensions));
  return gridMatrix({
    size: [side, dimensions > 1 ? side : 1, dimensions > 2 ? side : 1],
    stencil: 'faces',
    unknowns: 1,
  });
}

function diagonal(n: number): SparseMatrix {
  const indices = new Int32Array(n).map((_, k) => k);
  return fromPairs(n, indices, indices);
}

/** A plane grid, and after it `count` rows that each reach every second node. */
function gridWithDenseRows(n: number, count: number): SparseMatrix {
  const plane = grid(n, 2);
  const length = plane.cols >> 1;
  const rows = new Int32Array(plane.nnz + count * length);
  const columns = new Int32Array(rows.length);
  rows.set(plane.rowIdx);
  columns.set(columnsOf(plane));
  for (let k = 0; k < count * length; k++) {
    const row = Math.floor(k / length);
    rows[plane.nnz + k] = plane.cols + row;
    columns[plane.nnz + k] = 2 * (k % length) + (row % 2);
  }
  return fromPairs(plane.cols + count, rows, columns);
}

/** Families of patterns whose analysis should take time in proportion to n, with the largest n to try. */
export const FAMILIES: { name: string; largest: number; make(n: number): SparseMatrix }[] = [
  { name: '2-D grid', largest: 1_000_000, make: (n) => grid(n, 2) },
  { name: '3-D grid', largest: 400_000, make: (n) => grid(n, 3) },
  { name: 'path', largest: 2_000_000, make: (n) => grid(n, 1) },
  { name: 'diagonal', largest: 2_000_000, make: diagonal },
  { name: '2-D grid with 50 dense rows', largest: 250_000, make: (n) => gridWithDenseRows(n, 50) },
];
