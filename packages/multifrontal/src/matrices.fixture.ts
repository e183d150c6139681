// Seeded matrices, and dense references that share no code with the solver.
import { gridMatrix, SparseMatrix } from '@taskfront/sparse';

export const BACKENDS = ['auto', 'wasm'];

export function generator(seed) {
  let state = (Math.imul(seed, 0x9e3779b1) ^ 0x2545f491) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export const randomVector = (n, random) => Float64Array.from({ length: n }, () => 2 * random() - 1);
const zeros = (n) => Array.from({ length: n }, () => new Array(n).fill(0));

/** Symmetric, with about `degree` entries a row and a zero diagonal. */
export function randomSymmetric(n, degree, random) {
  const M = zeros(n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) if (random() * n < degree) M[i][j] = M[j][i] = 2 * random() - 1;
  }
  return M;
}

/** Diagonally dominant, with these signs. */
export function dominant(M, signs = M.map(() => 1)) {
  for (const [i, row] of M.entries()) row[i] = signs[i] * row.reduce((sum, value) => sum + Math.abs(value), 0.1);
  return M;
}

export function sparse(M) {
  const entries = M.flatMap((row, i) => row.flatMap((value, j) => (j <= i && value !== 0 ? [[i, j, value]] : [])));
  const [i, j, values] = [0, 1, 2].map((field) => entries.map((entry) => entry[field]));
  return SparseMatrix.fromTriplets({ rows: M.length, cols: M.length, i, j, values, symmetric: true });
}

export const grid = (...size) => gridMatrix({ size, stencil: 'faces', unknowns: 1 });

export function dense(A) {
  const M = zeros(A.cols);
  for (let j = 0; j < A.cols; j++) {
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
      M[A.rowIdx[p]][j] = A.values[p];
      if (A.symmetric) M[j][A.rowIdx[p]] = A.values[p];
    }
  }
  return M;
}

export function dot(a, b) {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export const transpose = (M) => M[0]?.map((_, j) => M.map((row) => row[j])) ?? [];

export function product(A, B) {
  // Arrays of one kind keep `dot` quick.
  const [rows, columns] = [A, transpose(B)].map((M) => M.map((line) => new Float64Array(line)));
  return rows.map((row) => columns.map((column) => dot(row, column)));
}

export const select = (M, rows, cols = rows) => [...rows].map((i) => [...cols].map((j) => M[i][j]));

/** Of a vector or a matrix. The built-in `flat` is many times slower. */
function flat(M) {
  if (typeof M[0] === 'number') return M;
  const values = [];
  for (const row of M) for (const value of row) values.push(value);
  return values;
}

/** The largest magnitude in a vector or a matrix. */
export function largestOf(M) {
  const values = flat(M);
  let most = 0;
  for (let k = 0; k < values.length; k++) most = Math.max(most, Math.abs(values[k]));
  return most;
}

/** The largest difference, as a share of the largest expected entry. NaN if the shapes differ. */
export function distance(actual, expected) {
  const [a, b] = [flat(actual), flat(expected)];
  let most = a.length === b.length ? 0 : Number.NaN;
  for (let k = 0; k < a.length; k++) most = Math.max(most, Math.abs(a[k] - b[k]));
  return most / (largestOf(b) || 1);
}

export function denseCholesky(M) {
  const L = zeros(M.length);
  for (let i = 0; i < M.length; i++) {
    for (let j = 0; j <= i; j++) {
      const rest = M[i][j] - dot(L[i].slice(0, j), L[j]);
      L[i][j] = i === j ? Math.sqrt(rest) : rest / L[j][j];
    }
  }
  return L;
}

/** Gauss–Jordan with partial pivoting. */
export function denseInverse(M) {
  const n = M.length;
  const rows = M.map((row, i) => [...row, ...row.map((_, j) => (i === j ? 1 : 0))]);
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((value) => value / rows[best][k]);
    rows[best] = rows[k];
    for (const row of rows) for (let j = 0, factor = row[k]; j < 2 * n; j++) row[j] -= factor * pivot[j];
    rows[k] = pivot;
  }
  return rows.map((row) => row.slice(n));
}

