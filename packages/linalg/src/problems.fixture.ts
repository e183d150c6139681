// Problems with known answers, and a dense reference that shares no code with the solver.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { SparseMatrix } from '@taskfront/sparse';
import { dot, randomVector, transpose } from '../../multifrontal/src/matrices.fixture';

export const range = (n) => Array.from({ length: n }, (_, k) => k);
export const length = (x) => Math.sqrt(dot(x, x));
export const minus = (x, y) => new Float64Array(x).map((value, k) => value - y[k]);
export const relativeError = (x, exact) => length(minus(x, exact)) / length(exact);

export function dataFiles(folder) {
  const data = process.env.TASKFRONT_DATA;
  const names = data ? readdirSync(join(data, folder)).filter((name) => name.includes('.mtx')) : [];
  return names.map((name) => [name, join(data, folder, name)]);
}

/** Differences of n values: n − 1 of them, or n + 1 with both ends `fixed`. */
export function differences(n, fixed = false) {
  const size = fixed ? n + 2 : n;
  const D = SparseMatrix.fromDiagonal(new Float64Array(size - 1).fill(1), 1).subtract(SparseMatrix.identity(size));
  return D.submatrix(range(size - 1), fixed ? range(n).map((k) => k + 1) : null);
}

/** The gradient on a grid with these sides. Its Gram matrix is the Laplacian. */
export function gradient(sides, fixed = false) {
  const along = (axis) =>
    sides.map((n, k) => (k === axis ? differences(n, fixed) : SparseMatrix.identity(n))).reduce((A, B) => A.kron(B));
  return stack(...sides.map((_, axis) => along(axis)));
}

export const stack = (...blocks) => SparseMatrix.fromBlocks(blocks.map((block) => [block]));

/** The eigenvalues of that Laplacian, ascending. */
export function gridSpectrum(sides, fixed = false) {
  const line = (n) => range(n).map((k) => (2 * Math.sin((Math.PI / 2) * (fixed ? (k + 1) / (n + 1) : k / n))) ** 2);
  const sums = sides.map(line).reduce((all, next) => all.flatMap((a) => next.map((b) => a + b)));
  return sums.sort((a, b) => a - b);
}

/** `count` orthonormal vectors of length n. */
export function orthonormal(n, count, random) {
  const vectors = [];
  while (vectors.length < count) {
    let v = randomVector(n, random);
    for (const q of [...vectors, ...vectors]) v = minus(v, scaledBy(q, dot(q, v)));
    vectors.push(scaledBy(v, 1 / length(v)));
  }
  return vectors;
}

export const scaledBy = (x, factor) => x.map((value) => factor * value);

/** Rows of an m × n matrix with these singular values. */
export function withSingularValues(m, values, random) {
  const [U, V] = [orthonormal(m, values.length, random), orthonormal(values.length, values.length, random)];
  return range(m).map((i) => values.map((_, j) => values.reduce((sum, s, k) => sum + U[k][i] * s * V[k][j], 0)));
}

/** Least squares by Householder's QR. */
export function denseQr(rows, b) {
  const columns = [...transpose(rows), b].map((column) => new Float64Array(column));
  const n = columns.length - 1;
  for (let k = 0; k < n; k++) {
    const v = columns[k].map((value, i) => (i < k ? 0 : value));
    v[k] += (v[k] < 0 ? -1 : 1) * length(v);
    for (const column of columns.slice(k)) {
      const factor = (2 * dot(v, column)) / dot(v, v);
      for (let i = k; i < v.length; i++) column[i] -= factor * v[i];
    }
  }
  const x = columns[n].slice(0, n);
  for (let k = n - 1; k >= 0; k--) {
    x[k] /= columns[k][k];
    for (let i = 0; i < k; i++) x[i] -= columns[k][i] * x[k];
  }
  return x;
}