/** By Jacobi's rotations. */
export function eigenvalues(M) {
  const A = M.map((row) => [...row]);
  const n = A.length;
  for (let sweep = 0; sweep < 12; sweep++) {
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        if (Math.abs(A[p][q]) < 1e-18) continue;
        const angle = Math.atan((2 * A[p][q]) / (A[q][q] - A[p][p])) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (let k = 0; k < n; k++) {
          const [u, v] = [A[k][p], A[k][q]];
          A[k][p] = c * u - s * v;
          A[k][q] = s * u + c * v;
        }
        for (let k = 0; k < n; k++) {
          const [u, v] = [A[p][k], A[q][k]];
          A[p][k] = c * u - s * v;
          A[q][k] = s * u + c * v;
        }
      }
    }
  }
  return A.map((row, i) => row[i]);
}

/** The Laplacian of a grid with random weights: singular, with the constant vector as its null space. */
export function laplacian(side, scale, random) {
  const [i, j, values] = [[], [], []];
  for (let node = 0; node < side * side; node++) {
    for (const next of [node % side < side - 1 ? node + 1 : -1, node + side < side * side ? node + side : -1]) {
      if (next < 0) continue;
      const weight = scale * (0.5 + random());
      i.push(node, next, next);
      j.push(node, next, node);
      values.push(weight, weight, -weight);
    }
  }
  return SparseMatrix.fromTriplets({ rows: side * side, cols: side * side, i, j, values, symmetric: true });
}

/** The error that a call throws or rejects with. */
export async function failure(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
  throw new Error('The call succeeded.');
}

export const general = (M) => SparseMatrix.fromDense(M);
export const times = (M, x) => M.map((row) => dot(row, x));
export const norm1 = (M) =>
  largestOf(transpose(M).map((column) => column.reduce((sum, value) => sum + Math.abs(value), 0)));

export function shuffled(n, random) {
  const order = Array.from({ length: n }, (_, k) => k);
  for (let k = n - 1; k > 0; k--) {
    const other = Math.floor(random() * (k + 1));
    [order[k], order[other]] = [order[other], order[k]];
  }
  return order;
}

/** Most of its diagonal is zero or tiny, so pivots fail all over, at the edges of tiles too. */
export function indefinite(n, degree, random) {
  const M = randomSymmetric(n, degree, random);
  for (let i = 0; i < n; i++) {
    M[i][i] = [0, 0, 0, 0, 1e-5, 1e-14, 1][Math.floor(7 * random())] * (2 * random() - 1);
    const far = (i + (n >> 1)) % n;
    M[i][far] = M[far][i] = 0.5 + random();
  }
  return M;
}

/** Nonsingular, with about `degree` more entries a row. They are all near ±1, so elimination often cancels a pivot. */
export function unsymmetric(n, degree, random) {
  const entry = () => (random() < 0.5 ? -1 : 1) * (1 + random() / 100);
  const M = zeros(n).map((row) => row.map(() => (random() * n < degree ? entry() : 0)));
  for (const [i, j] of shuffled(n, random).entries()) M[i][j] = entry();
  return M;
}

/** The sign and the logarithm, by Gaussian elimination with partial pivoting. */
export function denseDeterminant(M) {
  const rows = M.map((row) => [...row]);
  let [sign, log] = [1, 0];
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let i = k; i < rows.length; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    sign *= Math.sign(rows[k][k]) * (best === k ? 1 : -1);
    log += Math.log(Math.abs(rows[k][k]));
    for (const row of rows.slice(k + 1))
      for (let j = rows.length - 1; j >= k; j--) row[j] -= (row[k] / rows[k][k]) * rows[k][j];
  }
  return { sign, log };
}

/** From a function that adds the entries. */
export function assembled(n, list, symmetric = false) {
  const entries = [];
  list((i, j, value) => entries.push([i, j, value]));
  return SparseMatrix.fromEntries({ rows: n, cols: n, entries, symmetric });
}

/** Calls `join` for each edge of a square grid. */
export function eachEdge(side, join) {
  for (let v = 0; v < side * side; v++) {
    if (v % side < side - 1) join(v, v + 1);
    if (v + side < side * side) join(v, v + side);
  }
}
